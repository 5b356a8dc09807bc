"""The cracks, and the bodies that hold them."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from cracked.elements import Floats
from cracked.mesh import graded


@dataclass(frozen=True)
class Crack:
    """An ellipse with the semi-axis `a` along x and `c` along y, centred at `x` and `y`."""

    kind: Literal["embedded", "surface", "corner"]
    a: float
    c: float
    x: float = 0.0
    y: float = 0.0

    def speed(self, angle: Floats) -> Floats:
        """The front's length per radian of the parametric angle."""
        return np.hypot(self.a * np.sin(angle), self.c * np.cos(angle))

    def normal(self, angle: Floats) -> Floats:
        outward = np.stack([self.c * np.cos(angle), self.a * np.sin(angle)], axis=-1)
        return outward / self.speed(angle)[..., None]

    def point(self, angle: Floats, ahead: Floats | float = 0.0) -> Floats:
        """The point `ahead` of the front. The parametric angle runs from x towards y."""
        front = np.stack([self.x + self.a * np.cos(angle), self.y + self.c * np.sin(angle)], -1)
        return front + np.asarray(ahead)[..., None] * self.normal(angle)

    def level(self, points: Floats) -> Floats:
        """Less than 1 within the ellipse and more outside it."""
        return np.hypot((points[..., 0] - self.x) / self.a, (points[..., 1] - self.y) / self.c)


@dataclass(frozen=True)
class Block:
    """A rectangular bar with free faces, which reaches `height` on each side of the crack."""

    thickness: float
    width: float
    height: float

    def levels(self, start: float, growth: float, crack: Crack) -> Floats:
        """The layers' heights from `start` to the end of the body."""
        return graded(start, self.height, growth * start, growth)

    def place(self, points: Floats, crack: Crack) -> Floats:
        """Where the points of an extruded section lie in the body."""
        return points


@dataclass(frozen=True)
class HoledPlate:
    """A square plate with a central hole. The section is one of its two ligaments.

    `radial` is the section's axis that runs from the bore: 0 for x or 1 for y.
    """

    radius: float
    ligament: float
    gauge: float
    radial: int = 0

    @property
    def thickness(self) -> float:
        return self.gauge if self.radial else self.ligament

    @property
    def width(self) -> float:
        return self.ligament if self.radial else self.gauge

    @property
    def height(self) -> float:
        return self.radius + self.ligament

    def levels(self, start: float, growth: float, crack: Crack) -> Floats:
        """Arc lengths around the hole, with a layer ending at each corner of the plate."""
        eighth = self._arm(crack) * math.pi / 4
        near = graded(start, eighth, growth * start, growth, growth * eighth * 0.45)
        far = np.linspace(eighth, 4 * eighth, 3 * math.ceil(1.6 / growth) + 1)
        return np.concatenate([near, far[1:]])

    def place(self, points: Floats, crack: Crack) -> Floats:
        return self.wrap(points, self._arm(crack))

    def wrap(self, points: Floats, arm: float) -> Floats:
        """Turn an extruded section about the hole, taking z as arc length at the radius `arm`."""
        depth = points[..., self.radial]
        angle = points[..., 2] / arm
        edge = self.height / np.maximum(np.abs(np.cos(angle)), np.abs(np.sin(angle)))
        radius = self.radius + depth + (depth / self.ligament) ** 2 * (edge - self.height)
        placed = points.copy()
        placed[..., self.radial] = radius * np.cos(angle) - self.radius
        placed[..., 2] = radius * np.sin(angle)
        return placed

    def _arm(self, crack: Crack) -> float:
        return self.radius + (crack.y if self.radial else crack.a / 2)


Body = Block | HoledPlate
