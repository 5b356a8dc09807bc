"""What a forging may hold: the life of the deterministic crack and the largest flaw, by place."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from probfm.analyses.cracks.initial_crack import initial_crack
from probfm.analyses.volume.crack_sites import cylindrical
from probfm.analyses.volume.deterministic import DeterministicCrack
from probfm.analyses.volume.population import detection
from probfm.analyses.volume.zones import Zone
from probfm.compute import inputs as i
from probfm.compute.allowable_size import Places, allowable_size, lives_at
from probfm.compute.problem import Problem
from probfm.fea.elements import unit_corners
from probfm.fracture import model as m
from probfm.fracture.history import lives
from probfm.inspection.bands import best_borders, reach_into
from probfm.io.deck.scatter import distribution_of
from probfm.io.deck.volume import Deterministic
from probfm.io.result import Dataset, Notes, Result, Summary
from probfm.numerics.arrays import Flags, Floats
from probfm.numerics.distributions import quantile
from probfm.numerics.threads import even_slices, in_parallel

_CHUNK = 4096  # places at a time
_CANDIDATES = 64  # voxels of a band, at whose corners its least flaw is sought
_RELIABLE = 0.9  # POD
_COLUMNS = {
    "inner_radius": "where the band starts",
    "outer_radius": "where it ends",
    "diameter": "the largest true diameter that lasts the cycles anywhere in it",
    "ksr": "the KSR that such a flaw shows at the least; NaN without an ultrasonic chain",
}


@dataclass(frozen=True)
class _ZoneAllowables:
    zone: Zone
    problem: Problem
    section: Deterministic

    def _values(self) -> Floats:
        """The value of each random input. A flaw is a crack from the start."""
        scatter = DeterministicCrack(self.zone.deck, self.section).scatter
        values = np.array([entry.default for entry in i.INPUTS])
        values[: len(scatter.material)] = scatter.material
        values[i.STRESS] = scatter.stress
        values[i.ASPECT] = self.section.crack.aspect_ratio or 1.0
        return values

    def _centres(self) -> Places:
        count = len(self.zone.voxels)
        return Places(np.arange(count), np.full((3, count), 0.5))

    def lives(self) -> Floats:
        """NaN in a voxel that cannot hold the crack, such as a surface crack within the body."""
        values = self._values()
        crack = initial_crack(self.section.crack, math.inf)
        if crack.kind != m.EMBEDDED:
            return self._lives_at_surface()
        values[i.SIZE] = 2 * math.sqrt(crack.a * crack.c)
        return self._in_chunks(lambda chunk: lives_at(self.problem, chunk, values, m.FOR_EVER))

    def _lives_at_surface(self) -> Floats:
        voxel_sites = self.zone.voxel_sites
        crack = DeterministicCrack(self.zone.deck, self.section)
        cracks, fits = crack.at_sites(voxel_sites.model.sites)
        chosen = np.flatnonzero(fits.any(axis=1))
        within = fits[chosen] @ unit_corners(3)[: fits.shape[1]] / fits[chosen].sum(axis=1)[:, None]
        places = np.column_stack([chosen, within])
        found = np.full(len(voxel_sites.voxels), np.nan)
        at_sites = lives(
            voxel_sites.model, cracks[chosen], places, m.FOR_EVER, crack.scatter
        ).cycles
        np.fmin.at(found, voxel_sites.voxel_of_site[chosen], at_sites)
        return found

    def diameters(self, places: Places | None = None) -> Floats:
        values = self._values()
        cycles = float(self.zone.deck.cycles)
        return self._in_chunks(
            lambda chunk: allowable_size(self.problem, chunk, values, cycles), places
        )

    def _in_chunks(self, work: Callable[[Places], Floats], places: Places | None = None) -> Floats:
        chosen = self._centres() if places is None else places
        chunks = (chosen.subset(rows) for rows in even_slices(len(chosen.voxels), _CHUNK))
        return np.concatenate(in_parallel(work, chunks))

    def bands(self, diameters: Floats) -> list[Summary]:
        """A solid model without an axis has no radius, and is one band."""
        voxels = self.zone.voxels
        deck = self.zone.deck
        section = self.section
        fe = deck.component.fe
        points = voxels.corner_points.astype(float)
        if fe and fe.geometry == "solid" and not fe.axis:
            return [self._band(diameters, np.ones(len(voxels), dtype=bool), None)]
        radii = cylindrical(deck, points.reshape(-1, 3))[0].reshape(points.shape[:2])
        inner = radii.min(axis=1)
        outer = radii.max(axis=1)
        if section.band_radii:
            borders = np.unique(section.band_radii)
        else:
            borders = best_borders(inner, outer, diameters, voxels.volume, section.bands)
        ends = [
            inner.min(),
            *borders[(borders > inner.min()) & (borders < outer.max())],
            outer.max(),
        ]
        found = [(reach_into(inner, outer, *band), band) for band in pairwise(ends)]
        return [self._band(diameters, within, band) for within, band in found if within.any()]

    def _band(self, diameters: Floats, within: Flags, radii: tuple[float, float] | None) -> Summary:
        points = self.zone.voxels.corner_points
        chosen = np.flatnonzero(within)
        chosen = chosen[diameters[chosen].argsort(kind="stable")[:_CANDIDATES]]
        corners = unit_corners(3)[: points.shape[1]]
        places = Places(chosen.repeat(len(corners)), np.tile(corners.T, len(chosen)))
        sizes = np.append(self.diameters(places), diameters[chosen[0]])
        where = np.vstack([points[chosen].reshape(-1, 3), self.zone.voxels.centre[chosen[0]]])
        diameter = float(sizes.min())
        ksr = pod = None
        if (scan := self.zone.deck.flaws.ultrasonic) and diameter < math.inf:
            conversion = distribution_of(scan.conversion)
            ksr = diameter / quantile(conversion, self.section.conversion_quantile)
            if scan.acceptance:
                pod = float(detection(scan.acceptance.pod, conversion)(np.array([diameter]))[0])
        return {
            "region": self.zone.name,
            "inner_radius_m": radii and round(float(radii[0]), 6),
            "outer_radius_m": radii and round(float(radii[1]), 6),
            "diameter_m": diameter if diameter < math.inf else None,
            "ksr_m": ksr,
            "pod": pod,
            "position_m": where[sizes.argmin()].tolist(),
        }


def allowables(zones: list[Zone], problems: list[Problem], section: Deterministic) -> Result:
    """The two maps and the table of bands, as a part of a result."""
    each = [_ZoneAllowables(*pair, section) for pair in zip(zones, problems, strict=True)]
    diameters = [zone.diameters() for zone in each]
    notes = Notes()
    rows = []
    for zone, found in zip(each, diameters, strict=True):
        rows += (bands := zone.bands(found))
        _note_inspection(zone.zone, bands, notes)
    notes.assumptions.append(
        "An allowable flaw is one that lasts the cycles without inspection, at the quantiles of "
        "'deterministic'. That does not by itself meet a limit on the POF."
    )
    datasets = {
        "maps/life": Dataset(
            np.concatenate([zone.lives() for zone in each]),
            "cycle",
            "of the deterministic crack; inf if it never fails, NaN where it cannot lie",
        ),
        "maps/allowable_diameter": Dataset(
            np.concatenate(diameters), "m", "of the largest flaw that lasts the cycles; inf if any"
        ),
    }
    for name, meaning in _COLUMNS.items():
        values = np.array([row[f"{name}_m"] for row in rows], dtype=float)
        datasets[f"allowables/{name}"] = Dataset(values, "m", meaning)
    return Result({"allowables": rows}, datasets, notes)


def _note_inspection(zone: Zone, bands: list[Summary], notes: Notes) -> None:
    pods = [row["pod"] for row in bands if row["pod"] is not None]
    if pods and min(pods) < _RELIABLE:
        notes.warnings.append(
            f"The acceptance inspection finds the allowable flaw with a POD as low as "
            f"{min(pods):.2g} ({zone.name}), so no limit on the KSR can keep larger ones out there."
        )
