"""Merge the copies of a point: those on the seams of pieces, and those of discontinuous output.

Points that coincide within one piece of an ordinary mesh belong to bodies that touch, and are kept.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from probfm.fea.readers.grids.arrays import peak
from probfm.fea.readers.grids.overlay import Overlay
from probfm.fea.readers.grids.pieces import Group
from probfm.fea.readers.grids.places import classes, places_of
from probfm.numerics.arrays import Floats, Ints

Field = Callable[[], Floats]  # at the points of the whole

_ROUNDING = 1e-5  # of the peak, within which two copies have the same value


@dataclass(frozen=True)
class Seams:
    originals: Ints  # for each point, the first of its copies
    is_discontinuous: bool  # whether each cell had points of its own
    touching: int  # how many places keep several points

    @property
    def copies(self) -> Ints:
        return np.flatnonzero(self.originals != np.arange(len(self.originals)))

    def differ(self, fields: Sequence[Field]) -> bool:
        """Whether copies of a point have different values."""
        copies = self.copies
        for values in (field() for field in fields if len(copies)):
            copied = values[copies]
            original = values[self.originals[copies]]
            if not np.allclose(copied, original, 0, _ROUNDING * peak(values), equal_nan=True):
                return True
        return False


def seams_of(
    overlay: Overlay, groups: Sequence[Group], numbers: Floats | None, fields: Sequence[Field]
) -> Seams:
    """Find the copies of each point. `numbers` are the solver's node numbers, if it wrote them."""
    points = overlay.whole.points
    uses = np.zeros(len(points), dtype=np.int64)
    for group in groups:
        nodes = np.sort(group.nodes, axis=1)  # a collapsed cell counts once
        uses += np.bincount(nodes[np.diff(nodes, axis=1, prepend=-1) > 0], minlength=len(points))
    used = np.flatnonzero(uses)
    originals = np.arange(len(points))
    if not len(used):
        return Seams(originals, is_discontinuous=False, touching=0)
    places = places_of(points[used])
    if places.max() + 1 == len(used):
        return Seams(originals, is_discontinuous=False, touching=0)
    is_discontinuous = bool(uses.max() == 1) and sum(len(group.cells) for group in groups) > 1
    if numbers is not None and np.isfinite(numbers[used]).all():
        nodes = classes(places, numbers[used, 0].astype(np.int64))
        if is_discontinuous and nodes.max() + 1 == len(used):  # they number the copies
            nodes = places
    elif is_discontinuous:
        nodes = places
    else:
        nodes = _across_parts(places, overlay.part_of(used), used, fields)
    firsts = np.unique(nodes, return_index=True)[1]
    originals[used] = used[firsts[nodes]]
    return Seams(originals, is_discontinuous, int((np.bincount(places[firsts]) > 1).sum()))


def _across_parts(places: Ints, parts: Ints, used: Ints, fields: Sequence[Field]) -> Ints:
    """Merge points across parts. If a part has two at one place, they are matched by value."""
    is_double = np.isin(places, places[_ranks(classes(places, parts)) > 0])
    sides = places
    for values in (field() for field in fields if is_double.any() and parts.any()):
        scale = _ROUNDING * peak(values) or 1.0
        levels = np.nan_to_num(values[used] * is_double[:, None] / scale, posinf=0, neginf=0)
        sides = classes(sides, *np.rint(levels).astype(np.int64).T)
    return classes(sides, _ranks(classes(sides, parts)))


def _ranks(keys: Ints) -> Ints:
    """How many equal keys come before each."""
    order = np.argsort(keys, kind="stable")
    ranks = np.empty_like(keys)
    ranks[order] = np.arange(len(keys)) - np.searchsorted(keys[order], keys[order])
    return ranks
