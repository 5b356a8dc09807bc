"""ANSYS's element types, by the numbers in their names, from its Element Reference."""

import re
from dataclasses import dataclass, field

from probfm.fea.readers.contents import Behaviour

_SHAPES = {
    "brick8": (5, 45, 65, 185, 225),
    "brick20": (95, 186, 226),
    "tet4": (285,),
    "tet10": (92, 98, 187, 227),
    "quad4": (13, 42, 182, 222),
    "quad8": (82, 183, 223),
    "tri6": (2,),
}
_WITHOUT_VOLUME = {
    "contact": (12, 26, 48, 49, 52, *range(171, 179)),
    "target": (169, 170),
    "spring": (7, 11, 14, 27, 37, 39, 40, 214, 250),
    "mass": (21, 71),
    "follower": (201,),
    "surface-effect": (19, 22, *range(151, 157), 159, 251, 252),
    "pretension": (179,),
    "constraint": (184,),
    "cohesive": (202, 203, 204, 205),
    "mesh-only": (0, 200),
}
_UNREAD = {
    "SOLID{}": (46, 64, 191),
    "SOLID{}, which is general axisymmetric": (272, 273),
    "PLANE{}, whose stress is the amplitude of a harmonic round the axis": (25, 83),
    "SHELL{}": (28, 41, 43, 51, 61, 63, 91, 93, 99, 143, 181, 208, 209, 281),
    "SOLSH{}": (190,),
    "BEAM{}": (3, 4, 23, 24, 44, 54, 188, 189),
    "LINK{}": (1, 8, 10, 180),
    "PIPE{}": (16, 17, 18, 20, 59, 60, 288, 289),
    "MATRIX{}, a superelement": (50,),
}
# By KEYOPT(3). 0 has unit thickness, 3 a thickness of its own, and 5 is generalized plane strain.
_BEHAVIOURS: dict[int, Behaviour] = {
    0: "plane_stress",
    1: "axisymmetric",
    2: "plane_strain",
    3: "plane_stress",
    5: "plane_strain",
    6: "twisted",
}
_PLANE13: dict[int, Behaviour] = {0: "plane_strain", 1: "axisymmetric", 2: "plane_stress"}


@dataclass
class AnsysType:
    number: int  # 186 for SOLID186
    options: dict[int, int] | None = field(default_factory=dict)  # KEYOPTs; None if not listed

    def option(self, key: int) -> int | None:
        return None if self.options is None else self.options.get(key, 0)

    @property
    def shape(self) -> str:
        """The name of its shape in `TYPES`, or "" if it is not read."""
        return "" if self._layered else _key_of(self.number, _SHAPES)

    @property
    def purpose(self) -> str:
        """Its purpose, such as "contact", if it has no volume; otherwise ""."""
        return _key_of(self.number, _WITHOUT_VOLUME)

    @property
    def name(self) -> str:
        """Its name in the message that refuses a type which is not read."""
        if self._layered:
            return f"layered SOLID{self.number}"
        return (_key_of(self.number, _UNREAD) or "ANSYS type {}").format(self.number)

    @property
    def behaviour(self) -> Behaviour | None:
        option = self.option(3)
        if option is None or not self.shape.startswith(("quad", "tri")):
            return None
        return (_PLANE13 if self.number == 13 else _BEHAVIOURS).get(option)

    @property
    def has_thickness(self) -> bool:
        """Whether its first real constant is its thickness."""
        return self.behaviour == "plane_stress" and self.option(3) == 3

    @property
    def _layered(self) -> bool:
        return self.number in (185, 186) and self.option(3) == 1


def type_number(name: str) -> int | None:
    """186 from 'SOLID186' or '186'."""
    found = re.fullmatch(r"[A-Za-z]*(\d{1,3})", name.strip())
    return int(found[1]) if found else None


def _key_of(number: int, table: dict[str, tuple[int, ...]]) -> str:
    return next((key for key, numbers in table.items() if number in numbers), "")
