"""The stress and the temperature at any point of the whole component, as a few fields."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from probfm.arrays import Flags, Floats, Ints
from probfm.fea.model import FeModel
from probfm.fea.point_search import SearchableMesh, interpolate, searchable
from probfm.fea.surface import FreeSurface
from probfm.fea.tensors import as_matrices, as_vectors
from probfm.low_rank import few_fields

_TEMPERATURE_TOLERANCE = 1e-5


class Steps(NamedTuple):
    """The factors on the fields at each load step, standstill included."""

    loads: Floats
    temperatures: Floats
    ends: Ints  # the step before which each kind of start ends


class PointValues(NamedTuple):
    tensors: Floats  # (points, stress fields, 6)
    temperatures: Floats  # (points, temperature fields)
    found: Flags  # within the material; any other point has the values of the nearest node
    element_size: Floats  # the shortest edge of the element there


@dataclass(frozen=True)
class Field:
    steps: Steps
    fields: int  # of stress: those of the load, and then any residual stress
    nodal: Floats  # (nodes, 6 × stress fields + temperature fields)
    points: Floats
    mesh: SearchableMesh
    surface: FreeSurface

    @cached_property
    def _nodes(self) -> KDTree:
        return KDTree(self.points)

    def at(self, points: Floats, or_nearest: bool = True) -> PointValues:
        """Without `or_nearest`, a point outside the material has zeros."""
        values, element, image = interpolate(self.mesh, self.nodal, points, None, self.fields)
        found = element >= 0
        values[~found] = 0.0
        if or_nearest and not found.all():
            values[~found] = self.nodal[self._nodes.query(points[~found])[1]]
        tensors = values[:, : 6 * self.fields].reshape(-1, self.fields, 6)
        moved = image > 0
        turn = self.mesh.images[image[moved], None, :3, :3]
        tensors[moved] = as_vectors(turn.swapaxes(2, 3) @ as_matrices(tensors[moved]) @ turn)
        sizes = np.where(found, self.mesh.sizes[element], self.mesh.sizes.min())
        return PointValues(tensors, values[:, 6 * self.fields :], found, sizes)

    def normal_stress(self, points: Floats, normals: Floats) -> Floats:
        """n·σ·n of each field, or NaN outside the material. `points` is (planes, …, 3)."""
        flat = points.reshape(-1, 3)
        values = interpolate(self.mesh, self.nodal, flat, normals, self.fields)[0]
        return values.reshape(*points.shape[:-1], self.fields)


def field_of(
    model: FeModel, surface: FreeSurface, ends: Ints, from_rest: Flags, with_residual: bool = False
) -> Field:
    """The model's steps are those of several kinds of start, which stop before their `ends`.

    Standstill is at the coldest temperature of its start. `with_residual` makes room for a residual
    stress even if the model has none.
    """
    nodes = len(model.points)
    load = model.stress if model.residual is None else model.stress - model.residual[:, None]
    stress, loads = few_fields(load.swapaxes(1, 2).reshape(6 * nodes, -1))
    columns = [stress.reshape(nodes, 6, -1).swapaxes(1, 2).reshape(nodes, -1)]
    if model.residual is not None or with_residual:
        columns.append(np.zeros((nodes, 6)) if model.residual is None else model.residual)
    fields = sum(column.shape[1] for column in columns) // 6

    rests = np.append(0, ends[:-1])[from_rest]
    known = np.zeros((nodes, model.steps)) if model.temperature is None else model.temperature
    coldest = np.minimum.reduceat(known, np.append(0, ends[:-1]), axis=1)[:, from_rest]
    known = np.insert(known, rests, coldest, axis=1)
    temperature, temperatures = few_fields(known, _TEMPERATURE_TOLERANCE)
    steps = Steps(np.insert(loads, rests, 0.0, axis=0), temperatures, ends + from_rest.cumsum())
    nodal = np.hstack([*columns, temperature])
    return Field(steps, fields, nodal, model.points, searchable(model, surface.images), surface)
