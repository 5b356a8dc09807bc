"""A location in an FE model: its place, its section and the stress over its crack's plane."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from probfm.analyses.cracks.fe_planes import PlaneFinder
from probfm.analyses.cracks.fe_sites import SiteBuilder, in_plate
from probfm.errors import InputError
from probfm.fea.section_stress import stress_on_grid
from probfm.fea.sections import Sections, sections_at
from probfm.fea.surface_places import SurfacePlaces
from probfm.fracture import model as m
from probfm.fracture import planes
from probfm.fracture.face_grid import SAMPLING, SINGLE, Resolution
from probfm.fracture.history import Scatter, limiting_size
from probfm.fracture.mission import Mission
from probfm.fracture.model import Crack
from probfm.fracture.sites import CrackModel
from probfm.io.deck.fracture import FractureSection
from probfm.io.deck.material import MaterialSection
from probfm.numerics.arrays import Floats, Ints

_DEPTHS = np.append(0, np.geomspace(5e-4, 0.995, 70))  # of the thickness
_MOST_PLACES = 1500
_LEAST_SEVERITY = 0.25  # of the worst place's; no gradient or edge makes up for less
_ALONG_FACE = 0.7  # the most that a face's normal may be along that of the crack's plane


@dataclass(frozen=True)
class FePlaces:
    finder: PlaneFinder
    places: SurfacePlaces
    fracture: FractureSection  # with the location's own plate, if it has one
    material: MaterialSection
    shape: Crack  # the anomaly's kind and aspect ratio
    scatter: Scatter  # the medians
    direction: Floats | None

    def candidates(self) -> Floats:
        """The points of the surface that may have the shortest life."""
        points = self.places.points(on_edge=self.shape.kind == m.CORNER)
        if not len(points):
            name = self.places.model.name
            raise InputError(f"{name}: no node suits such a crack; give its place as fe.at")
        return self.most_stressed(points, _MOST_PLACES)

    def most_stressed(self, points: Floats, most: int) -> Floats:
        """At most so many of the points, chosen by how severe their stress is for a crack."""
        severity = np.nanmax(
            self.finder.planes_at(points, in_section=True)[..., planes.GROWTH :], axis=1
        )
        shares = (severity / np.maximum(severity.max(axis=0), 1e-300)).max(axis=1)
        order = np.argsort(-shares, kind="stable")
        points = points[order[shares[order] >= _LEAST_SEVERITY * shares.max()]]
        # Where there are many, the worst of each cell stands for it.
        cell = np.ptp(points, axis=0).max() / 4096
        best = points[: most // 3]
        while len(points) > most:
            cell *= 1.5
            first = np.unique(np.floor(points / cell), return_index=True, axis=0)[1]
            points = points[np.union1d(first, np.arange(len(best)))]
        return points

    def sections(self, points: Floats) -> Sections:
        """A section for each crack plane at each point, if a surface crack can lie in it."""
        normals_at = self.finder.planes_at(points, in_section=True)[..., :3]
        rows = []
        for point, normals in zip(points, normals_at, strict=True):
            faces = self.places.normals(point)
            ways = [-face for face in faces] if self.direction is None else [self.direction]
            for normal in normals[~np.isnan(normals[:, 0])]:
                units = [way / np.linalg.norm(way) for way in ways]
                inward = [w - (w @ normal) * normal for w in units if abs(w @ normal) < _ALONG_FACE]
                if self.shape.kind != m.CORNER or len(faces) > 1:
                    rows += [(point, normal, way / np.linalg.norm(way)) for way in inward]
        if not rows:
            what = "edge" if self.shape.kind == m.CORNER else "free face"
            raise InputError(
                f"{self.places.model.name}: at {points[0].round(6).tolist()} m there is no {what} "
                "along the principal stress; change fe.at"
            )
        centres, normals, ways_in = (np.array(column) for column in zip(*rows, strict=True))
        surface = self.finder.field.surface
        scale = self.finder.body_scale
        sections = sections_at(surface, scale, centres, normals, ways_in)
        sections = sections._replace(depth=0 * sections.depth)
        if self.shape.kind == m.CORNER:
            return self._steepest(sections)
        return in_plate(sections, self.fracture.plate)

    def _steepest(self, sections: Sections) -> Sections:
        """Keep one section for each corner crack, which could be measured from either face.

        Its depth runs from the face below which the stress falls fastest.
        """
        groups = np.unique(
            np.hstack([sections.centre, sections.normal]), return_inverse=True, axis=0
        )[1].ravel()
        thinnest = np.full(groups.max() + 1, np.inf)
        np.minimum.at(thinnest, groups, sections.thickness)
        below = self._stress(sections, 0.05 * thinnest[groups, None]).max(axis=(1, 2))
        order = np.lexsort((below, groups))
        chosen = sections.of(np.sort(order[np.diff(groups[order], prepend=-1) > 0]))
        return in_plate(chosen, self.fracture.plate)._replace(side=0 * chosen.side)

    def _stress(self, sections: Sections, depths: Floats) -> Floats:
        """The stress normal to each section, as (sections, points of the mission, depths).

        It includes any residual stress.
        """
        fields = stress_on_grid(
            self.finder.field, sections, depths, 0 * depths[:, :1], at_front=False
        )
        fields = np.nan_to_num(fields[:, :, 0]).swapaxes(1, 2)
        loads = self.finder.spectrum.loads
        return loads @ fields[:, : loads.shape[1]] + fields[:, loads.shape[1] :].sum(
            1, keepdims=True
        )

    def model(self, sections: Sections, resolution: Resolution = SINGLE) -> CrackModel:
        finder = self.finder
        sites, faces = SiteBuilder(
            field=finder.field,
            fracture=self.fracture,
            material=self.material,
            stress_scale=self.scatter.stress,
            resolution=resolution,
            sections=sections,
            corners=sections.centre[:, None],
            first_origin=self.shape.kind,
        ).build()
        return CrackModel(finder.rules, finder.material, finder.spectrum, sites, faces)

    def limiting_sizes(
        self, sections: Sections, horizons: Sequence[float], resolution: Resolution
    ) -> list[Floats]:
        """For each number of cycles, the depth from which anomalies fail in each section."""
        model = self.model(sections, resolution)
        count = len(sections.depth)
        places = np.column_stack([np.arange(count), np.zeros((count, 3))]).astype(float)
        return [
            limiting_size(model, self.shape, places, n, self.scatter, halvings=16) for n in horizons
        ]

    def shortest_life(self, sections: Sections, cycles: int) -> Sections:
        """The section in which the smallest anomaly fails within the cycles."""
        if len(sections.depth) == 1:
            return sections
        model = self.model(sections, SAMPLING)
        sites = np.arange(len(sections.depth))
        for halvings in (6, 18):
            places = np.column_stack([sites, np.zeros((len(sites), 3))]).astype(float)
            sizes = limiting_size(model, self.shape, places, float(cycles), self.scatter, halvings)
            sites = sites[sizes <= sizes.min() * 1.0001]
        # Of equals, the one furthest from a side is the most typical.
        worst: Ints = sites[[sections.side[sites].argmax()]]
        return sections.of(worst)

    def mission(self, section: Sections, has_temperature: bool, from_rest: bool) -> Mission:
        """The stress along the line from the place through the thickness."""
        depths = section.thickness[:, None] * _DEPTHS
        spectrum = self.finder.spectrum
        temperature = spectrum.temperatures @ self.finder.field.at(section.centre).temperatures[0]
        return Mission(
            times=np.arange(len(spectrum.loads), dtype=float) + (not from_rest),
            timed=False,
            temperature=temperature if has_temperature else None,
            depths=depths[0],
            stress=self._stress(section, depths)[0],
        )
