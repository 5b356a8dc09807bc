"""Divide a mesh into voxels, finely enough that the probability of fracture is converged.

Elements are first cut to a common size. A voxel is then halved along every axis on which linear
interpolation misses the stress or the depth below the surface. The test relaxes where the stress
is low, since the risk is not there.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from probfm.errors import InputError
from probfm.fea.boxes import Boxes, axis_lengths, axis_points, element_boxes, joined
from probfm.fea.critical import (
    CRITICAL_RATIO,
    DEPTH,
    MAX_STRESS,
    PATH_LENGTH,
    STRESS_RANGE,
    Cycle,
    critical_states,
)
from probfm.fea.locate import Locator
from probfm.fea.model import LABEL_MASK, FeModel
from probfm.fea.probes import Probes, VoxelBuilder, join
from probfm.fea.surface import FreeSurface, free_surface
from probfm.fea.voxels import Voxels
from probfm.numerics.arrays import Flags, Floats, Ints
from probfm.numerics.threads import even_slices, in_parallel

DEFAULT_TOLERANCE = 0.002
MOST_VOXELS = 8_000_000

_BASE_COUNT = {2: 10_000, 3: 20_000}  # roughly, for the default size
_BASE_COUNT_OF_PLATE = 4_000  # whose stress does not vary through its thickness
_CHUNK = 3072  # boxes at a time, which bounds the memory
_MOST_ROUNDS = 8
# Some loads jump where the crack's plane flips, and refinement would never end there.
_DISCONTINUOUS_ROUNDS = 2
_LOADS = [MAX_STRESS, PATH_LENGTH, STRESS_RANGE, CRITICAL_RATIO]  # the first two never jump


@dataclass(frozen=True)
class Solid:
    """A mesh with its free surface, and the boxes of its elements that hold flaws."""

    model: FeModel
    elements: list[Boxes]
    surface: FreeSurface
    volume: float  # of one copy
    section: float  # the same, or in two dimensions the cross-section

    @property
    def is_plate(self) -> bool:
        return self.model.blocks[-1].surrounds


def body_scale(solids: Sequence[Solid], joint_area: float = 0.0) -> float:
    """Return a component's volume over its free area. For a plate, that is half its thickness.

    In each copy, `joint_area` of the first solid's surface is covered by the other solids.
    """
    volume = sum(solid.volume * solid.surface.copies for solid in solids)
    area = sum(solid.surface.area * solid.surface.copies for solid in solids)
    return volume / (area - joint_area * solids[0].surface.copies)


def solid_of(model: FeModel, motions: list[Floats], count: int = 1) -> Solid:
    """Find a model's free surface. `motions` are its symmetries, and there are `count` of it."""
    elements = [element_boxes(block, model.points) for block in model.blocks]
    with_flaws = [boxes for boxes in elements if not boxes.block.surrounds]
    volume, section = measure_mesh(model, with_flaws)
    surface = free_surface(model, elements, motions)
    return Solid(
        model, with_flaws, replace(surface, copies=count * surface.copies), volume, section
    )


@dataclass(frozen=True)
class Component:
    """The voxels of a solid, or of its part in one region."""

    voxels: Voxels
    voxel_builder: VoxelBuilder
    locator: Locator

    @property
    def surface(self) -> FreeSurface:
        return self.voxel_builder.surface

    def box_at(self, point: Floats) -> Boxes | None:
        """A tiny box at a point of the solid, or None if there is no material."""
        found = self.locator.find(point)
        return found.box if found else None

    def voxel_of(self, box: Boxes) -> Voxels:
        return self.voxel_builder.voxels(box, self.voxel_builder.probe_axes(box))

    @property
    def volume(self) -> float:
        return float(self.voxels.volume.sum())


def first_boxes(solid: Solid, size: float | None) -> list[Boxes]:
    """The elements, cut to a common size."""
    dimension = solid.model.dimension
    count = _BASE_COUNT_OF_PLATE if solid.is_plate else _BASE_COUNT[dimension]
    size = size or (solid.section / count) ** (1 / dimension)
    return _cut_to_size(solid.model, solid.elements, size)


def voxelise(
    solid: Solid, pending: list[Boxes], cycle: Cycle, scale: float, tolerance: float
) -> Component:
    """Refine the `pending` boxes until the relative error in stress is within the tolerance.

    `scale` is the component's `body_scale`.
    """
    model = solid.model
    voxel_builder = VoxelBuilder(cycle, solid.surface, scale)
    reference = _reference_loads(cycle, pending)

    def refine(level: int, boxes: Boxes) -> tuple[list[Voxels], Boxes]:
        probes = voxel_builder.probe_axes(boxes)
        split = _too_coarse(probes, reference, voxel_builder.body_scale, tolerance, level)
        done = split.sum(axis=1) == 0
        finished = [voxel_builder.voxels(boxes[done], probes.of(done))] if done.any() else []
        return finished, boxes[~done].divide(_three_axes(1 + split[~done]))

    pieces: list[Voxels] = []
    for level in range(_MOST_ROUNDS + 1):
        outcomes = in_parallel(partial(refine, level), _chunks(pending))
        pieces += [voxels for finished, _ in outcomes for voxels in finished]
        pending = joined([finer for _, finer in outcomes])
        _check_count(model, sum(map(len, pieces)) + sum(map(len, pending)), "tolerance")
    return Component(join(pieces), voxel_builder, Locator(solid.elements, solid.surface.images))


