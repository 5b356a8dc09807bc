"""What the name of an Abaqus or CalculiX element type stands for."""

import re
from typing import NamedTuple

from probfm.fea.readers.contents import Behaviour

_SOLID = {4: "tet", 5: "pyramid", 6: "wedge", 8: "brick", 10: "tet", 15: "wedge", 20: "brick"}
_FLAT = {3: "tri", 4: "quad", 6: "tri", 8: "quad"}
# A mesh for heat transfer (DC, DCC) or for coupled fields (Q) has the nodes of its stress twin.
_FAMILIES: dict[str, Behaviour | None] = {
    "C3D": None,
    "DC3D": None,
    "DCC3D": None,
    "Q3D": None,
    "CAX": "axisymmetric",
    "DCAX": "axisymmetric",
    "DCCAX": "axisymmetric",
    "CGAX": "twisted",
    "CPS": "plane_stress",
    "DC2D": "plane_stress",
    "DCC2D": "plane_stress",
    "CPE": "plane_strain",
    "CPEG": "plane_strain",
}
_NAME = re.compile(rf"({'|'.join(_FAMILIES)})(\d+)([A-Z]*)")
# Springs, dashpots and masses; connectors, joints, gaps and contact; couplings; surface and rigid
# elements; and CalculiX's fluid network.
_NO_VOLUME = re.compile(
    r"SPRING[12A]|DASHPOT[12A]|MASS|ROTARYI|HEATCAP"
    r"|CONN[23]D2|JOINT(?:C|[23]D)|D?GAP[A-Z]*|(?:ITS|ITT|ISL|IRS|INTER)\w+"
    r"|DCOUP[23]D|SFM\w+|RB?[23]D\d|RAX2|D"
)


class Kind(NamedTuple):
    shape: str  # as in `TYPES`, or the solver's own name for a type that is not read
    nodes: int = 0  # how many are used
    spare: int = 0  # how many more there may be, in the middles of faces and of the element
    behaviour: Behaviour | None = None


def kind_of(name: str) -> Kind:
    found = _NAME.fullmatch(name)
    if not found:
        return Kind(name)
    behaviour = _FAMILIES[found[1]]
    nodes = int(found[2])
    shapes = _FLAT if behaviour else _SOLID
    if not behaviour and nodes == 27:
        return Kind("brick20", 20, spare=7)
    if not behaviour and nodes == 15 and found[3].startswith("V"):
        return Kind("wedge15", 15, spare=3)
    if nodes not in shapes:
        return Kind(name)
    return Kind(f"{shapes[nodes]}{nodes}", nodes, behaviour=behaviour)


def has_volume(name: str) -> bool:
    """Shells, membranes, beams and trusses are material too, though they are not read."""
    return not _NO_VOLUME.fullmatch(name)
