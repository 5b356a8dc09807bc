"""Apply `probfm.fracture.shakedown` to the crack planes of an FE model."""

from dataclasses import dataclass

import numpy as np

from probfm.fea.field import Field
from probfm.fea.section_grid import GRID_POINTS, LINEAR_TERMS, grid_lines, grid_points, linear_terms
from probfm.fea.section_stress import stress_on_grid
from probfm.fea.sections import Sections
from probfm.fracture import shakedown
from probfm.numerics.arrays import Floats, Ints

_CHUNK = 200_000  # stresses at a time


@dataclass(frozen=True)
class SectionShakedown:
    """Sections that have yielded, each with the linear stress that keeps it in equilibrium."""

    loads: Floats  # the factors on the fields at each point, with the median factor on stress
    curves: Floats  # of each section, as `shakedown.curves_at` gives them
    fronts: Sections  # each centred on its front face
    redistributed: Floats  # each section's factors on its `linear_terms`

    @classmethod
    def of(
        cls, field: Field, hardening: Floats, stress_factor: float, fronts: Sections
    ) -> "SectionShakedown":
        loads = stress_factor * field.steps.loads
        temperature = field.at(fronts.centre).temperatures @ field.steps.temperatures.T
        curves = shakedown.curves_at(hardening, temperature)
        redistributed = np.empty((len(temperature), LINEAR_TERMS))
        for chunk in _chunks(len(redistributed), GRID_POINTS * len(loads)):
            sections = fronts.of(chunk)
            x, y = grid_lines(sections)
            stress = stress_on_grid(field, sections, x, y, at_front=True)
            try:
                redistributed[chunk] = shakedown.redistribution(
                    terms=linear_terms(sections, grid_points(sections, x, y)),
                    areas=shakedown.grid_areas(x, y),
                    elastic=shakedown.elastic_stress(
                        loads, stress.reshape(len(x), -1, field.fields)
                    ),
                    curves=curves[chunk],
                )
            except shakedown.Collapse:
                raise shakedown.NoShakedown(
                    "the whole plate yields, so it cannot shake down; check the stress, and "
                    "material.ramberg_osgood"
                ) from None
        return cls(loads=loads, curves=curves, fronts=fronts, redistributed=redistributed)

    def add_residual(self, stress: Floats, points: Floats, sections: Ints) -> None:
        """Add what shakedown leaves to the last field of `stress`, which is the residual one.

        `stress` is (places, points of each, fields), and `sections` has each place's section.
        """
        for chunk in _chunks(len(stress), stress.shape[1] * len(self.loads)):
            rows = sections[chunk]
            terms = linear_terms(self.fronts.of(rows), points[chunk])
            linear = (terms @ self.redistributed[rows, :, None])[..., 0]
            elastic = shakedown.elastic_stress(self.loads, stress[chunk])
            stress[chunk, :, -1] += shakedown.residual_at(elastic, self.curves[rows], linear)


def _chunks(count: int, stresses_each: int) -> list[slice]:
    rows = max(_CHUNK // stresses_each, 1)
    return [slice(start, start + rows) for start in range(0, count, rows)]
