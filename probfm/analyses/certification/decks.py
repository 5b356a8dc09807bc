"""Read the decks that a part or an engine names, and check that they belong together."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from probfm.analyses.certification.kinds import HOLES, Kind, kind_of
from probfm.errors import InputError
from probfm.io.deck.common import Deck
from probfm.io.deck.document import Location
from probfm.io.deck.engine import EngineDeck
from probfm.io.deck.part import Assessment, NamedDeck, PartDeck
from probfm.io.deck.reader import Source, read_deck
from probfm.io.deck.surface import SurfaceDeck


@dataclass(frozen=True)
class DeckReference:
    """An entry in the deck of a part or an engine that names another deck."""

    source: Source
    at: Location
    entry: NamedDeck
    outer: "DeckReference | None" = None  # the entry that names the deck which holds this one

    def about_deck(self, problem: str) -> str:
        """Word a problem of the named deck, starting with the files and lines that lead to it."""
        at = (*self.at, "set") if problem.startswith("--set ") else self.at
        line = self.source.document.line_of(at)
        key = ".".join(map(str, at))
        if problem.startswith("--set "):
            problem = f"{self.entry.deck}: {problem.removeprefix('--set ')}"
        text = f"{self.source.path}:{line}: in {key}: {problem}"
        return self.outer.about_deck(text) if self.outer else text

    def about_entry(self, problem: str) -> str:
        """Word a problem of the entry itself, starting with the files and lines that lead to it."""
        return self.about_deck(f"{self.entry.deck} {problem}")


@dataclass(frozen=True)
class AssessmentDeck:
    """The deck of one assessment, with what its entry in the part's deck says about it."""

    name: str
    kind: Kind
    count: int  # multiplies its risk wherever risks are added
    stage: str | None
    deck: Deck
    source: Source
    reference: DeckReference


@dataclass(frozen=True)
class Part:
    name: str
    count: int  # in the engine
    cycles: int  # the certified life
    source: Source
    assumptions: list[str] = field(default_factory=list)
    not_applicable: dict[str, str] = field(default_factory=dict)
    assessments: list[AssessmentDeck] = field(default_factory=list)


class ProblemList:
    """Collects the problems of all the decks, so that the user sees them together."""

    def __init__(self) -> None:
        self.messages: list[str] = []

    @contextmanager
    def of(self, reference: DeckReference) -> Iterator[None]:
        """Catch an InputError within the block, as a problem of the deck that is referred to."""
        try:
            yield
        except InputError as error:
            self.messages += map(reference.about_deck, error.problems)

    def raise_any(self) -> None:
        if self.messages:
            raise InputError(*self.messages)


def parts_of(deck: PartDeck | EngineDeck, source: Source) -> list[Part]:
    problems = ProblemList()
    if isinstance(deck, PartDeck):
        parts = [_part(deck, source, None, problems)]
    else:
        parts = list(_parts_of_engine(deck, source, problems))
    problems.raise_any()
    return parts


def _read(reference: DeckReference, problems: ProblemList) -> tuple[Deck, Source] | None:
    """Read the deck that an entry names. If that fails, record the problems and give None."""
    holder: DeckReference | None = reference
    while holder:
        if reference.entry.deck.samefile(holder.source.path):
            problems.messages.append(
                reference.about_entry("names itself; name its assessments' decks instead")
            )
            return None
        holder = holder.outer
    settings = [
        f"{key}={json.dumps(value, ensure_ascii=False)}"
        for key, value in (reference.entry.set or {}).items()
    ]
    with problems.of(reference):
        return read_deck(reference.entry.deck, settings)
    return None


def _parts_of_engine(deck: EngineDeck, source: Source, problems: ProblemList) -> Iterator[Part]:
    """An entry that names a single assessment stands for a part that has only that one."""
    for index, entry in enumerate(deck.parts):
        reference = DeckReference(source, ("parts", index), entry)
        if not (read := _read(reference, problems)):
            continue
        named_deck, named_source = read
        if isinstance(named_deck, PartDeck):
            yield _part(named_deck, named_source, reference, problems)
        elif assessment := _assessment_deck(reference, named_deck, named_source, problems):
            cycles = getattr(assessment.deck, "cycles", 0)
            yield Part(
                name=entry.label,
                count=entry.count,
                cycles=cycles,
                source=assessment.source,
                assessments=[assessment],
            )


def _part(
    deck: PartDeck, source: Source, outer: DeckReference | None, problems: ProblemList
) -> Part:
    part = Part(
        name=outer.entry.label if outer else source.path.stem,
        count=outer.entry.count if outer else 1,
        cycles=deck.cycles,
        source=source,
        assumptions=deck.assumptions if outer else [],
        not_applicable=deck.not_applicable.model_dump(exclude_none=True),
    )
    for index, entry in enumerate(deck.assessments):
        reference = DeckReference(source, ("assessments", index), entry, outer)
        read = _read(reference, problems)
        if not (assessment := read and _assessment_deck(reference, *read, problems)):
            continue
        part.assessments.append(assessment)
        if assessment.kind.key in part.not_applicable:
            problem = f"is an assessment of {assessment.kind.key}, which not_applicable rules out"
            problems.messages.append(reference.about_entry(f"{problem}; remove one of them"))
        if getattr(assessment.deck, "cycles", None) != deck.cycles:
            problem = (
                f"must be the part's certified life, which is {deck.cycles:,} in {source.path}"
            )
            with problems.of(reference):
                assessment.source.refuse([(("cycles",), problem)])
    problems.messages += _stages_left_out(part.assessments)
    return part


def _assessment_deck(
    reference: DeckReference, deck: Deck, source: Source, problems: ProblemList
) -> AssessmentDeck | None:
    entry = reference.entry
    kind = kind_of(deck)
    is_in_part = isinstance(entry, Assessment)
    if kind is None:
        choices = "part, " * (not is_in_part) + "volume, surface or residual_life"
        problems.messages.append(
            reference.about_entry(f"has 'analysis: {deck.analysis}'; name one of {choices}")
        )
        return None
    if kind is HOLES and isinstance(deck, SurfaceDeck) and deck.anomalies == "default":
        problem = "needs its diameter and length, for the anomaly curve of AC 33.70-2"
        lacking = [
            holes
            for holes in deck.feature_sets
            if not (holes.feature.diameter and holes.feature.length)
        ]
        with problems.of(reference):
            source.refuse([(holes.at, problem) for holes in lacking])
    count = entry.count if isinstance(entry, Assessment) else 1
    stage = entry.stage if isinstance(entry, Assessment) else None
    return AssessmentDeck(
        name=entry.label,
        kind=kind,
        count=count,
        stage=stage,
        deck=deck,
        source=source,
        reference=reference,
    )


def _stages_left_out(assessments: Sequence[AssessmentDeck]) -> Iterator[str]:
    """If one assessment of a kind has a stage, all must, or a risk would miss its stage's sum."""
    kinds_with_stages = {assessment.kind for assessment in assessments if assessment.stage}
    for assessment in assessments:
        if not assessment.stage and assessment.kind in kinds_with_stages:
            yield assessment.reference.about_entry(
                "needs its stage, since others of its kind have theirs"
            )
