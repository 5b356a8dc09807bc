"""The maps of a volume analysis, which have one value in each voxel."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np
import yaml

from probfm.io.deck.section import Raw, entries, nested
from probfm.numerics.arrays import Floats
from probfm.report.figures.panel import Panel, View
from probfm.report.maps import layout
from probfm.report.maps.layout import ColourScale, HotSpot
from probfm.report.maps.projections import Projection, Section, ShadedSurface, shaded_surface
from probfm.report.maps.voxel_geometry import Faces, cut, faces_of_cutaway, unshared_faces
from probfm.report.summaries.risk import mean_failure_rate

_NO_FAILURES = "In grey voxels no sampled flaw failed, or none was drawn."


def maps(view: View) -> Iterator[Panel]:
    """The maps of a report. It leaves out a failure-rate map that would repeat the risk map."""
    if "maps/corners" not in view:
        return
    drawer = _MapDrawer(view)
    if view["maps/risk"].any():
        yield drawer.risk()
        if not drawer.has_uniform_flaw_density:
            yield drawer.failure_rate()
    yield drawer.stress()
    if _has_finite_values(view, "maps/allowable_diameter"):
        yield drawer.allowable_diameter()
    if _has_finite_values(view, "maps/life"):
        yield drawer.life()


def omitted_maps(view: View) -> Iterator[Panel]:
    """The failure-rate map, if `maps` leaves it out. An export has a file for it all the same."""
    if "maps/risk" in view and view["maps/risk"].any():
        drawer = _MapDrawer(view)
        if drawer.has_uniform_flaw_density:
            yield drawer.failure_rate()


def _has_finite_values(view: View, dataset: str) -> bool:
    return dataset in view and bool((np.isfinite(view[dataset]) & (view[dataset] > 0)).any())


class _MapDrawer:
    """Draws the maps of one result, which share its geometry."""

    def __init__(self, view: View) -> None:
        self.view = view
        self.corners = view["maps/corners"]
        self.is_axisymmetric = self.corners.shape[1] == 4

    @cached_property
    def faces(self) -> Faces:
        return unshared_faces(self.corners)

    @cached_property
    def deck(self) -> Raw:
        """The deck as the result stores it, with every default filled in."""
        loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
        deck: Raw = yaml.load(self.view.result.texts["input/resolved_deck"], loader)
        return deck

    @cached_property
    def has_uniform_flaw_density(self) -> bool:
        """Whether every place of the component has the same number of flaws per volume.

        The inputs decide this and not the maps, whose ratio is noisy under direct sampling.
        """
        sections = [self.deck, *entries(self.deck, "regions")]
        if any(nested(section, "flaws", "radial") for section in sections):
            return False
        regions = self.view.summary.get("regions", [])
        densities = [row["flaws_per_component"] / row["volume_m3"] for row in regions]
        return all(math.isclose(density, densities[0], rel_tol=1e-6) for density in densities)

    def risk(self) -> Panel:
        result = self.view.result
        volume = result["maps/volume"]
        relative_risk = result["maps/risk"] / volume * volume.sum()
        scale = layout.risk_scale(relative_risk, "risk per unit volume [component average = 1]")
        voxel = self._surely_highest(relative_risk)
        finding = f"Hot spot: {_three_digits(relative_risk[voxel])} times the average risk,"
        caption = f"Fractures are most likely to start where the colour is darkest. {_NO_FAILURES}"
        if self.has_uniform_flaw_density:
            caption += (
                " The flaw density is uniform, so this is also the failure-rate map: multiply a "
                f"value by {mean_failure_rate(result.summary):.3g} to get the probability that a "
                "flaw at that place fails by the last cycle."
            )
        return self._panel("map-risk", "Risk map", caption, scale, voxel, finding)

    def failure_rate(self) -> Panel:
        rate = self.view["maps/failure_rate"]
        scale = layout.risk_scale(rate, "probability that a flaw at this place fails")
        voxel = self._surely_highest(np.nan_to_num(rate))
        caption = (
            "The colour is the probability that a flaw fails by the last cycle, if there is one at "
            "that place. Unlike the risk, it does not count how many flaws there are. "
            + _NO_FAILURES
        )
        finding = f"Hot spot: a probability of {rate[voxel]:.3g},"
        return self._panel("map-failure-rate", "Failure-rate map", caption, scale, voxel, finding)

    def stress(self) -> Panel:
        stress = self.view["maps/max_stress"]
        scale = layout.linear_scale(
            stress, self.view.axis("largest principal stress", "maps/max_stress")
        )
        voxel = int(stress.argmax())
        caption = (
            "The colour is the highest stress of any load step at the centre of each voxel. The "
            "summary gives the peak stress, which is taken at the nodes."
        )
        finding = "Hot spot: the highest stress,"
        return self._panel("map-stress", "Stress map", caption, scale, voxel, finding)

    def allowable_diameter(self) -> Panel:
        dataset = "maps/allowable_diameter"
        diameter = self.view[dataset]
        scale = layout.margin_scale(diameter, self.view.axis("allowable flaw diameter", dataset))
        voxel = int(np.nanargmin(diameter))
        caption = (
            "The colour is the largest flaw at the centre of each voxel that lasts the required "
            "cycles, with the material properties of the deterministic crack. In grey voxels a "
            "flaw of any size lasts. Take limits from the summary, which also tries the "
            "corners of the worst voxels."
        )
        finding = "Hot spot: the smallest allowable flaw,"
        name = "map-allowable-diameter"
        return self._panel(name, "Allowable-flaw map", caption, scale, voxel, finding)

    def life(self) -> Panel:
        life = self.view["maps/life"]
        scale = layout.margin_scale(life, "life of the deterministic crack [cycles]")
        voxel = int(np.nanargmin(life))
        caption = (
            "The colour is the life of the deck's deterministic crack if it starts in that voxel. "
            "In grey voxels it never fails, or a crack of its type cannot lie there. The summary "
            "gives the shortest life, which can be below that of any voxel."
        )
        finding = "Hot spot: the shortest life,"
        return self._panel("map-life", "Life map", caption, scale, voxel, finding)

    def _surely_highest(self, values: Floats) -> int:
        """The voxel whose sampled value is highest after one standard error is taken off.

        This keeps a single failure in a small voxel from passing for the hot spot.
        """
        rate = self.view["maps/failure_rate"]
        error = self.view["maps/failure_rate_std_error"] / np.where(rate > 0, rate, np.nan)
        return int(np.argmax(values * np.maximum(1 - np.nan_to_num(error), 1e-6)))

    def _panel(
        self, name: str, title: str, caption: str, scale: ColourScale, voxel: int, finding: str
    ) -> Panel:
        display = self.view.display
        hot_spot = layout.hot_spot_of(self.corners[voxel], finding, self.is_axisymmetric, display)
        if self.is_axisymmetric:
            projections = [self._meridian_section(scale, hot_spot)]
        else:
            surface = shaded_surface(self.faces, hot_spot.position, hot_spot.size, is_closed=True)
            caption += " The sections pass through the hot spot."
            if surface.is_hot_spot_hidden:
                surface = self._cutaway(voxel, hot_spot, toward_viewer=surface.camera[2])
                caption += " The part would hide it, and is therefore cut open in the top row."
            projections = [surface, *self._sections(scale, hot_spot)]
        if self.view.summary["mesh_copies"] > 1:
            caption += " Only the meshed part of the component is shown."
        figure = layout.draw_map(projections, scale, hot_spot, display).figure
        return Panel(name, title, caption, figure)

    def _cutaway(self, voxel: int, hot_spot: HotSpot, toward_viewer: Floats) -> ShadedSurface:
        faces = faces_of_cutaway(self.corners, voxel, toward_viewer)
        surface = shaded_surface(faces, hot_spot.position, hot_spot.size, is_closed=True)
        return replace(surface, title="Surface, cut open to the hot spot")

    def _meridian_section(self, scale: ColourScale, hot_spot: HotSpot) -> Projection:
        return Section(
            title="Cross-section",
            points=self.corners[:, [0, 1, 3, 2], :2],
            cell=np.arange(len(self.corners)),
            hot_spot=hot_spot.position[:2],
            labels=layout.plane_labels((0, 1), True, self.view.display),
            severity=scale.severity,
        )

    def _sections(self, scale: ColourScale, hot_spot: HotSpot) -> list[Projection]:
        """Along and across the axis of rotation, if the deck names one; or else across x, y, z."""
        named = nested(self.deck, "component", "fe", "axis")
        if not named:
            return [self._section(axis, scale, hot_spot) for axis in range(3)]
        axis = "xyz".index(named)
        return [self._radial_section(axis, scale, hot_spot), self._section(axis, scale, hot_spot)]

    def _radial_section(self, axis: int, scale: ColourScale, hot_spot: HotSpot) -> Projection:
        """The half plane that holds the axis of rotation and the hot spot."""
        axial = np.eye(3)[axis]
        radial = hot_spot.position * (1 - axial)
        radius = float(np.linalg.norm(radial))
        radial = radial / radius if radius else np.roll(axial, 1)
        frame = np.column_stack([radial, axial, np.cross(radial, axial)])
        corners = self.corners.reshape(-1, 3) @ frame.astype(self.corners.dtype)
        voxels, polygons = cut(corners.reshape(self.corners.shape), 2, 0.0)
        is_on_this_side = polygons[..., 0].max(axis=1) > 0
        return Section(
            title="Section through the axis of rotation",
            points=polygons[is_on_this_side],
            cell=voxels[is_on_this_side],
            hot_spot=np.array([radius, hot_spot.position[axis]]),
            labels=layout.plane_labels((0, 1), True, self.view.display),
            severity=scale.severity[voxels[is_on_this_side]],
        )

    def _section(self, normal: int, scale: ColourScale, hot_spot: HotSpot) -> Projection:
        display = self.view.display
        level = hot_spot.position[normal]
        voxels, polygons = cut(self.corners, normal, level)
        in_plane = [axis for axis in range(3) if axis != normal]
        return Section(
            title=f"Section at {'xyz'[normal]} = {hot_spot.coordinates[normal]}",
            points=polygons,
            cell=voxels,
            hot_spot=hot_spot.position[in_plane],
            labels=layout.plane_labels(in_plane, False, display),
            severity=scale.severity[voxels],
        )


def _three_digits(value: float) -> str:
    return f"{float(f'{value:.3g}'):,.10g}"
