"""The semi-axes of the crack that a deck describes."""

import math

from probfm.fracture.geometry.catalogue import GEOMETRIES, TYPE_NAMES
from probfm.fracture.model import THROUGH, Crack
from probfm.inspection.flaws import semi_axes
from probfm.io.deck.crack import CrackSize


def initial_crack(size: CrackSize, thickness: float) -> Crack:
    """The crack of a deck's `crack` section, in a plate of this thickness.

    A crack that is given by its area A, or by the diameter d = √(4A/π), covers the share s of a
    whole ellipse: 1 if it is embedded, ½ at a surface and ¼ at a corner. That ellipse has the area
    of a circle of the diameter d / √s. A through crack spans the thickness.
    """
    kind = TYPE_NAMES.index(size.type)
    aspect_ratio = size.aspect_ratio or 1.0
    if size.a is None:
        diameter = size.diameter or math.sqrt(4 * (size.area or 0) / math.pi)
        share_of_ellipse = GEOMETRIES[kind].area_factor / math.pi
        return Crack(kind, *semi_axes(diameter / math.sqrt(share_of_ellipse), aspect_ratio))
    if size.outline == THROUGH and thickness < math.inf:
        return Crack(kind, thickness, size.a)
    return Crack(kind, size.a, size.a / aspect_ratio)
