"""From a deck's `component` to its model and its load cycle."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from probfm.analyses.fe.loading import read_fe
from probfm.fea.critical import Cycle
from probfm.fea.model import FeModel
from probfm.fea.ring import Ring
from probfm.io.deck.component import ComponentSection
from probfm.io.deck.reader import Source
from probfm.io.result import Notes
from probfm.numerics.arrays import Flags, Floats, Ints

_FE = ("component", "fe")


@dataclass(frozen=True)
class Starts:
    """The load steps of every kind of start, in one model."""

    model: FeModel
    ends: Ints  # the step before which each kind of start ends
    from_rest: Flags

    def temperatures(self, rows: Flags) -> tuple[Floats, Floats] | None:
        """All temperatures at these rows of the model, and the highest of each kind of start."""
        if self.model.temperature is None:
            return None
        known = self.model.temperature if rows.all() else self.model.temperature[rows]
        return known, np.maximum.reduceat(known, np.append(0, self.ends[:-1]), axis=1)

    def cycle(self, toughness: Floats) -> Cycle:
        model = self.model
        known = self.model.temperature
        temperature = np.zeros(model.stress.shape[:2]) if known is None else known
        return Cycle(model.stress, temperature, toughness, self.from_rest, self.ends)


def read_starts(
    section: ComponentSection, source: Source, notes: Notes, regions: Sequence[Sequence[str]]
) -> Starts:
    """`regions` are the element sets of each region of the deck."""
    fe = section.fe
    if fe is None:
        ring = Ring(**dict(section.ring or ())).model()
        return Starts(ring, np.array([ring.steps]), np.array([False]))
    files = [fe.file] if fe.file else [start.file for start in fe.starts or []]
    read = [read_fe(fe, file, source, _FE, notes, regions) for file in files]
    first, *others = each = [model for model, _ in read]
    ends = np.cumsum([model.steps for model in each])
    rest = np.array([from_rest for _, from_rest in read])
    problem = f"must have the mesh and the fields of {first.name}; solve all starts on one model"
    source.refuse(
        [((*_FE, "starts", n), problem) for n, m in enumerate(others, 1) if not first.matches(m)]
    )
    if not others:
        return Starts(first, ends, rest)
    notes.assumptions.append(
        "The kinds of start are evenly mixed, and a crack fails as soon as the worst of them "
        "would burst it."
    )
    temperatures = [model.temperature for model in each if model.temperature is not None]
    joined = replace(
        first,
        stress=np.concatenate([model.stress for model in each], axis=1),
        temperature=np.concatenate(temperatures, axis=1) if temperatures else None,
        warnings=tuple(warning for model in each for warning in model.warnings),
    )
    return Starts(joined, ends, rest)