def _chunks(groups: list[Boxes]) -> Iterator[Boxes]:
    for boxes in groups:
        if len(boxes):
            yield from (boxes[rows] for rows in even_slices(len(boxes), _CHUNK))


def _three_axes(counts: Floats | Ints) -> Ints:
    return np.pad(counts, ((0, 0), (0, 3 - counts.shape[1])), constant_values=1).astype(np.int64)


def measure_mesh(model: FeModel, elements: list[Boxes]) -> tuple[float, float]:
    """The mesh's volume, and the volume or cross-section that its voxels will share."""
    chunks = list(_chunks(elements))
    volume = np.concatenate([boxes.measure()[0] for boxes in chunks])
    if model.dimension == 2:  # the nodes may run round either way
        volume *= np.sign(volume.sum())
    if (volume <= 0).any():
        labels = np.concatenate([boxes.block.labels[boxes.element] for boxes in chunks])
        bad = np.unique(labels[volume <= 0]) & LABEL_MASK
        raise InputError(
            f"{model.name}: element {bad[0]} is inverted or flat ({len(bad)} in all); "
            "repair the mesh and solve again"
        )
    if model.dimension == 3:
        return float(volume.sum()), float(volume.sum())
    radius = np.concatenate([boxes.locate(axis_points(2)[:1])[1][:, 0, 0] for boxes in chunks])
    return float(volume.sum()), float((volume / (2 * np.pi * radius)).sum())


def _cut_to_size(model: FeModel, elements: list[Boxes], size: float) -> list[Boxes]:
    chunks = list(_chunks(elements))
    local = axis_points(model.dimension)
    # The slack keeps rounding in the units from changing a count.
    counts = [np.ceil(axis_lengths(b.locate(local)[1]) / size * (1 - 1e-6)) for b in chunks]
    _check_count(model, sum(count.prod(axis=1).sum() for count in counts), "size")
    return joined([boxes.divide(_three_axes(n)) for boxes, n in zip(chunks, counts, strict=True)])


def _check_count(model: FeModel, count: float, key: str) -> None:
    if count > MOST_VOXELS:
        raise InputError(
            f"{model.name}: this needs {count:,.0f} voxels or more, and the limit is "
            f"{MOST_VOXELS:,}; raise component.voxels.{key}, or model a sector"
        )


def _reference_loads(cycle: Cycle, groups: list[Boxes]) -> Floats:
    """Return the level of each load at which most of the risk lies.

    The risk rises steeply with stress, so this is the 8-norm (∫ σ⁸ dV / V)^(1/8).
    """

    def sums(boxes: Boxes) -> tuple[float, Floats]:
        natural, _ = boxes.locate(axis_points(boxes.type.dimension)[:1])
        loads = np.maximum(critical_states(cycle, boxes, natural).values[:, 0, _LOADS], 0)
        volume = np.abs(boxes.measure()[0])
        return volume.sum(), (volume[:, None] * loads**8).sum(axis=0)

    total, weighted = map(sum, zip(*in_parallel(sums, _chunks(groups)), strict=True))
    return np.maximum((weighted / total) ** (1 / 8), 1e-30)


def _too_coarse(
    probes: Probes, reference: Floats, body_scale: float, tolerance: float, level: int
) -> Flags:
    """Flag the axes along which each box must be halved.

    The error is that of linear interpolation at the box's centre, relative to the local stress. It
    is weighted by (stress / reference)⁴, so that lightly loaded material keeps large voxels.
    """
    error = np.abs(probes.curvature())
    loads = probes.values[:, :, _LOADS].max(axis=1)
    importance = np.clip(loads / reference, 0, 1).max(axis=1)[:, None] ** 4
    relative = error[:, :, _LOADS] / np.maximum(loads, reference)[:, None]
    stress = (relative if level < _DISCONTINUOUS_ROUNDS else relative[:, :, :2]).max(axis=2)
    # At the default tolerance the depth may be off by a tenth, or by 1/300 of the body's scale.
    depth_scale = 50 * (probes.values[:, :, DEPTH].min(axis=1) + body_scale / 30)
    worst = np.maximum(stress, error[:, :, DEPTH] / depth_scale[:, None])
    return (worst * importance > tolerance) & (level < _MOST_ROUNDS)
