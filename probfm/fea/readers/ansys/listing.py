"""The text of ANSYS's NLIST, ELIST, ETLIST, RLIST, PRNSOL and PRESOL, in one file or in several."""

import re
from pathlib import Path

import numpy as np

from probfm.errors import InputError
from probfm.fea.readers.ansys.element_types import AnsysType, type_number
from probfm.fea.readers.ansys.elements import elements_of
from probfm.fea.readers.ansys.listed_steps import Table, steps_of
from probfm.fea.readers.ansys.result import UNCONVERGED
from probfm.fea.readers.ansys.text_model import TextModel
from probfm.fea.readers.contents import Contents, Request, nodal, whole_lines
from probfm.fea.readers.listed import Pages
from probfm.text import decode

_STRESS = ("SX", "SY", "SZ", "SXY", "SYZ", "SXZ")
_TEMPERATURES = ("BFETEMP", "TEMP")
_ATTRIBUTES = ("ELEM", "MAT", "TYP", "REL", "ESY", "SEC")
# Values touch where one is negative. Fortran drops the E before an exponent of three digits.
_VALUE = r"[-+]?\d*\.\d*(?:[Ee][-+]?\d{2,3}(?![.\d])|[Ee][-+]?\d\d|[-+]\d{3}(?![.\d]))?|NaN"
_ROW = re.compile(rf"\s*(\d{{1,9}})((?:(?:\s+|(?=-))(?>{_VALUE}))+)\s*")
_TARGET_SHAPE = re.compile(r" (?:LINE|PARA|C?ARC|CIRC|TRI[A6]|QUA[D8]|CYLI|CONE|SPHE|PILO|POIN)\b")
_NODES = "nodes"
_ELEMENTS = "elements"
_RESULTS = "results"
_REALS = "real constants"
_CONTINUED = 20  # the indent of a line that only adds nodes to an element


