"""The size and shape of a flaw."""

from typing import TypeVar

from probfm.numerics.arrays import Floats

Size = TypeVar("Size", float, Floats)


def semi_axes(diameter: Size, aspect_ratio: Size) -> tuple[Size, Size]:
    """The semi-axes of the ellipse that has the area of a circle of diameter d.

        a = (d / 2) √(a/c),  c = (d / 2) / √(a/c)

    a/c is the aspect ratio.
    """
    root = aspect_ratio**0.5
    return 0.5 * diameter * root, 0.5 * diameter / root
