"""Run the assessments of a part or an engine in turn, and keep all their results in one."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from probfm.analyses.certification import kinds, verdicts
from probfm.analyses.certification.decks import AssessmentDeck, Part, ProblemList, parts_of
from probfm.analyses.interface import Analysis, Combined, carry_out
from probfm.analyses.preparation import stage
from probfm.analyses.prepare import prepare
from probfm.compute.engine import Engine
from probfm.compute.stopping import Run
from probfm.compute.tallies import part as tallies_below
from probfm.errors import InputError
from probfm.io.deck.engine import EngineDeck
from probfm.io.deck.part import PartDeck
from probfm.io.deck.reader import Source, fingerprint
from probfm.io.hdf5 import record_of
from probfm.io.result import Dataset, Notes, Result, Summary
from probfm.io.stored import StoredResult
from probfm.io.tables.listing import with_tables

# The least time between checkpoints that follow an assessment. Within one, its own deck decides.
_CHECKPOINT_SECONDS = 60.0
_PARTIAL = "This result is partial. Continue it with --resume."


@dataclass
class _Assessment:
    """One assessment, prepared to run, with its result once it has one."""

    part: Part
    listed: AssessmentDeck
    label: str
    analysis: Analysis
    saved: Run | None = None  # what an earlier run left
    result: Result | None = None

    @property
    def fingerprint(self) -> str:
        return fingerprint(self.listed.deck, self.listed.source)

    @property
    def notes(self) -> Notes:
        return self.result.notes if self.result else self.analysis.notes

    @property
    def finished(self) -> Summary | None:
        """The summary, or None until the assessment has been run to its end."""
        summary = self.result and self.result.summary
        return summary if summary and not summary.get("partial") else None

    def entry(self) -> Summary:
        """What the summary of the part or engine says about this assessment."""
        listed = self.listed
        summary = None
        if self.result:
            summary, _ = with_tables(self.result.summary, self.notes, listed.source.tables)
        return {
            "name": listed.name,
            "label": self.label,
            "part": self.part.name,
            "kind": listed.kind.key,
            "stage": listed.stage,
            "count": listed.count,
            "deck": str(listed.source.path),
            "analysis": listed.deck.analysis,
            "title": listed.deck.title,
            "fingerprint": self.fingerprint,
            "summary": summary,
        }


class Certification(Combined):
    """The analysis of a part or an engine."""

    has_target = True

    def __init__(self, deck: PartDeck | EngineDeck, source: Source) -> None:
        self.is_engine = isinstance(deck, EngineDeck)
        self.parts = parts_of(deck, source)
        self.assessments: list[_Assessment] = []
        problems = ProblemList()
        for part in self.parts:
            source.checksums.update(part.source.checksums)
            for listed in part.assessments:
                within = f"{part.name}, " * (self.is_engine and listed.source is not part.source)
                with problems.of(listed.reference), stage(within + listed.name):
                    analysis = prepare(listed.deck, listed.source)
                    label = f"{within}{listed.name} ({listed.source.path.name})"
                    self.assessments.append(
                        _Assessment(part=part, listed=listed, label=label, analysis=analysis)
                    )
                source.checksums.update(listed.source.checksums)
        problems.raise_any()
        self.notes = Notes(list(self._assumptions()), list(self._warnings_of_missing_kinds()))
        self._add_notes(self.notes)
        self.understood = {"parts": self._parts(), "assessments": self._entries()}

    def check(self) -> None:
        problems = ProblemList()
        for assessment, entry in zip(self.assessments, self.understood["assessments"], strict=True):
            with problems.of(assessment.listed.reference):
                assessment.analysis.check()
            entry["summary"] = assessment.analysis.understood
        problems.raise_any()

    def _assumptions(self) -> Iterator[str]:
        if self.is_engine:
            yield "The deck is taken to name every life-limited rotating part of the engine."
        yield "Each part's decks are taken to cover all its features, under the same mission."
        for part in self.parts:
            label = f"{part.name} ({part.source.path.name}): " * self.is_engine
            yield from (label + line for line in part.assumptions)

    def _warnings_of_missing_kinds(self) -> Iterator[str]:
        for row in self._requirements():
            if row.part and row.verdict == verdicts.NOT_ASSESSED:
                lacks = f"{row.part} has no assessment of {row.subject} ({row.paragraph})"
                yield f"{lacks}. {row.remark}"

    def _add_notes(self, notes: Notes) -> None:
        """Add the assessments' notes that `notes` lacks, each under its assessment's label."""
        for assessment in self.assessments:
            assessment_notes = with_tables({}, assessment.notes, assessment.listed.source.tables)[1]
            for kind, lines in vars(assessment_notes).items():
                known = getattr(notes, kind)
                labelled = (f"{assessment.label}: {line}" for line in lines)
                known.extend([line for line in dict.fromkeys(labelled) if line not in known])

    def _requirements(self) -> list[verdicts.Requirement]:
        rows: list[verdicts.Requirement] = []
        for part in self.parts:
            outcomes = [
                verdicts.Outcome(assessment.listed, index, assessment.finished)
                for index, assessment in enumerate(self.assessments)
                if assessment.part is part
            ]
            rows += verdicts.of_part(part, outcomes)
        return [*rows, verdicts.of_engine(self.parts, rows)] if self.is_engine else rows

    def _parts(self) -> list[Summary]:
        return [
            {
                "name": part.name,
                "deck": str(part.source.path),
                "count": part.count,
                "cycles": part.cycles,
            }
            for part in self.parts
        ]

    def _entries(self) -> list[Summary]:
        return [assessment.entry() for assessment in self.assessments]

    def saved_run(self, stored: StoredResult) -> Run:
        """Give each assessment its saved samples.

        They are matched by the fingerprints of the decks, so the deck of the part or engine may
        have changed.
        """
        tallies = stored.group("tallies")
        for index, entry in enumerate(stored.summary["assessments"]):
            if not (saved := tallies_below(f"assessment_{index}/", tallies)):
                continue
            same = [
                assessment
                for assessment in self.assessments
                if assessment.fingerprint == entry["fingerprint"]
            ]
            if not same:
                raise InputError(
                    f"{stored.path}: cannot resume, since {entry['deck']}, its settings or its "
                    "files have changed; restore them, or run without --resume to start afresh"
                )
            run = Run(saved, int(saved.pop("samples")), float(saved.pop("seconds")))
            # Decks that differ only in when to stop share a fingerprint. Each prefers the samples
            # that were saved under its own name.
            for assessment in same:
                names = (assessment.part.name, assessment.listed.name)
                if not assessment.saved or names == (entry["part"], entry["name"]):
                    assessment.saved = run
        runs = [assessment.saved for assessment in self.assessments if assessment.saved]
        return Run({}, sum(run.samples for run in runs))

    def carry_out(
        self,
        engine: Engine,
        resumed: Run | None,
        save: Callable[[Result], None],
        progress: Callable[[float], None],
    ) -> Result:
        saved_at = time.monotonic()
        count = len(self.assessments)
        for assessment in self.assessments:
            assessment.result = None
        for done, assessment in enumerate(self.assessments):

            def checkpoint(partial: Result, assessment: _Assessment = assessment) -> None:
                assessment.result = partial
                save(self._combined_result())

            def report_progress(share: float, done: int = done) -> None:
                progress((done + share) / count)

            problems = ProblemList()
            with problems.of(assessment.listed.reference), stage(assessment.listed.name):
                assessment.result = carry_out(
                    assessment.analysis, engine, assessment.saved, checkpoint, report_progress
                )
            problems.raise_any()
            if engine.stopping:
                break
            if time.monotonic() > saved_at + _CHECKPOINT_SECONDS and done + 1 < count:
                save(self._combined_result())
                saved_at = time.monotonic()
        return self._combined_result()

    def _combined_result(self) -> Result:
        rows = self._requirements()
        notes = self.notes.copy()
        self._add_notes(notes)
        partial = not all(assessment.finished for assessment in self.assessments)
        notes.warnings.extend([_PARTIAL] * partial)
        parts = [
            entry | {"meets_target": verdicts.part_meets(part, rows)}
            for part, entry in zip(self.parts, self._parts(), strict=True)
        ]
        summary = verdicts.summary_of(rows) | {
            "partial": partial,
            "parts": parts,
            "not_covered": [*kinds.NOT_COVERED, *self._engine_not_covered()],
            "assessments": self._entries(),
        }
        result = Result(summary, {}, notes)
        for index, assessment in enumerate(self.assessments):
            _store(result, index, assessment)
        for index, part in enumerate(self.parts if self.is_engine else []):
            if part.source is not part.assessments[0].source:
                result.texts[f"parts/{index}/deck"] = part.source.text
        return result

    def _engine_not_covered(self) -> list[str]:
        assessed_kinds = {assessment.listed.kind for assessment in self.assessments}
        if self.is_engine or kinds.HARD_ALPHA not in assessed_kinds:
            return []
        paragraph = kinds.ENGINE.paragraph
        return [f"The engine's target for hard alpha ({paragraph}), which an engine's deck judges."]


def _store(result: Result, index: int, assessment: _Assessment) -> None:
    """Put an assessment's texts and datasets into the combined result.

    An assessment that this run has not reached keeps the tallies of an earlier run.
    """
    group = f"assessments/{index}"
    run = assessment.saved
    texts = record_of(assessment.listed.deck, assessment.listed.source, assessment.notes)
    result.texts.update({f"{group}/{name}": text for name, text in texts.items()})
    datasets = dict(assessment.result.datasets) if assessment.result else {}
    if assessment.result and "tallies/samples" in datasets:
        seconds = assessment.result.summary["sampling_seconds"]
        datasets["tallies/seconds"] = Dataset(seconds, "s", "spent in sampling")
    elif run:
        kept = run.tallies | {"samples": run.samples, "seconds": run.seconds}
        datasets |= {
            f"tallies/{name}": Dataset(tally, "1", "for --resume") for name, tally in kept.items()
        }
    for name, dataset in datasets.items():
        tally = name.replace("tallies/", f"tallies/assessment_{index}/", 1)
        result.datasets[tally if name.startswith("tallies/") else f"{group}/{name}"] = dataset
