"""The nearest of a set of points."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from probfm.arrays import Floats, Ints


@dataclass(frozen=True)
class Neighbours:
    points: Floats

    @cached_property
    def tree(self) -> Any:
        from scipy.spatial import KDTree  # slow to import, and seldom needed

        return KDTree(self.points)

    def nearest(self, targets: Floats) -> Ints:
        return self.tree.query(targets)[1]
