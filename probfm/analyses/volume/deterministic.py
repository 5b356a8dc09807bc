"""The life of the one crack that design rules assume, at a given place or at the worst."""

from dataclasses import dataclass

import numpy as np

from probfm.analyses.cracks import validity
from probfm.analyses.cracks.initial_crack import initial_crack
from probfm.analyses.cracks.result import ResultPart, crack_result
from probfm.analyses.design_values import factors_at
from probfm.analyses.volume.crack_sites import VoxelSites
from probfm.fea.critical import CRITICAL_RATIO
from probfm.fea.elements import unit_corners
from probfm.fracture import model as m
from probfm.fracture.history import History, Scatter, history, lives
from probfm.fracture.integrator import FINE
from probfm.fracture.model import Crack
from probfm.fracture.sites import DEPTH, SIDE, CrackModel, Place, Sites
from probfm.io.deck.scatter import distribution_of
from probfm.io.deck.volume import Deterministic, VolumeDeck
from probfm.io.result import Notes
from probfm.numerics.arrays import Flags, Floats
from probfm.numerics.distributions import median

_CANDIDATES = 200  # sites, at whose corners the search for the worst place ends


@dataclass(frozen=True)
class DeterministicCrack:
    deck: VolumeDeck
    section: Deterministic

    @property
    def scatter(self) -> Scatter:
        """The toughness and the growth at their quantiles, and all else at its median."""
        section = self.section
        factors = factors_at(
            self.deck.material, section.toughness_quantile, section.growth_quantile
        )
        return Scatter(factors, median(distribution_of(self.deck.component.stress_scatter)))

    def worst_corner(self, voxel_sites: VoxelSites) -> tuple[int, int]:
        """The voxel and its corner with the shortest life or, if simplified, the worst stress."""
        voxels = voxel_sites.voxels
        sites = voxel_sites.model.sites
        if voxel_sites.sections is None:
            return divmod(
                int(voxels.corners[..., CRITICAL_RATIO].argmax()), voxels.corners.shape[1]
            )
        cracks, fits = self.at_sites(sites)
        chosen = np.flatnonzero(fits.any(axis=1))
        places = np.column_stack([chosen, np.full((len(chosen), 3), 0.5)])
        at_centres = lives(
            voxel_sites.model, cracks[chosen], places, m.FOR_EVER, self.scatter
        ).cycles
        # Where many fail at once or never, the stress against the toughness tells them apart.
        stress = voxels.corners[voxel_sites.voxel_of_site, :, CRITICAL_RATIO]
        chosen = chosen[np.lexsort((-stress[chosen].max(axis=1), at_centres))[:_CANDIDATES]]
        index, corner = np.nonzero(fits[chosen])
        site = chosen[index]
        local = unit_corners(3)[corner]
        found = lives(
            voxel_sites.model,
            cracks[site],
            np.column_stack([site, local]),
            m.FOR_EVER,
            self.scatter,
        )
        worst = np.lexsort((-stress[site, corner], found.cycles))[0]
        return int(voxel_sites.voxel_of_site[site[worst]]), int(corner[worst])

    def at_sites(self, sites: Sites) -> tuple[Floats, Flags]:
        """The crack at each site, and whether each of the site's corners can hold it."""
        cracks = np.array(
            [initial_crack(self.section.crack, t) for t in sites.sections[:, 0].tolist()]
        )
        crack = Crack(*cracks[0])
        outline = self.section.crack.outline
        depth = sites.corners[..., DEPTH]
        side = sites.corners[..., SIDE]
        side = np.minimum(side, sites.sections[:, 1:] - side) if sites.nearest_is_front else side
        fits = np.ones(depth.shape, dtype=bool)
        conditions = [depth <= 0.1 * depth.max(axis=1, keepdims=True)] * (outline != m.EMBEDDED)
        if outline == m.CORNER:
            conditions.append(side <= 0.1 * side.max(axis=1, keepdims=True))
        elif outline != m.EMBEDDED:
            conditions.append(m.LIGAMENT_USED * side > 1.05 * crack.c)
        for condition in conditions:
            fits = fits & condition if (fits & condition).any() else fits
        return cracks, fits

    def grow(self, point: VoxelSites) -> tuple[CrackModel, Crack, History]:
        """Grow it at the one voxel of `point`, and give the plane with the shortest life."""
        model = point.model
        found = []
        if self.section.crack.outline != m.EMBEDDED:
            corners = model.sites.corners.copy()
            corners[..., DEPTH] = 0
            model = model._replace(sites=model.sites._replace(corners=corners))
        model = model._replace(rules=model.rules._replace(tolerance=FINE))
        for site, (thickness, _) in enumerate(model.sites.sections.tolist()):
            crack = initial_crack(self.section.crack, thickness)
            found.append((crack, history(model, crack, m.FOR_EVER, self.scatter, Place(site))))
        return model, *min(found, key=lambda pair: pair[1].cycles[-1])

    def result(self, point: VoxelSites, full: VoxelSites | None, notes: Notes) -> ResultPart:
        """`full` is the full model at the same place, if `point` is the simplified one."""
        model, crack, path = self.grow(point)
        summary, datasets = crack_result(model, crack, path)
        what = "the deterministic life"
        summary |= validity.crack_validity(self.deck.fracture, model, path, what, notes)
        if full:
            ratio = validity.life_ratio(self.grow(full)[2].life, path.life)
            summary |= validity.judge_simplification(ratio, what, notes)
        outline = self.section.crack.outline
        corners = point.model.sites.corners[path.site, 0]
        away = np.hypot(corners[DEPTH], corners[SIDE] if outline == m.CORNER else 0.0)
        if point.sections and outline in (m.SURFACE, m.CORNER) and crack.a < away < np.inf:
            notes.warnings.append(
                f"deterministic.at is {away * 1e3:.3g} mm from the nearest "
                f"{'edge' if outline == m.CORNER else 'surface'}, where the crack is put."
            )
        normal = point.sections.normal if point.sections else point.voxels.crack_normal
        summary["crack_normal"] = normal[path.site].astype(float).tolist()
        return summary | {"depth_m": summary["section"]["depth_m"]}, datasets
