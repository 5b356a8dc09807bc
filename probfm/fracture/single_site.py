"""The sites of problems that need no FE model: a stress that is uniform, linear, or a profile."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from probfm.fracture import model as m
from probfm.fracture.face_grid import SINGLE, Grid
from probfm.fracture.face_tabulation import tabulate
from probfm.fracture.faces import NO_TABLE, FaceTables, table_depths, table_values
from probfm.fracture.geometry.catalogue import GEOMETRIES
from probfm.fracture.geometry.interface import Correction
from probfm.fracture.model import TIPS, Rules, Section
from probfm.fracture.sites import ORIGINS, CrackModel, Sites, site_columns
from probfm.fracture.spectrum import Spectrum
from probfm.material.properties import Material
from probfm.numerics.arrays import Floats, Ints

# The stress of each field, (depths, fields), at some depths below the front face.
Profile = Callable[[Floats], Floats]

_BEYOND_LONGEST = 16.0  # metres: where the tables of a section without bounds end
_KNOWN_SIZES = 2.0 ** (np.arange(-27 * 128, 4 * 128 + 1) / 128)


def spectrum_of_mission(loads: Floats, temperature: Floats) -> Spectrum:
    """The spectrum of one repeating mission. `loads` is (points, fields)."""
    ends = np.array([len(loads)])
    return Spectrum(
        loads=np.ascontiguousarray(loads),
        temperatures=temperature[:, None].copy(),
        ends=ends,
        shares=np.ones(1),
    )


def spectrum_of_cycles(
    peaks: Floats, valleys: Floats, temperature: Floats, counts: Floats
) -> Spectrum:
    """The spectrum of cycles that are counted already, each as a mission of two points.

    `peaks` and `valleys` are (cycles, fields), and `counts` says how often each comes in a cycle of
    life.
    """
    loads = np.stack([peaks, valleys], axis=1).reshape(2 * len(counts), -1)
    ends = 2 * np.arange(1, len(counts) + 1)
    return Spectrum(
        loads=loads,
        temperatures=temperature.repeat(2)[:, None],
        ends=ends,
        shares=np.array(counts, dtype=float),
    )


@dataclass
class SingleSite:
    """Builds a crack model with one site. At first every stress field is uniform and equal to 1."""

    section: Section
    fields: int
    tables: FaceTables = field(default_factory=FaceTables)

    def __post_init__(self) -> None:
        self.stress = np.ones((ORIGINS, self.fields))
        self.slopes = np.zeros((2, self.fields))
        self.table_numbers: Ints = np.full(len(GEOMETRIES), NO_TABLE)

    def add_profile(
        self, profile: Profile, smallest: float, origin: int, correction: Correction | None = None
    ) -> None:
        """Tabulate the effective stress of a `profile`, for every kind of crack with that origin.

        The profile is taken as linear over depths below `smallest`, in m.
        """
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
        numbers_by_kind = tabulate(
            self.tables, grid, stress[None, :, None], largest[None], sections, correction
        )
        for kind, numbers in numbers_by_kind.items():
            self.table_numbers[kind] = numbers[0]

    def add_known(self, kind: int, effective_stress: Profile) -> None:
        """Give a kind of crack its effective stress against a directly, from a known solution."""
        stress = effective_stress(_KNOWN_SIZES)
        origin = GEOMETRIES[kind].origin
        values = (stress - self.stress[origin])[None, :, None, :, None].repeat(TIPS, axis=4)
        self.table_numbers[kind] = self.tables.add(values, _KNOWN_SIZES[None], np.ones((1, 1)))[0]

    def effective_stress(self, kind: int) -> Profile:
        """The tabulated effective stress against a, for a kind of crack that spans the width."""
        faces = self.tables.build()
        table = self.table_numbers[kind]
        at_origin = self.stress[GEOMETRIES[kind].origin]
        values = table_values(faces, table, self.fields)[:, :, m.A_TIP] + at_origin
        sizes = table_depths(faces, table)
        return lambda a: np.column_stack([np.interp(a, sizes, field) for field in values.T])

    def model(self, rules: Rules, material: Material, spectrum: Spectrum) -> CrackModel:
        depth, thickness, side, width = self.section
        corners = site_columns(
            depth=np.full((1, 1), depth),
            side=np.full((1, 1), side),
            stress=self.stress,
            temperature=np.ones((1, 1, 1)),
        )
        sites = Sites(
            corners=corners,
            sections=np.array([[thickness, width]]),
            slopes=self.slopes[None],
            tables=self.table_numbers[None],
        )
        return CrackModel(
            rules=rules,
            material=material,
            spectrum=spectrum,
            sites=sites,
            faces=self.tables.build(),
        )
