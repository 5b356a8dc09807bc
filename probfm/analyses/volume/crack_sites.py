"""The crack model over a component's voxels: in full, or as Amann (2017) simplifies it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from probfm.analyses.cracks.fe_planes import PlaneFinder
from probfm.analyses.cracks.fe_sites import SiteBuilder, in_plate, uses_stress_gradient
from probfm.analyses.cracks.options import crack_rules, plate_of
from probfm.analyses.cracks.plate_model import shakedown_errors
from probfm.analyses.volume.regions import rotation_axis
from probfm.fea import critical
from probfm.fea import voxels as columns
from probfm.fea.field import Field
from probfm.fea.sections import Sections, sections_at
from probfm.fea.voxelise import Component
from probfm.fea.voxels import Voxels
from probfm.fracture import one_cycle
from probfm.fracture.criterion import with_average_lr
from probfm.fracture.face_grid import SAMPLING, SINGLE
from probfm.fracture.faces import NO_TABLE, Faces
from probfm.fracture.geometry.catalogue import GEOMETRIES
from probfm.fracture.integrator import SAMPLED
from probfm.fracture.model import Rules
from probfm.fracture.sites import ORIGINS, CrackModel, Sites, site_columns
from probfm.fracture.spectrum import Spectrum
from probfm.io.deck.reader import Source
from probfm.io.deck.scatter import distribution_of
from probfm.io.deck.volume import VolumeDeck
from probfm.material.properties import Material, property_at
from probfm.numerics.arrays import Floats, Ints
from probfm.numerics.distributions import median


@dataclass(frozen=True)
class VoxelSites:
    """The crack model over some voxels. A site is one crack plane of one voxel."""

    voxels: Voxels
    model: CrackModel
    first_site: Ints  # voxel v has the sites from first_site[v] to before first_site[v + 1]
    sections: Sections | None  # of each site, in the full model

    @property
    def voxel_of_site(self) -> Ints:
        return np.repeat(np.arange(len(self.voxels)), np.diff(self.first_site))


def stress_over_yield(deck: VolumeDeck, material: Material, voxels: Voxels) -> Floats:
    """The load ratio σ / σ_y at each voxel's centre (Amann 2017, 2.4.2)."""
    values = voxels.centre_values.T
    hottest = deck.fracture.tensile_state == "hottest"
    stress = values[critical.CRITICAL_RATIO] * values[critical.CRITICAL_TOUGHNESS]
    temperature = values[critical.MAX_TEMPERATURE if hottest else critical.CRITICAL_TEMPERATURE]
    strength = property_at(material.yield_strength, temperature)
    return (values[critical.MAX_STRESS] if hottest else stress) / strength


def average_over_yield(
    deck: VolumeDeck, source: Source, zones: list[tuple[Material, Voxels]]
) -> float:
    """The mean of σ / σ_y by volume, over the whole component or over fracture.lr_region."""
    ratios = np.concatenate([stress_over_yield(deck, *zone) for zone in zones])
    weights = np.concatenate([voxels.volume for _, voxels in zones])
    region = deck.fracture.lr_region
    if region:
        places = cylindrical(deck, np.concatenate([voxels.centre for _, voxels in zones]))
        for ends, value in zip((region.radius, region.axial), places, strict=True):
            weights *= (ends[0] <= value) & (value <= ends[1]) if ends else 1
    if not weights.any():
        source.refuse([(("fracture", "lr_region"), "holds no part of the component; widen it")])
    return float(np.average(ratios, weights=weights))


