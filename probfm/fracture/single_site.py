"""The sites of problems that need no FE model: a stress that is uniform, linear, or a profile."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from probfm.fracture import model as m
from probfm.fracture.faces import NO_TABLE, FaceTables, table_depths, table_values
from probfm.fracture.geometry.catalogue import GEOMETRIES
from probfm.fracture.model import TIPS, Rules, Section
from probfm.fracture.sites import ORIGINS, CrackModel, Sites, site_columns
from probfm.fracture.spectrum import Spectrum
from probfm.fracture.weighing import SINGLE, Correction, Grid, tabulate
from probfm.material.properties import Material
from probfm.numerics.arrays import Floats, Ints

# The stress of each field, (depths, fields), at some depths below the front face.
Profile = Callable[[Floats], Floats]

_BEYOND_LONGEST = 16.0  # metres: where the tables of a section without bounds end
_KNOWN_SIZES = 2.0 ** (np.arange(-27 * 128, 4 * 128 + 1) / 128)


def spectrum_of_mission(loads: Floats, temperature: Floats) -> Spectrum:
    """`loads` is (points, fields)."""
    ends = np.array([len(loads)])
    return Spectrum(np.ascontiguousarray(loads), temperature[:, None].copy(), ends, np.ones(1))


def spectrum_of_cycles(
    peaks: Floats, valleys: Floats, temperature: Floats, counts: Floats
) -> Spectrum:
    """Cycles that are counted already. `peaks` and `valleys` are (cycles, fields)."""
    loads = np.stack([peaks, valleys], axis=1).reshape(2 * len(counts), -1)
    ends = 2 * np.arange(1, len(counts) + 1)
    return Spectrum(loads, temperature.repeat(2)[:, None], ends, np.array(counts, dtype=float))


@dataclass
class SingleSite:
    """One site, which starts with every field uniform at 1."""

    section: Section
    fields: int
    tables: FaceTables = field(default_factory=FaceTables)

    def __post_init__(self) -> None:
        self.stress, self.slopes = np.ones((ORIGINS, self.fields)), np.zeros((2, self.fields))
        self.numbers: Ints = np.full(len(GEOMETRIES), NO_TABLE)

    def add_profile(
        self, profile: Profile, smallest: float, origin: int, correction: Correction | None = None
    ) -> None:
        """Weigh a stress over the cracks of one origin. It is linear within `smallest`."""
        section = self.section
        embedded = origin == m.EMBEDDED
        deepest = section.depth if embedded else section.thickness
        largest = np.minimum([deepest, section.width], _BEYOND_LONGEST)
        counts = [
            int(spacing.levels(size, np.minimum(smallest, largest.min()) / 8))
            for spacing, size in zip(SINGLE[origin], largest, strict=True)
        ]
        grid = Grid.of(origin, SINGLE, (counts[0], counts[1]), profile=True)
        stress = profile(largest[0] * grid.x.lines + (section.depth if embedded else 0.0))
        self.stress[origin] = stress[grid.x.centre]
        sections = np.array([[section.thickness, section.width]])
        found = tabulate(
            self.tables, grid, stress[None, :, None], largest[None], sections, correction
        )
        for kind, numbers in found.items():
            self.numbers[kind] = numbers[0]

    def add_known(self, kind: int, felt: Profile) -> None:
        """Give the stress that a kind of crack feels against its a, if that is known outright."""
        stress = felt(_KNOWN_SIZES)
        origin = GEOMETRIES[kind].origin
        values = (stress - self.stress[origin])[None, :, None, :, None].repeat(TIPS, axis=4)
        self.numbers[kind] = self.tables.add(values, _KNOWN_SIZES[None], np.ones((1, 1)))[0]

    def felt(self, kind: int) -> Profile:
        """The stress that a crack which spans the width feels against its a, from its table."""
        faces = self.tables.build()
        table = self.numbers[kind]
        values = (
            table_values(faces, table, self.fields)[:, :, 0] + self.stress[GEOMETRIES[kind].origin]
        )
        sizes = table_depths(faces, table)
        return lambda a: np.column_stack([np.interp(a, sizes, field) for field in values.T])

    def model(self, rules: Rules, material: Material, spectrum: Spectrum) -> CrackModel:
        depth, thickness, side, width = self.section
        corners = site_columns(
            np.full((1, 1), depth), np.full((1, 1), side), self.stress, np.ones((1, 1, 1))
        )
        sites = Sites(
            corners, np.array([[thickness, width]]), self.slopes[None], self.numbers[None]
        )
        return CrackModel(rules, material, spectrum, sites, self.tables.build())
