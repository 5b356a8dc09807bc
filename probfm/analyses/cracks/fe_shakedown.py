"""The residual stress that shakedown leaves on the crack planes of an FE model."""

from dataclasses import dataclass

import numpy as np

from probfm.analyses.cracks.plate_model import NoShakedown, hardening_at
from probfm.fea.field import Field
from probfm.fea.section_stress import stress_on_grid
from probfm.fea.sections import Sections
from probfm.fracture import shakedown
from probfm.io.deck.material import MaterialSection
from probfm.numerics.arrays import Floats, Ints

# The lines on which a section is balanced, as shares of its thickness and of its width.
_DOWN = np.concatenate([[0], np.geomspace(5e-4, 0.2, 16), np.linspace(0.3, 1, 6)])
_FROM_SIDE = np.concatenate([[0], np.geomspace(1e-3, 0.2, 10), np.linspace(0.35, 1, 4)])
_FROM_FLAW = np.array([-0.06, -0.015, 0, 0.015, 0.06])
_CHUNK = 200_000  # stresses at a time


@dataclass(frozen=True)
class Yielding:
    """Each section takes back the load that it sheds, as a stress that is linear over it."""

    loads: Floats  # the factors on the fields, with the median factor on stress
    curves: Floats  # (sections, points, E K n)
    fronts: Sections  # each centred on its front
    given_back: Floats  # the factors on `_terms`

    @classmethod
    def of(
        cls, field: Field, material: MaterialSection, scale: float, fronts: Sections
    ) -> "Yielding":
        loads = scale * field.steps.loads
        temperature = field.at(fronts.centre).temperatures @ field.steps.temperatures.T
        curves = hardening_at(material, temperature)
        factors = np.empty((len(temperature), 3))
        for part in _chunks(len(factors), len(_DOWN) * 20 * len(loads)):
            own = fronts.of(part)
            width = own.width[:, None]
            side = own.side[:, None]
            x = own.thickness[:, None] * _DOWN
            y = np.sort(np.hstack([width * _FROM_SIDE - side, width * _FROM_FLAW]), axis=1)
            y = y.clip(-side, width - side)
            stress = stress_on_grid(field, own, x, y, True).reshape(len(x), -1, field.fields)
            down, across = (shakedown.trapezoid_weights(lines) for lines in (x, y))
            areas = (down[:, :, None] * across[:, None]).reshape(len(x), -1)
            terms = _terms(own, grid_points(own, x, y))
            try:
                factors[part] = shakedown.given_back(
                    terms, areas, _elastic(loads, stress), curves[part]
                )
            except shakedown.Collapse:
                raise NoShakedown(
                    "the whole plate yields, so it cannot shake down; check the stress, and "
                    "material.ramberg_osgood"
                ) from None
        return cls(loads, curves, fronts, factors)

    def relax(self, stress: Floats, points: Floats, sections: Ints) -> None:
        """Add to the residual field of `stress`, which is (places, points of each, fields)."""
        for part in _chunks(len(stress), stress.shape[1] * len(self.loads)):
            own = sections[part]
            linear = _terms(self.fronts.of(own), points[part]) @ self.given_back[own, :, None]
            elastic = _elastic(self.loads, stress[part])
            stress[part, :, -1] += shakedown.residual_at(elastic, self.curves[own], linear[..., 0])


def grid_points(planes: Sections, x: Floats, y: Floats) -> Floats:
    """(planes, x × y, 3)."""
    return planes.point(x.repeat(y.shape[1], axis=1), np.tile(y, x.shape[1]))


def _terms(fronts: Sections, points: Floats) -> Floats:
    """1, and each point's place from the middle of its section, over its thickness and width."""
    away = points - fronts.centre[:, None]
    down = (away * fronts.inward[:, None]).sum(axis=2) / fronts.thickness[:, None]
    across = ((away * fronts.along[:, None]).sum(axis=2) + fronts.side[:, None]) / fronts.width[
        :, None
    ]
    return np.stack([np.ones_like(down), down.clip(0, 1) - 0.5, across.clip(0, 1) - 0.5], axis=2)


def _elastic(loads: Floats, stress: Floats) -> Floats:
    known = np.nan_to_num(stress).swapaxes(1, 2)
    return loads @ known[:, :-1] + known[:, -1:]


def _chunks(count: int, each: int) -> list[slice]:
    rows = max(_CHUNK // each, 1)
    return [slice(start, start + rows) for start in range(0, count, rows)]