@dataclass
class CrackModeller:
    """Builds the crack model of one zone, for its own voxels or for a single point in it."""

    deck: VolumeDeck
    source: Source
    material: Material
    component: Component
    field: Callable[[], Field]  # which the regions of one solid share
    average_lr: float

    def __post_init__(self) -> None:
        fracture = self.deck.fracture
        fe = self.deck.component.fe
        shares = np.array([start.share for start in fe.starts] if fe and fe.starts else [1.0])
        self.shares = shares / shares.sum()
        rules = crack_rules(fracture, self.material.growth, SAMPLED)
        self.rules: Rules = with_average_lr(rules, self.average_lr)

    def as_in_deck(self, voxels: Voxels) -> VoxelSites:
        return self.simplified(voxels) if self.deck.fracture.simplified else self.full(voxels)

    @cached_property
    def _finder(self) -> PlaneFinder:
        field = self.field()
        spectrum = Spectrum(*field.steps, self.shares)
        scale = self.component.voxel_builder.body_scale
        return PlaneFinder(field, scale, self.rules, self.material, spectrum)

    def full(self, voxels: Voxels) -> VoxelSites:
        """A voxel that is not the component's own is a point, and is resolved more finely."""
        fracture = self.deck.fracture
        finder = self._finder
        planes = finder.planes_at(
            voxels.centre, fracture.free_surface or uses_stress_gradient(fracture)
        )
        voxel, which = np.nonzero(~np.isnan(planes[..., 0]))
        sections = sections_at(
            finder.field.surface, finder.body_scale, voxels.centre[voxel], planes[voxel, which, :3]
        )
        is_point = voxels is not self.component.voxels
        builder = SiteBuilder(
            field=finder.field,
            fracture=fracture,
            material=self.deck.material,
            stress_scale=median(distribution_of(self.deck.component.stress_scatter)),
            resolution=SINGLE if is_point else SAMPLING,
            sections=in_plate(sections, fracture.plate),
            corners=sections.centre[:, None]
            if is_point
            else voxels.corner_points[voxel].astype(float),
        )
        with shakedown_errors(self.source):
            sites, faces = builder.build()
        model = CrackModel(self.rules, self.material, finder.spectrum, sites, faces)
        return VoxelSites(
            voxels, model, np.searchsorted(voxel, np.arange(len(voxels) + 1)), sections
        )

    def simplified(self, voxels: Voxels) -> VoxelSites:
        """One cycle on one plane, with a linear stress, in a plate about the flaw."""
        fracture = self.deck.fracture
        starts = len(self.shares)
        values = voxels.corners.astype(float)
        constants = voxels.constants.astype(float).T
        of_starts = np.array([critical.start_columns(starts, index) for index in range(starts)])
        cycles = values[..., of_starts[:, :2].ravel()]
        cycles[..., 1::2] = cycles[..., 1::2].clip(min=0)
        at_critical = (
            values[..., critical.CRITICAL_RATIO] * values[..., critical.CRITICAL_TOUGHNESS]
        )
        stress = np.concatenate([cycles, at_critical[..., None]], axis=2)
        depth = values[..., critical.DEPTH] + (0 if fracture.free_surface else math.inf)
        corners = site_columns(
            depth,
            np.full_like(depth, math.inf),
            stress[:, :, None].repeat(ORIGINS, axis=2),
            values[..., [*of_starts[:, 2], critical.CRITICAL_TEMPERATURE]],
        )
        slopes = one_cycle.one_cycle_slopes(
            cycles.mean(axis=1)[:, None],
            constants[[columns.RANGE_SLOPE, columns.RANGE_OUTWARD]].T,
            constants[[columns.CRITICAL_SLOPE, columns.CRITICAL_OUTWARD]].T,
        )
        plates = (constants[columns.THICKNESS :].T * [1, 2]).copy(order="C")
        if fracture.plate != "auto" or not fracture.free_surface:
            plates[:] = plate_of(fracture)
        tables = np.full((len(voxels), len(GEOMETRIES)), NO_TABLE)
        model = CrackModel(
            one_cycle.one_cycle_rules(self.rules, gradient_relief=False),
            self.material,
            one_cycle.one_cycle_spectrum(self.shares),
            Sites(
                np.ascontiguousarray(corners),
                plates,
                np.ascontiguousarray(slopes * uses_stress_gradient(fracture)),
                tables,
            ),
            Faces(),
        )
        return VoxelSites(voxels, model, np.arange(len(voxels) + 1), None)


def cylindrical(deck: VolumeDeck, points: Floats) -> tuple[Floats, Floats]:
    """The radius and the axial coordinate."""
    fe = deck.component.fe
    axis = rotation_axis(deck)
    if not fe or fe.geometry == "axisymmetric":  # in a plate, z is no part of the radius
        return np.abs(points[:, 0]), points[:, 1]
    return np.linalg.norm(np.delete(points, axis, axis=1), axis=1), points[:, axis]