class _Listing:
    def __init__(self, file: str, planar: bool) -> None:
        self.contents = Contents(file, "ANSYS listing")
        self.model = TextModel(planar)
        self.nodes: list[list[float]] = []
        self.elements: list[list[int]] = []
        self.tables: dict[object, Table] = {}
        self.section = ""
        self.attributes = len(_ATTRIBUTES)
        self.type: AnsysType | None = None  # that whose options follow
        self.real = 0  # the set whose constants follow
        self.commands = self.stress_commands = 0
        self.step: tuple[object, ...] = ()
        self.names: tuple[str, ...] = ()
        self.material = ""
        self.element: int | None = None
        self.skipping = False  # the rows of an element that is no solid

    def error(self, line: int, problem: str) -> InputError:
        return InputError(f"{self.contents.file}:{line}: {problem}")

    def heading(self, number: int, line: str) -> None:
        words = line.split()
        if "SELECTED NODES" in line:
            self.section = _NODES
            if re.search(r"DSYS=\s*[1-9]", line):
                raise self.error(number, "the nodes are not Cartesian; list them after DSYS,0")
        elif "SELECTED ELEMENTS" in line:
            self.section = _ELEMENTS
        elif words[:2] == ["ELEM", "MAT"]:
            self.section = _ELEMENTS
            self.attributes = sum(word in _ATTRIBUTES for word in words)
        elif self.definition(line) or self.result_heading(number, line):
            return
        elif self.section == _ELEMENTS and sum(map(str.isdecimal, words)) > self.attributes:
            raise self.error(number, "cannot read this row; list it again")
        elif words[:3] == ["NODE", "X", "Y"] and "SX" not in words:
            self.section = _NODES
        elif words[0] == "NODE" and all(re.fullmatch(r"[A-Z]\w*", word) for word in words):
            self.section = _RESULTS
            self.names = tuple(words[1:])

    def definition(self, line: str) -> bool:
        """Whether the line is ETLIST's or RLIST's."""
        definitions = self.model.definitions
        if found := re.match(r"\s*ELEMENT TYPE\s+(\d+) IS [A-Z]+(\d+)", line):
            self.section = ""
            self.type = AnsysType(int(found[2]), options=None)
            definitions.types[int(found[1])] = self.type
        elif self.type and (found := re.match(r"\s*KEYOPT\(\s*(\d+)-\s*\d+\)=([-\d\s]*)", line)):
            options = enumerate(map(int, re.findall(r"-?\d+", found[2])), start=int(found[1]))
            self.type.options = (self.type.options or {}) | dict(options)
        elif found := re.match(r"\s*REAL CONSTANT SET\s+(\d+)\s+ITEMS\s+(\d+)", line):
            self.section = _REALS if found[2] == "1" else ""
            self.real = int(found[1])
        elif self.section == _REALS and (found := re.match(rf"\s*({_VALUE})(?<=[\d.]{{2}})", line)):
            self.section = ""
            definitions.thickness[self.real] = _number(found[1])
        return bool(found)

    def result_heading(self, number: int, line: str) -> bool:
        """Whether the line is PRNSOL's or PRESOL's."""
        if found := re.match(r"\s*PRINT (\S+)\s.*(?:NODAL|ELEMENT) SOLUTION", line):
            self.commands += 1
            self.stress_commands += found[1] == "S"
            self.section, self.step = _RESULTS, (self.stress_commands,)
            self.names = {"S": _STRESS, "BFE": ("BFETEMP",)}.get(found[1], (found[1],))
            self.material = ""
            self.element = None
            self.skipping = False
        elif found := re.search(r"LOAD STEP=\s*(\d+)\s+SUBSTEP=\s*(\d+)", line):
            self.section = _RESULTS
            self.step = found.groups()
            if int(found[2]) == UNCONVERGED:
                raise self.error(number, "this substep did not converge; list one that did")
        elif found := re.search(r"\b(?:FREQ|[RI]FRQ|FACT)=|\bIMAGINARY (?:PART|RESULT)", line):
            raise self.error(
                number,
                "this is a vibration mode, a buckling mode or a harmonic response; list a static "
                "or transient step",
            )
        elif found := re.match(r"\s*TIME=\s*(\S+)\s+LOAD CASE=\s*(\d+)", line):
            self.step = (*self.step[:2], *found.groups())
        elif found := re.search(r"RESULTS ARE FOR MATERIAL\s*(\d+)", line):
            self.material = f"material {found[1]}"
        elif found := re.match(r"\s*ELEMENT=\s*(\d+)\s+(\w+)", line):
            self.element = int(found[1])
            kind = type_number(found[2])
            self.skipping = kind is not None and not AnsysType(kind).shape
            if kind is not None:
                self.model.type_numbers[self.element] = kind
        elif found := re.search(r"VALUES ARE IN (?!GLOBAL)", line):
            self.contents.local_stress = f"{self.contents.file}:{number} names another system"
        elif found := re.search(r"PowerGraphics Is Currently Enabled", line):
            self.model.power_graphics = True
        return bool(found)

    def element_row(self, number: int, line: str) -> None:
        line = _TARGET_SHAPE.sub("", line)
        if not re.fullmatch(r"(\s*\d{1,9}\b)+\s*", line):
            raise self.error(number, "cannot read this row; list it again")
        numbers = list(map(int, line.split()))
        if line[:_CONTINUED].isspace() and self.elements:
            self.elements[-1] += numbers
            return
        if len(numbers) <= self.attributes:
            raise self.error(number, "this element has no nodes; list it again")
        label, material, kind, real, _, section = [*numbers[: self.attributes], 0, 0, 0, 0][:6]
        self.elements.append([label, material, kind, real, section, *numbers[self.attributes :]])

    def row(self, number: int, line: str) -> None:
        found = _ROW.fullmatch(line)
        try:
            if not found:
                raise ValueError
            node = int(found[1])
            values = list(map(_number, re.findall(_VALUE, found[2])))
        except ValueError:
            raise self.error(number, "cannot read this row; list it again") from None
        if self.section == _RESULTS:
            self.result_row(number, node, values)
        elif len(values) in (3, 6):
            self.nodes.append([node, *values[:3]])
        else:
            raise self.error(number, "a node needs X, Y and Z; list it again")

    def result_row(self, number: int, node: int, values: list[float]) -> None:
        key = (self.step, self.names, self.material)
        table = self.tables.get((self.commands, key))
        if table is None:
            table = self.tables[self.commands, key] = Table(*key)
        if self.element and (node, self.element) in table.places[-7:]:
            return  # a corner of a collapsed element
        table.lines.append(number)
        table.places.append((node, self.element))
        table.rows.append(values)

    def add(self, number: int, line: str) -> None:
        # A page's banner has a lone 1, or a licence number and words.
        if not re.match(r"\s*\d+\s+[-+]?\.?\d|\s+\d+\s*$|\s*\d+-\d|\s*\d+\s+NaN", line):
            if line.strip():
                self.heading(number, line)
        elif self.section == _ELEMENTS:
            self.element_row(number, line)
        elif self.section == _NODES or (self.section == _RESULTS and not self.skipping):
            self.row(number, line)


def _number(text: str) -> float:
    return float(re.sub(r"(?<=\d)(?=[-+])", "E", text))


def read_listing(path: Path, content: bytes, request: Request) -> Contents:
    listing = _Listing(str(path), request.planar)
    for number, line in enumerate(whole_lines(str(path), decode(content)), start=1):
        listing.add(number, line)
    contents = listing.contents
    if listing.nodes:
        table = np.array(listing.nodes)
        contents.nodes = nodal(str(path), table[:, 0].astype(np.int64), table[:, 1:])
    if listing.elements:
        listing.model.elements = elements_of(listing.elements)
    wanted = request.temperature_field
    pages = Pages(str(path), [wanted] if wanted else _TEMPERATURES, sparse=True)
    contents.steps = steps_of(list(listing.tables.values()), pages)
    contents.no_steps = "no load step has stress components; list them with PRNSOL,S,COMP"
    contents.format_data = listing.model
    return contents
