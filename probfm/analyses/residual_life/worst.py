"""A crack that may be the worst of the part, with all that its result needs."""

import math
from dataclasses import dataclass
from functools import cached_property

from probfm.analyses.cracks.result import crack_result
from probfm.analyses.residual_life import rule
from probfm.fracture import model as m
from probfm.fracture.geometry.catalogue import TYPE_NAMES
from probfm.fracture.history import History, Scatter, history
from probfm.fracture.mission import Mission
from probfm.fracture.sites import CrackModel
from probfm.io.result import Summary


@dataclass(frozen=True)
class Candidate:
    name: str
    kind: int
    model: CrackModel  # of its one site, with the cycles that count
    with_all_cycles: CrackModel
    scatter: Scatter
    where: Summary
    exempt: str | None = None
    least_life: float = math.inf  # of the other cracks that it stands for
    table: Mission | None = None  # if the stress comes from one

    @cached_property
    def path(self) -> History:
        return history(self.model, rule.assumed_crack(self.kind), m.FOR_EVER, self.scatter)

    @property
    def life(self) -> float:
        return math.inf if self.path.life is None else self.path.life

    def summary(self, required: float) -> Summary:
        crack = rule.assumed_crack(self.kind)
        figures = crack_result(self.model, crack, self.path)[0]
        life = self.path.life
        with_all_cycles = history(self.with_all_cycles, crack, m.FOR_EVER, self.scatter).life
        thickness, width = self.model.sites.sections[0].tolist()
        return {
            "name": self.name,
            "crack": TYPE_NAMES[self.kind],
            **self.where,
            **{key: value for key, value in figures.items() if key != "cycles"},
            "margin": None if life is None else life / required - 1,
            "all_cycles_life_cycles": with_all_cycles,
            "plate_thickness_m": thickness,
            "plate_width_m": width,
            "exempt": self.exempt,
        }
