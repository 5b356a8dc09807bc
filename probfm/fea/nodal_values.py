"""Put the fields of a file on the rows of a mesh, without averaging between its groups."""

import zlib
from dataclasses import dataclass, field

import numpy as np

from probfm.errors import InputError
from probfm.fea.averaging_regions import regions_of_elements
from probfm.fea.critical import step_peaks
from probfm.fea.mesh import PLANE_STRESS, Mesh
from probfm.fea.model import LABEL_BITS, LABEL_MASK
from probfm.fea.readers.contents import COMPONENTS, Nodal
from probfm.numerics.arrays import Flags, Floats, Ints

_SAME = 1e-3  # of the largest value: two values of one node that differ by less are one
_HOOP = 2
_OUT_OF_PLANE = [4, 5]


@dataclass
class NodalValues:
    mesh: Mesh
    warnings: dict[str, str] = field(default_factory=dict)  # one of each kind
    # Of element-nodal stress: the largest principal stress that any element has at each row.
    unaveraged: Floats | None = None
    _regions: dict[int, Ints] = field(default_factory=dict)

    def of(self, given: Nodal, what: str, columns: int) -> Floats:
        """Return a field at the mesh's rows, and refuse it if a row that is needed has no value.

        Other rows without a value get NaN. If the file has no values at mid-side nodes, each takes
        the mean of its edge's corners.
        """
        mesh = self.mesh
        values = self._at_rows(given, what)
        if what == "stress":
            self._complete_tensor(given, values)
        elif what == "coordinates" and values.shape[1] == 2:
            values = np.pad(values, ((0, 0), (0, 1)))
        if values.shape[1] != columns:
            raise InputError(
                f"{given.where}: the {what} has {values.shape[1]} components; choose another field"
            )
        middles = mesh.middles[:, 0]
        empty = np.asarray(np.isnan(values[middles]).all(axis=1))
        if not given.sparse or not empty[mesh.needed[middles]].all():
            # A few that are missing are a sign of damage.
            empty &= mesh.labels[mesh.node_of_row[middles]] < 0
        middle, first, second = mesh.middles[empty].T
        values[middle] = (values[first] + values[second]) / 2
        finite = (np.abs(values) < 1e30).all(axis=1)
        bad = np.unique(mesh.labels[mesh.node_of_row[mesh.needed & ~finite]])
        if len(bad):
            raise InputError(
                f"{given.where}: no finite {what} for node {bad[bad > 0][0] & LABEL_MASK} "
                f"({len(bad):,} in all); check that the job converged and that the file is whole "
                "and of this mesh, or choose the elements that it covers with fe.element_sets"
            )
        values[~finite] = np.nan
        return values

    def unused(self, given: Nodal) -> int:
        """Count the nodes of a field that are not in the mesh."""
        nodes, values = given.load()
        listed = nodes[~np.isnan(values).all(axis=1)] & LABEL_MASK
        return len(np.setdiff1d(listed, self.mesh.labels & LABEL_MASK))

    def regions(self, given: Nodal) -> Ints:
        """Return, for each element, the region within which the solver has averaged this field."""
        mesh = self.mesh
        regions = given.regions() if given.regions else np.zeros(1, np.int64)
        if (regions == regions[0]).all():
            return np.full(len(mesh.elements.labels), regions[0])
        if given.elements:
            order = mesh.elements.labels.argsort()
            found = np.zeros_like(mesh.elements.labels)
            element, used = _places(mesh.elements.labels[order], given.elements())
            found[order[element[used]]] = regions[used]
            return found
        labels, values = given.load()
        key = zlib.crc32(np.concatenate([labels, regions]).tobytes())
        if key not in self._regions:
            nodes, used = _places(mesh.labels, labels)
            levels = np.full((regions.max() + 1, len(mesh.labels)), np.nan)
            np.fmax.at(levels, (regions[used], nodes[used]), np.fmax.reduce(values[used], axis=1))
            self._regions[key] = regions_of_elements(mesh, levels, list(given.region_sets))
        return self._regions[key]

    def _at_rows(self, given: Nodal, what: str) -> Floats:
        mesh = self.mesh
        labels, values = given.load()
        if given.elements:
            return self._from_elements(labels, given.elements(), values, what)
        if not given.regions and np.array_equal(labels, mesh.labels):
            return np.asarray(values, dtype=float)[mesh.node_of_row]
        nodes, used = _places(mesh.labels, labels)
        keys = nodes
        wanted = mesh.node_of_row
        if given.regions:
            keys = nodes + len(mesh.labels) * given.regions()
            wanted = wanted.copy()
            for block, region in mesh.by_block(self.regions(given)):
                wanted[block.nodes] = (
                    mesh.node_of_row[block.nodes] + len(mesh.labels) * region[:, None]
                )
        keys, first, place = np.unique(keys[used], return_index=True, return_inverse=True)
        values = values[used]
        if len(keys) == len(place):
            found = values[first]
        elif given.repeats or given.regions:
            found = self._of_repeats(given, what, place, values)
        else:
            node = labels[used][first[np.bincount(place).argmax()]] & LABEL_MASK
            raise InputError(
                f"{given.where}: node {node} has its {what} twice; write the file again"
            )
        row, is_given = _places(keys, wanted, exactly=True)
        out = np.full((len(wanted), values.shape[1]), np.nan)
        out[is_given] = found[row[is_given]]
        return out

    def _of_repeats(self, given: Nodal, what: str, place: Ints, values: Floats) -> Floats:
        """Take the worst of a node's values, if the file does not say whose each one is."""
        low, high = np.full((2, place.max() + 1, values.shape[1]), np.nan)
        np.fmin.at(low, place, values)
        np.fmax.at(high, place, values)
        differing = (high - low > _SAME * np.abs(np.nan_to_num(values)).max()).any(axis=1)
        if differing.any():
            self.warnings[f"repeated {what}"] = (
                f"{given.where}: {differing.sum():,} nodes have several values of the {what}, and "
                "the file does not say to which elements each belongs. The highest are taken."
            )
        if what == "stress":
            high[:, 3:] = np.where(-low[:, 3:] > high[:, 3:], low[:, 3:], high[:, 3:])
        return high

    def _from_elements(self, labels: Ints, elements: Ints, values: Floats, what: str) -> Floats:
        """Average element-nodal values at each row, over the elements of that row's group."""
        mesh = self.mesh
        order = self.mesh.elements.labels.argsort()
        nodes, is_node = _places(mesh.labels, labels)
        element, is_element = _places(mesh.elements.labels[order], elements)
        count = mesh.group_of_row.max() + 1
        keys = nodes * count + mesh.elements.groups[order[element]]
        rows, used = _places(mesh.node_of_row * count + mesh.group_of_row, keys, exactly=True)
        used &= is_node & is_element
        rows = rows[used]
        values = values[used]
        out = np.full((len(mesh.node_of_row), values.shape[1]), np.nan)
        for column, component in zip(out.T, values.T, strict=True):
            known = ~np.isnan(component)
            counts = np.bincount(rows[known], minlength=len(out))
            sums = np.bincount(rows[known], component[known], len(out))
            np.divide(sums, counts, out=column, where=counts > 0)
        if what == "stress":
            if self.unaveraged is None:
                self.unaveraged = np.full(len(out), -np.inf)
            np.maximum.at(self.unaveraged, rows, step_peaks(np.nan_to_num(values)[:, None])[:, 0])
        return out

    def _complete_tensor(self, given: Nodal, stress: Floats) -> None:
        """Fill in the components that are zero in two dimensions, and refuse any other gap."""
        mesh = self.mesh
        missing = np.isnan(stress)
        if mesh.is_planar:
            implied = np.zeros_like(missing)
            implied[:, _OUT_OF_PLANE] = True
            implied[:, _HOOP] = mesh.rows_of(mesh.elements.behaviours == PLANE_STRESS)
            implied &= missing & ~missing.all(axis=1, keepdims=True)
            stress[implied] = 0.0
            missing[implied] = False
        absent = np.asarray(missing[mesh.needed].all(axis=0))
        if absent.any() and not absent.all():
            raise lacking(given, absent)


def lacking(given: Nodal, absent: Flags) -> InputError:
    names = ", ".join(name for name, gone in zip(COMPONENTS, absent, strict=True) if gone)
    return InputError(f"{given.where}: the stress lacks the components {names}; write all of them")


def _places(known: Ints, labels: Ints, exactly: bool = False) -> tuple[Ints, Flags]:
    """Return the index of each label among the sorted `known` ones, and whether it is there.

    Unless `exactly` is set, labels match even if only one side names an instance of an assembly.
    """
    if not len(known):
        return np.zeros(len(labels), dtype=np.int64), np.zeros(len(labels), dtype=bool)
    if not exactly:
        first = known[known.searchsorted(0)] >> LABEL_BITS
        last = known[-1] >> LABEL_BITS
        if not last:
            labels = labels & LABEL_MASK
        elif first == last and not (labels >> LABEL_BITS).any():
            labels = labels + (last << LABEL_BITS)
    places = np.searchsorted(known, labels).clip(max=len(known) - 1)
    return places, known[places] == labels
