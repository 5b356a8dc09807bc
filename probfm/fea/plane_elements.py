"""Tell plane-stress elements from axisymmetric ones by their stress, where a file does not say.

A plane-stress zone has no hoop stress. Two axisymmetric cases have none either, and must not be
mistaken for it. A shaft under pure axial load is told apart because it has no radial stress. The
line on which a disk's hoop stress changes sign is told apart because the hoop stress does not jump
there.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy  # its submodules are slow to import, and load on first use

from probfm.fea.mesh import UNKNOWN, Mesh
from probfm.numerics.arrays import Flags, Floats

_JUMP = 0.08  # the least jump of the hoop stress at a zone's border, over the in-plane stress
_RADIAL = 0.2  # the least radial stress of a zone, over its in-plane stress
_LOW = 0.1  # a floor on an element's in-plane stress, over the model's largest
_MOST_SETS = 200


class _Evidence(NamedTuple):
    """One set of conditions under which a zone counts as plane stress."""

    hoop: float  # the largest hoop stress that counts as none, over the in-plane stress
    nodes: float  # the share of an element's nodes that must have none
    one_sign: bool = False  # whether the hoop stress around the zone must have one sign
    enclosed: bool = False  # whether the zone must have rings on its inside and its outside


_CLEAR = _Evidence(0.02, 0.6)
_ROUGH = _Evidence(0.08, 0.6, one_sign=True)  # CalculiX's CPS4 leaves up to 6%
_NARROW = _Evidence(1e-3, 0.45, one_sign=True, enclosed=True)  # one row of nodes of its own


@dataclass
class PlaneElements:
    mesh: Mesh
    stress: Floats  # (rows, steps, 6)

    def __post_init__(self) -> None:
        sizes = np.abs(np.nan_to_num(self.stress)).max(axis=1)
        self.hoop = sizes[:, 2]
        self.radial = sizes[:, [0, 3]].max(axis=1)
        self.in_plane = np.maximum(self.radial, sizes[:, 1])
        has_stress = self.mesh.over_elements(np.logical_and, ~np.isnan(self.stress[:, 0, 0]))
        self.undecided = has_stress & (self.mesh.elements.behaviours == UNKNOWN)

    def whole_model(self) -> str | None:
        """'plane stress' or 'plane strain', if the chosen elements are all in that state."""
        chosen = self.mesh.elements.chosen
        if not self.undecided[chosen].all():
            return None
        if self._is_plane_stress(chosen, _ROUGH):
            return "plane stress"
        xx, yy, zz = self.stress[self.mesh.needed].reshape(-1, 6).T[:3]
        total = xx + yy
        size = np.abs(zz).max()
        poisson = total @ zz / (total @ total or 1.0)
        is_uneven = np.ptp(self.hoop[self.mesh.needed]) > _JUMP * size
        fits = np.abs(zz - poisson * total).max() < _CLEAR.hoop / 2 * size
        return "plane strain" if fits and is_uneven and 0.15 < poisson < 0.5 else None

    def in_plane_stress(self) -> Flags:
        """Flag the elements of every set or connected zone that is in plane stress."""
        found = np.zeros(len(self.undecided), dtype=bool)
        if not (self.hoop <= _ROUGH.hoop * self.in_plane.max()).any():
            return found
        for evidence in (_CLEAR, _ROUGH, _NARROW):
            for zone in self._zones(evidence):
                found |= zone & self._is_plane_stress(zone, evidence)
        for name, members in list(self.mesh.sets.items())[:_MOST_SETS]:
            zone = np.isin(self.mesh.elements.labels, members)
            if zone.any() and self.undecided[zone].all():
                found |= zone & self._is_plane_stress(zone, _CLEAR, name.startswith("type "))
        return found

    def _zones(self, evidence: _Evidence) -> list[Flags]:
        """Return the connected zones of elements that lack hoop stress at most of their nodes."""
        mesh = self.mesh
        scale = mesh.over_elements(np.maximum, self.in_plane).clip(_LOW * self.in_plane.max())
        no_hoop = np.zeros(len(self.hoop), dtype=bool)
        for block, of_block in mesh.by_block(np.where(self.undecided, scale, -1.0)):
            without = self.hoop[block.nodes] <= evidence.hoop * of_block[:, None]
            # Two nodes are an edge, which may lie on any line without hoop stress.
            least = max(evidence.nodes * without.shape[1], 2 if evidence.enclosed else 3)
            no_hoop[block.nodes[without & (without.sum(axis=1) >= least)[:, None]]] = True
        if not no_hoop.any():
            return []
        count = len(scale)
        elements = []
        rows = []
        for block, of_block in mesh.by_block(np.arange(count)):
            element, node = np.nonzero(no_hoop[block.nodes] & self.undecided[of_block, None])
            elements.append(of_block[element])
            rows.append(count + block.nodes[element, node])
        ends = (np.concatenate(elements), np.concatenate(rows))
        size = count + len(no_hoop)
        links = scipy.sparse.coo_array((np.ones(len(ends[0])), ends), shape=(size, size))
        zone_of = scipy.sparse.csgraph.connected_components(links, directed=False)[1][:count]
        return [zone_of == zone for zone in np.unique(zone_of[ends[0]])]

    def _is_plane_stress(self, zone: Flags, evidence: _Evidence, is_type: bool = False) -> bool:
        """Test one zone. An unloaded zone passes only if it is a whole type of element."""
        mesh = self.mesh
        rows = self.mesh.rows_of(zone)
        others = ~zone & (self.undecided | mesh.elements.chosen)
        beside = mesh.at_same_nodes(mesh.rows_of(others))
        inner = rows & ~beside
        border = mesh.at_same_nodes(rows & beside)
        if not inner.any() or not (is_type or self.radial[inner].any()):
            return False
        hoop = np.quantile(self.hoop[inner], 0.95)
        in_plane = self.in_plane[rows].max()
        if hoop > evidence.hoop * in_plane or self.radial[rows].max() <= _RADIAL * in_plane:
            return False
        if np.linalg.norm(self.hoop[inner]) > evidence.hoop * np.linalg.norm(self.radial[inner]):
            return False
        if not border.any():
            return not evidence.enclosed
        return self._jumps(border, hoop) and self._is_placed_as(evidence, inner, border)

    def _jumps(self, border: Flags, hoop_within: float) -> bool:
        mesh = self.mesh
        at_nodes = np.zeros((2, len(mesh.labels)))
        for highest, values in zip(at_nodes, (self.hoop, self.in_plane), strict=True):
            np.maximum.at(highest, mesh.node_of_row[border], values[border])
        outside, in_plane = np.median(at_nodes[:, np.unique(mesh.node_of_row[border])], axis=1)
        return bool(outside > max(_JUMP * in_plane, 4 * hoop_within))

    def _is_placed_as(self, evidence: _Evidence, inner: Flags, border: Flags) -> bool:
        hoop = np.nan_to_num(self.stress[border, :, 2])
        radius = self.mesh.points[:, 0]
        hoop = hoop[:, np.abs(hoop).sum(axis=0).argmax()]
        has_one_sign = abs(hoop.sum()) > 0.9 * np.abs(hoop).sum()
        around = radius[border]
        within = radius[inner]
        is_enclosed = around.min() < within.min() and within.max() < around.max()
        return (has_one_sign or not evidence.one_sign) and (is_enclosed or not evidence.enclosed)
