"""The stress and the temperature at any point of the whole component, for every load step.

A long mission is made of few independent stress fields, such as one for the speed and some thermal
ones. The stress at step t is stored as σ(x, t) = Σₖ fₖ(t) σₖ(x), and the temperature likewise.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy  # its submodules are slow to import, and load on first use

from probfm.fea.model import FeModel
from probfm.fea.point_search import SearchableMesh, interpolate, normal_stresses, searchable
from probfm.fea.polynomials import in_fours
from probfm.fea.surface import FreeSurface
from probfm.fea.tensors import as_matrices, as_vectors
from probfm.numerics.arrays import Flags, Floats, Ints
from probfm.numerics.low_rank import few_fields

_TEMPERATURE_TOLERANCE = 1e-5


class Steps(NamedTuple):
    """The factors fₖ(t) on the stress and temperature fields at each step, standstill included."""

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
    # A row for each node: its stresses as (groups of four fields, 6 components, 4), so that one
    # vector instruction handles four fields, and then its temperature fields.
    nodal: Floats
    points: Floats
    mesh: SearchableMesh
    surface: FreeSurface

    @cached_property
    def _nodes(self) -> "scipy.spatial.KDTree":
        return scipy.spatial.KDTree(self.points)

    @property
    def _groups_of_four(self) -> int:
        return -(-self.fields // 4)

    def tensors(self, rows: Floats) -> Floats:
        """Unpack rows that are laid out like `nodal` into (rows, stress fields, 6)."""
        field = np.arange(self.fields)[:, None]
        return rows.take(24 * (field // 4) + field % 4 + 4 * np.arange(6), axis=1)

    def at(self, points: Floats, or_nearest: bool = True) -> PointValues:
        """Interpolate at points. Outside the material, take the nearest node's values or else
        zeros.
        """
        values, element, image = interpolate(self.mesh, self.nodal, points)
        found = element >= 0
        if not found.all():
            values[~found] = self.nodal[self._nodes.query(points[~found])[1]] if or_nearest else 0.0
        tensors = self.tensors(values)
        moved = image > 0
        turn = self.mesh.images[image[moved], None, :3, :3]
        tensors[moved] = as_vectors(turn.swapaxes(2, 3) @ as_matrices(tensors[moved]) @ turn)
        temperatures = values[:, 24 * self._groups_of_four :][:, : self.steps.temperatures.shape[1]]
        return PointValues(tensors, temperatures, found, self._sizes(element))

    def element_size(self, points: Floats) -> Floats:
        """Return the shortest edge of the element at each point."""
        return self._sizes(interpolate(self.mesh, np.empty((0, 0)), points)[1])

    def _sizes(self, element: Ints) -> Floats:
        return np.where(element >= 0, self.mesh.sizes[element], self.mesh.sizes.min())

    def normal_stress(self, points: Floats, normals: Floats) -> Floats:
        """Return n·σₖ·n for each field, or NaN outside the material. `points` is (planes, …, 3)."""
        return self.normal_stress_in_fours(points, normals)[..., : self.fields]

    def normal_stress_in_fours(self, points: Floats, normals: Floats) -> Floats:
        """Return `normal_stress` with empty fields added to make a multiple of four."""
        return normal_stresses(self.mesh, self.nodal, self._groups_of_four, points, normals)


def field_of(
    model: FeModel, surface: FreeSurface, ends: Ints, from_rest: Flags, with_residual: bool = False
) -> Field:
    """Decompose a model's load steps into independent fields.

    The steps are those of one or more kinds of start, and `ends` has the step after the last of
    each. A start that is `from_rest` gets a step of standstill, at its coldest temperature.
    `with_residual` adds a field for a residual stress even if the model has none.
    """
    nodes = len(model.points)
    load = model.stress if model.residual is None else model.stress - model.residual[:, None]
    stress, loads = few_fields(load.swapaxes(1, 2).reshape(6 * nodes, -1))
    stress = stress.reshape(nodes, 6, -1)
    if model.residual is not None or with_residual:
        stress = np.dstack(
            [stress, np.zeros((nodes, 6)) if model.residual is None else model.residual]
        )
    by_fours = in_fours(stress).reshape(nodes, 6, -1, 4).swapaxes(1, 2).reshape(nodes, -1)

    rests = np.append(0, ends[:-1])[from_rest]
    known = np.zeros((nodes, model.steps)) if model.temperature is None else model.temperature
    coldest = np.minimum.reduceat(known, np.append(0, ends[:-1]), axis=1)[:, from_rest]
    known = np.insert(known, rests, coldest, axis=1)
    temperature, temperatures = few_fields(known, _TEMPERATURE_TOLERANCE)
    steps = Steps(np.insert(loads, rests, 0.0, axis=0), temperatures, ends + from_rest.cumsum())
    nodal = np.hstack([by_fours, in_fours(temperature)])
    mesh = searchable(model, surface.images)
    return Field(
        steps=steps,
        fields=stress.shape[2],
        nodal=nodal,
        points=model.points,
        mesh=mesh,
        surface=surface,
    )
