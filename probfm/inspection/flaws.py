"""The size and shape of a flaw."""

from typing import TypeVar

from probfm.numerics.arrays import Floats

Size = TypeVar("Size", float, Floats)


def semi_axes(diameter: Size, aspect_ratio: Size) -> tuple[Size, Size]:
    """The semi-axes a and c of the ellipse with the area of a circle of the given diameter."""
    root = aspect_ratio**0.5
    return 0.5 * diameter * root, 0.5 * diameter / root
