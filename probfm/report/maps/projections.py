"""Ways to look at a model on paper. Each one can paint any window of itself."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from operator import itemgetter
from typing import NamedTuple

import numpy as np
import scipy  # its submodules are slow to import, and load on first use
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from probfm.numerics.arrays import Flags, Floats, Ints
from probfm.report.maps.raster import EMPTY, Raster, Window, rasterise
from probfm.report.maps.voxel_geometry import Faces

Colouring = Callable[[Ints], Floats]  # from the numbers of cells to red, green and blue

_INK = 0.15  # the grey level of outlines
_LAMP = np.array([-0.25, 0.55, 0.8])  # to the right, upwards, and towards the viewer
_GRAZING = 0.3  # the cosine between a normal and the line of sight
_CREASE = 0.14  # the step in brightness at which an edge is drawn
_DEPTH_JUMP = 12  # in pixels: the step in depth at which an edge is drawn


@dataclass(frozen=True, kw_only=True)
class Projection(ABC):
    title: str
    points: Floats  # (polygons or lines, corners, 2), on the paper
    cell: Ints  # the row of the mapped values that colours each of them
    hot_spot: Floats  # on the paper
    is_hot_spot_hidden: bool = False

    @cached_property
    def extent(self) -> Window:
        """The smallest window that holds all the points."""
        low = np.array([self.points[..., axis].min() for axis in range(2)], dtype=float)
        high = np.array([self.points[..., axis].max() for axis in range(2)], dtype=float)
        return Window(centre=(low + high) / 2, size=high - low)

    @abstractmethod
    def paint(self, axes: Axes, window: Window, colouring: Colouring, columns: int) -> None:
        """Draw what lies in the window, as a picture that is `columns` pixels wide."""


@dataclass(frozen=True, kw_only=True)
class Section(Projection):
    """Flat polygons. Where they overlap, as in the layers of a plate, the worst one shows."""

    labels: tuple[str, str]
    severity: Floats  # of each polygon; the highest is the worst

    def paint(self, axes: Axes, window: Window, colouring: Colouring, columns: int) -> None:
        ranks = np.argsort(np.argsort(-self.severity)).astype(float)
        depths = np.broadcast_to(ranks[:, None], self.points.shape[:2])
        polygon = _without_gaps(rasterise(self.points, depths, window, columns).polygon)
        is_solid = polygon != EMPTY
        image = np.ones((*polygon.shape, 3))
        image[is_solid] = colouring(self.cell[polygon[is_solid]])
        image[_outline(is_solid)] = _INK
        _show(axes, image, window)
        axes.set(xlabel=self.labels[0], ylabel=self.labels[1])


@dataclass(frozen=True, kw_only=True)
class SeeThrough(Projection):
    """Faces or lines, each drawn over those before it. A face that is seen edge-on is a line."""

    labels: tuple[str, str]
    line_width: float  # in points

    def paint(self, axes: Axes, window: Window, colouring: Colouring, columns: int) -> None:
        is_in_view = (self.points.max(axis=1) > window.low) & (
            self.points.min(axis=1) < window.high
        )
        shown = is_in_view.all(axis=1)
        faces = PolyCollection(
            list(self.points[shown]),
            color=colouring(self.cell[shown]),
            linewidth=self.line_width,
            joinstyle="round",
            rasterized=True,
        )
        axes.add_collection(faces)
        axes.set(xlabel=self.labels[0], ylabel=self.labels[1])


@dataclass(frozen=True, kw_only=True)
class ShadedSurface(Projection):
    """The surface of a solid in a parallel projection, lit from the upper left."""

    camera: Floats  # its rows point to the right, upwards and towards the viewer
    depths: Floats  # of each corner
    normal: Floats  # of each face, in the camera's axes

    def paint(self, axes: Axes, window: Window, colouring: Colouring, columns: int) -> None:
        raster = rasterise(self.points, self.depths, window, columns)
        polygon = _without_gaps(raster.polygon)
        is_solid = polygon != EMPTY
        normal = self.normal[polygon[is_solid]]
        is_back = normal[:, 2:] < 0
        light = np.ones(polygon.shape)
        light[is_solid] = 0.68 + 0.32 * np.where(is_back, -normal, normal) @ _LAMP
        # The median removes specks where an inner face shows between voxels of unlike size.
        light = scipy.ndimage.median_filter(light, size=3)
        image = np.ones((*polygon.shape, 3))
        image[is_solid] = colouring(self.cell[polygon[is_solid]])
        image[is_solid] *= light[is_solid, None]
        image[_edges(raster, light, window.size[0] / columns) & is_solid] *= 0.55
        image[_outline(is_solid)] = _INK
        _show(axes, image, window)
        axes.set_axis_off()


def shaded_surface(faces: Faces, hot_spot: Floats, reach: float, is_closed: bool) -> ShadedSurface:
    """View the faces from the corner of the model that shows the hot spot best.

    The hot spot counts as visible if no face lies more than `reach` in front of it. If the faces
    enclose the solid (`is_closed`), those that point away from the viewer can be left out.
    """
    cameras = _cameras(np.array([np.ptp(faces.corners[..., axis]) for axis in range(3)]))
    sight, camera = min(
        ((_line_of_sight(faces, camera, hot_spot, reach), camera) for camera in cameras),
        key=itemgetter(0),
    )
    normal = faces.normal @ camera.T
    shown = normal[:, 2] > 0 if is_closed else np.ones(len(normal), dtype=bool)
    corners = _turned(faces.corners[shown], camera)
    return ShadedSurface(
        title="Surface",
        points=corners[..., :2],
        cell=faces.cell[shown],
        hot_spot=camera[:2] @ hot_spot,
        is_hot_spot_hidden=sight.cover > 0,
        camera=camera,
        depths=-corners[..., 2],
        normal=normal[shown],
    )


def _turned(points: Floats, camera: Floats) -> Floats:
    return (points.reshape(-1, 3) @ camera.T).reshape(points.shape)


def _cameras(extent: Floats) -> list[Floats]:
    """Eight oblique views. The model's longest side runs across the page, and z is up if it can."""
    longest = int(extent.argmax())
    vertical = 1 if longest == 2 else 2
    along, up, across = np.eye(3)[[longest, vertical, 3 - longest - vertical]]
    cameras = []
    for height, side, end in product((0.55, -0.55), (-0.7, 0.7), (-0.45, 0.45)):
        toward = height * up + side * across + end * along
        toward /= np.linalg.norm(toward)
        right = np.cross(up, toward)
        right /= np.linalg.norm(right)
        cameras.append(np.array([right, np.cross(toward, right), toward]))
    return cameras


