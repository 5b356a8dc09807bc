"""Run the assessments of a part or an engine in turn, and keep all their results in one."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from probfm.analyses.certification import kinds, verdicts
from probfm.analyses.certification.members import Member, Part, Problems, parts_of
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

_CHECKPOINT_SECONDS = 60.0  # between two assessments; within one, its deck's time holds
_PARTIAL = "This result is partial. Continue it with --resume."


@dataclass
class _Assessment:
    part: Part
    member: Member
    label: str
    analysis: Analysis
    saved: Run | None = None  # what an earlier run left
    result: Result | None = None

    @property
    def fingerprint(self) -> str:
        return fingerprint(self.member.deck, self.member.source)

    @property
    def notes(self) -> Notes:
        return self.result.notes if self.result else self.analysis.notes

    @property
    def finished(self) -> Summary | None:
        summary = self.result and self.result.summary
        return summary if summary and not summary.get("partial") else None


class Certification(Combined):
    has_target = True

    def __init__(self, deck: PartDeck | EngineDeck, source: Source) -> None:
        self.is_engine = isinstance(deck, EngineDeck)
        self.parts = parts_of(deck, source)
        self.assessments: list[_Assessment] = []
        problems = Problems()
        for part in self.parts:
            source.checksums.update(part.source.checksums)
            for member in part.members:
                within = f"{part.name}, " * (self.is_engine and member.source is not part.source)
                with problems.of(member.mention), stage(within + member.name):
                    analysis = prepare(member.deck, member.source)
                    label = f"{within}{member.name} ({member.source.path.name})"
                    self.assessments.append(_Assessment(part, member, label, analysis))
                source.checksums.update(member.source.checksums)
        problems.raise_any()
        self.notes = Notes(list(self._own_assumptions()), list(self._lacking()))
        self._add_notes(self.notes)
        self.understood = {"parts": self._parts(), "assessments": self._entries()}

    def check(self) -> None:
        problems = Problems()
        for own, entry in zip(self.assessments, self.understood["assessments"], strict=True):
            with problems.of(own.member.mention):
                own.analysis.check()
            entry["summary"] = own.analysis.understood
        problems.raise_any()

    def _own_assumptions(self) -> Iterator[str]:
        if self.is_engine:
            yield "The deck is taken to name every life-limited rotating part of the engine."
        yield "Each part's decks are taken to cover all its features, under the same mission."
        for part in self.parts:
            label = f"{part.name} ({part.source.path.name}): " * self.is_engine
            yield from (label + line for line in part.assumptions)

    def _lacking(self) -> Iterator[str]:
        for row in self._requirements():
            if row.part and row.verdict == verdicts.NOT_ASSESSED:
                lacks = f"{row.part} has no assessment of {row.subject} ({row.paragraph})"
                yield f"{lacks}. {row.remark}"

    def _add_notes(self, notes: Notes) -> None:
        """Those of each assessment that are not yet among them."""
        for own in self.assessments:
            late = with_tables({}, own.notes, own.member.source.tables)[1]
            for kind, lines in vars(late).items():
                known = getattr(notes, kind)
                labelled = (f"{own.label}: {line}" for line in lines)
                known.extend([line for line in dict.fromkeys(labelled) if line not in known])

    def _requirements(self) -> list[verdicts.Requirement]:
        rows: list[verdicts.Requirement] = []
        for part in self.parts:
            outcomes = [
                verdicts.Outcome(own.member, index, own.finished)
                for index, own in enumerate(self.assessments)
                if own.part is part
            ]
            rows += verdicts.of_part(part, outcomes)
        return [*rows, verdicts.of_engine(self.parts, rows)] if self.is_engine else rows

    def _parts(self) -> list[Summary]:
        return [
            {"name": p.name, "deck": str(p.source.path), "count": p.count, "cycles": p.cycles}
            for p in self.parts
        ]

    def _entries(self) -> list[Summary]:
        return [
            {
                "name": own.member.name,
                "label": own.label,
                "part": own.part.name,
                "kind": own.member.kind.key,
                "stage": own.member.stage,
                "count": own.member.count,
                "deck": str(own.member.source.path),
                "analysis": own.member.deck.analysis,
                "title": own.member.deck.title,
                "fingerprint": own.fingerprint,
                "summary": own.result
                and with_tables(own.result.summary, own.notes, own.member.source.tables)[0],
            }
            for own in self.assessments
        ]

    def saved_run(self, stored: StoredResult) -> Run:
        """Samples are matched to decks by their fingerprints, so the outer deck may change."""
        tallies = stored.group("tallies")
        for index, entry in enumerate(stored.summary["assessments"]):
            if not (saved := tallies_below(f"assessment_{index}/", tallies)):
                continue
            same = [own for own in self.assessments if own.fingerprint == entry["fingerprint"]]
            if not same:
                raise InputError(
                    f"{stored.path}: cannot resume, since {entry['deck']}, its settings or its "
                    "files have changed; restore them, or run without --resume to start afresh"
                )
            run = Run(saved, int(saved.pop("samples")), float(saved.pop("seconds")))
            for own in same:  # decks that differ only in when to stop keep their own
                if not own.saved or (own.part.name, own.member.name) == (
                    entry["part"],
                    entry["name"],
                ):
                    own.saved = run
        return Run({}, sum(own.saved.samples for own in self.assessments if own.saved))

    def carry_out(
        self,
        engine: Engine,
        resumed: Run | None,
        save: Callable[[Result], None],
        progress: Callable[[float], None],
    ) -> Result:
        saved_at = time.monotonic()
        count = len(self.assessments)
        for own in self.assessments:
            own.result = None
        for done, own in enumerate(self.assessments):

            def checkpoint(partial: Result, own: _Assessment = own) -> None:
                own.result = partial
                save(self._together())

            def advanced(share: float, done: int = done) -> None:
                progress((done + share) / count)

            problems = Problems()
            with problems.of(own.member.mention), stage(own.member.name):
                own.result = carry_out(own.analysis, engine, own.saved, checkpoint, advanced)
            problems.raise_any()
            if engine.stopping:
                break
            if time.monotonic() > saved_at + _CHECKPOINT_SECONDS and done + 1 < count:
                save(self._together())
                saved_at = time.monotonic()
        return self._together()

    def _together(self) -> Result:
        rows = self._requirements()
        notes = self.notes.copy()
        self._add_notes(notes)
        partial = not all(own.finished for own in self.assessments)
        notes.warnings.extend([_PARTIAL] * partial)
        meets = [{"meets_target": verdicts.part_meets(part, rows)} for part in self.parts]
        summary = verdicts.summary_of(rows) | {
            "partial": partial,
            "parts": [known | own for known, own in zip(self._parts(), meets, strict=True)],
            "not_covered": [*kinds.NOT_COVERED, *self._engine_not_covered()],
            "assessments": self._entries(),
        }
        result = Result(summary, {}, notes)
        for index, own in enumerate(self.assessments):
            _add(result, index, own)
        for index, part in enumerate(self.parts if self.is_engine else []):
            if part.source is not part.members[0].source:
                result.texts[f"parts/{index}/deck"] = part.source.text
        return result

    def _engine_not_covered(self) -> list[str]:
        if self.is_engine or not any(a.member.kind is kinds.HARD_ALPHA for a in self.assessments):
            return []
        paragraph = kinds.ENGINE.paragraph
        return [f"The engine's target for hard alpha ({paragraph}), which an engine's deck judges."]


def _add(result: Result, index: int, own: _Assessment) -> None:
    """An assessment that this run has not reached keeps the tallies of an earlier one."""
    group = f"assessments/{index}"
    run = own.saved
    texts = record_of(own.member.deck, own.member.source, own.notes)
    result.texts.update({f"{group}/{name}": text for name, text in texts.items()})
    datasets = dict(own.result.datasets) if own.result else {}
    if own.result and "tallies/samples" in datasets:
        seconds = own.result.summary["sampling_seconds"]
        datasets["tallies/seconds"] = Dataset(seconds, "s", "spent in sampling")
    elif run:
        kept = run.tallies | {"samples": run.samples, "seconds": run.seconds}
        datasets |= {f"tallies/{n}": Dataset(t, "1", "for --resume") for n, t in kept.items()}
    for name, dataset in datasets.items():
        tally = name.replace("tallies/", f"tallies/assessment_{index}/", 1)
        result.datasets[tally if name.startswith("tallies/") else f"{group}/{name}"] = dataset
