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
class Mention:
    """An entry that names another deck."""

    source: Source
    at: Location
    entry: NamedDeck
    outer: "Mention | None" = None  # of the deck that holds the entry

    def located(self, problem: str) -> str:
        """A problem of the named deck, after the entries that lead to it."""
        at = (*self.at, "set") if problem.startswith("--set ") else self.at
        line = self.source.document.line_of(at)
        key = ".".join(map(str, at))
        if problem.startswith("--set "):
            problem = f"{self.entry.deck}: {problem.removeprefix('--set ')}"
        text = f"{self.source.path}:{line}: in {key}: {problem}"
        return self.outer.located(text) if self.outer else text

    def own(self, problem: str) -> str:
        """A problem of the entry itself."""
        return self.located(f"{self.entry.deck} {problem}")


@dataclass(frozen=True)
class Member:
    name: str
    kind: Kind
    count: int
    stage: str | None
    deck: Deck
    source: Source
    mention: Mention


@dataclass(frozen=True)
class Part:
    name: str
    count: int
    cycles: int
    source: Source
    assumptions: list[str] = field(default_factory=list)
    not_applicable: dict[str, str] = field(default_factory=dict)
    members: list[Member] = field(default_factory=list)


class Problems:
    """Those of all the decks, which are reported together."""

    def __init__(self) -> None:
        self.found: list[str] = []

    @contextmanager
    def of(self, mention: Mention) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.found += map(mention.located, error.problems)

    def raise_any(self) -> None:
        if self.found:
            raise InputError(*self.found)


def parts_of(deck: PartDeck | EngineDeck, source: Source) -> list[Part]:
    problems = Problems()
    if isinstance(deck, PartDeck):
        parts = [_part(deck, source, None, problems)]
    else:
        parts = list(_of_engine(deck, source, problems))
    problems.raise_any()
    return parts


def _read(mention: Mention, problems: Problems) -> tuple[Deck, Source] | None:
    holder: Mention | None = mention
    while holder:
        if mention.entry.deck.samefile(holder.source.path):
            problems.found.append(mention.own("names itself; name its assessments' decks instead"))
            return None
        holder = holder.outer
    settings = [
        f"{key}={json.dumps(value, ensure_ascii=False)}"
        for key, value in (mention.entry.set or {}).items()
    ]
    with problems.of(mention):
        return read_deck(mention.entry.deck, settings)
    return None


def _of_engine(deck: EngineDeck, source: Source, problems: Problems) -> Iterator[Part]:
    for index, entry in enumerate(deck.parts):
        mention = Mention(source, ("parts", index), entry)
        if not (read := _read(mention, problems)):
            continue
        if isinstance(read[0], PartDeck):
            yield _part(read[0], read[1], mention, problems)
        elif member := _member(mention, *read, problems):
            cycles = getattr(member.deck, "cycles", 0)
            yield Part(entry.label, entry.count, cycles, member.source, members=[member])


def _part(deck: PartDeck, source: Source, outer: Mention | None, problems: Problems) -> Part:
    part = Part(
        name=outer.entry.label if outer else source.path.stem,
        count=outer.entry.count if outer else 1,
        cycles=deck.cycles,
        source=source,
        assumptions=deck.assumptions if outer else [],
        not_applicable=deck.not_applicable.model_dump(exclude_none=True),
    )
    for index, entry in enumerate(deck.assessments):
        mention = Mention(source, ("assessments", index), entry, outer)
        read = _read(mention, problems)
        if not (member := read and _member(mention, *read, problems)):
            continue
        part.members.append(member)
        if member.kind.key in part.not_applicable:
            problem = f"is an assessment of {member.kind.key}, which not_applicable rules out"
            problems.found.append(mention.own(f"{problem}; remove one of them"))
        if getattr(member.deck, "cycles", None) != deck.cycles:
            problem = (
                f"must be the part's certified life, which is {deck.cycles:,} in {source.path}"
            )
            with problems.of(mention):
                member.source.refuse([(("cycles",), problem)])
    problems.found += _stages_left_out(part.members)
    return part


def _member(mention: Mention, deck: Deck, source: Source, problems: Problems) -> Member | None:
    entry = mention.entry
    kind = kind_of(deck)
    is_in_part = isinstance(entry, Assessment)
    if kind is None:
        choices = "part, " * (not is_in_part) + "volume, surface or residual_life"
        problems.found.append(
            mention.own(f"has 'analysis: {deck.analysis}'; name one of {choices}")
        )
        return None
    if kind is HOLES and isinstance(deck, SurfaceDeck) and deck.anomalies == "default":
        problem = "needs its diameter and length, for the anomaly curve of AC 33.70-2"
        lacking = [s for s in deck.feature_sets if not (s.feature.diameter and s.feature.length)]
        with problems.of(mention):
            source.refuse([(own.at, problem) for own in lacking])
    count, stage = (entry.count, entry.stage) if isinstance(entry, Assessment) else (1, None)
    return Member(entry.label, kind, count, stage, deck, source, mention)


def _stages_left_out(members: Sequence[Member]) -> Iterator[str]:
    """A risk without a stage would be added to that of no stage."""
    for member in members:
        if not member.stage and any(o.stage and o.kind is member.kind for o in members):
            yield member.mention.own("needs its stage, since others of its kind have theirs")