class _LineOfSight(NamedTuple):
    """What is wrong with a view of the hot spot. The best view is the one that sorts first."""

    cover: float  # the length of the model in front of the hot spot, or 0 if it is visible
    is_grazing: bool  # whether the surface there is seen almost edge-on


def _line_of_sight(faces: Faces, camera: Floats, hot_spot: Floats, reach: float) -> _LineOfSight:
    spot = camera @ hot_spot
    is_to_the_right = (faces.corners.reshape(-1, 3) @ camera[0] > spot[0]).reshape(-1, 4).T
    near = np.flatnonzero((is_to_the_right[1:] != is_to_the_right[0]).any(axis=0))
    corners = _turned(faces.corners[near], camera)
    window = Window(centre=spot[:2], size=np.full(2, reach))
    ray = rasterise(corners[..., :2], -corners[..., 2], window, columns=1)
    face = ray.polygon.item()
    if face == EMPTY:
        return _LineOfSight(cover=0.0, is_grazing=True)
    facing = faces.normal[near[face]] @ camera[2]
    if facing < 0:  # the viewer looks into an open surface, and sees the back of a face
        return _LineOfSight(cover=np.inf, is_grazing=True)
    cover = max(-ray.depth.item() - spot[2] - reach, 0.0)
    return _LineOfSight(cover=float(cover), is_grazing=bool(facing < _GRAZING))


def _without_gaps(polygon: Ints) -> Ints:
    """Fill the hairline gaps between voxels of unlike size in a curved element."""
    is_gap = (polygon == EMPTY) & (scipy.ndimage.grey_closing(polygon, size=2) != EMPTY)
    return np.where(is_gap, scipy.ndimage.maximum_filter(polygon, size=3), polygon)


def _outline(is_solid: Flags) -> Flags:
    """The pixels just outside the solid, so that the outline hides none of its colours."""
    return scipy.ndimage.maximum_filter(is_solid, size=3) & ~is_solid


def _edges(raster: Raster, light: Floats, pixel_size: float) -> Flags:
    """Where the surface has a crease, or passes in front of another part of itself."""
    depth = np.nan_to_num(raster.depth / pixel_size, posinf=0)
    is_jump = scipy.ndimage.laplace(scipy.ndimage.median_filter(depth, size=3)) < -_DEPTH_JUMP
    return is_jump | (scipy.ndimage.morphological_gradient(light, size=2) > _CREASE)


def _show(axes: Axes, image: Floats, window: Window) -> None:
    (left, bottom), (right, top) = window.low, window.high
    pixels = (255 * image).round().astype(np.uint8)
    axes.imshow(pixels, origin="lower", extent=(left, right, bottom, top))
