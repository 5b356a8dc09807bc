"""What a crack geometry has to provide, so that the rest of the crack model can grow it."""

from collections.abc import Callable
from typing import NamedTuple

from probfm.fracture.model import Centroids, Section, Solution
from probfm.numerics.arrays import Floats


class Geometry(NamedTuple):
    """One kind of crack. `probfm.fracture.geometry.catalogue` lists them all.

    `solution` and `centroids` are kernels of (a, c, ln(a/c), section), with lengths in metres. They
    serve one crack or a vector of cracks, so they choose with `where` and not with `if`.

    A new geometry starts from the built-in one that has its outline, and replaces what differs:

        GEOMETRY = surface.GEOMETRY._replace(name="my_crack", solution=solution, inlined=False)

    It then has the transitions of that outline, and becomes a built-in kind at the first of them.
    """

    name: str  # `crack.type` in a deck, and the crack's type in a result
    solution: Callable[[float, float, float, Section], Solution]  # K under a uniform stress
    centroids: Callable[[float, float, float, Section], Centroids]  # K under a linear stress
    # The weight function: from the nodes u = x/a and v = y/c to an array (tips, aspects, u, v).
    weights: Callable[[Floats, Floats], Floats]
    outline: int  # the built-in kind that cuts the same faces, whose transitions it follows
    origin: int  # where x and y are zero: the centre of an EMBEDDED, SURFACE or CORNER crack
    area_factor: float  # the crack's area over a c
    # Whether each tip runs along a free surface, where closure and toughness differ.
    tips_at_surface: tuple[bool, bool, bool, bool] = (False, False, False, False)
    spans_thickness: bool = False  # then a is the thickness, and only c grows
    spans_width: bool = False  # then c is the width, and only a grows
    inlined: bool = False  # copy `solution` into the integrator: faster, but slower to compile


# A factor on each tip's K that the section does not account for, from the kind of crack, a and c.
Correction = Callable[[int, Floats, Floats], Floats]
