"""Gather the rows of a field output report, in either of its forms, into load steps."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from probfm.errors import InputError
from probfm.fea.readers.abaqus.mesh import instance_offset
from probfm.fea.readers.contents import Contents, Request, component_of
from probfm.fea.readers.listed import Pages

_TEMPERATURES = ("NT11", "TEMP", "NT")
_REMEDY = "report S at the position Unique Nodal or Element Nodal"
_VIBRATION = re.compile(r"(?i)^Mode\b|Freq|EigenValue|Base State")
# A static perturbation step takes no time, and only it has load cases.
_PERTURBATION = re.compile(r"(?i)^Load Case|Step Time = *2\.22\d*E-16")
_SECTION_POINT = re.compile(r"(?i)\b(?:shell|beam|membrane)\b[^<]*<")
_IN_SYSTEM = re.compile(r"(.*?) *\(.*")


class Frame(NamedTuple):
    odb: str = ""
    step: str = ""
    description: str = ""


class Place(NamedTuple):
    """The instance, region, node and element that a row's values belong to."""

    instance: str
    region: str
    node: str
    element: str | None = None


class Columns(NamedTuple):
    """The columns of a report that hold one field."""

    names: tuple[str, ...]
    places: list[int]
    is_stress: bool


def is_section_point(location: str) -> bool:
    """Whether values are those of a shell or beam, which are skipped."""
    return bool(_SECTION_POINT.search(location))


class Report:
    def __init__(self, path: Path, format_name: str, request: Request) -> None:
        wanted = [request.temperature_field] if request.temperature_field else _TEMPERATURES
        self.pages = Pages(str(path), wanted)
        self.contents = Contents(str(path), format_name)
        self.keys: dict[tuple[Frame, bool], tuple[object, ...] | None] = {}
        self.odbs: dict[tuple[str, str], list[str]] = defaultdict(list)

    def error(self, line: int, problem: str) -> InputError:
        return InputError(f"{self.contents.file}:{line}: {problem}")

    def not_nodal(self, line: int) -> InputError:
        return self.error(line, f"these values are not at nodes; {_REMEDY}")

    def fields(self, line: int, headings: dict[int, str]) -> list[Columns]:
        """Find the stress and the temperatures among the headings, which are keyed by column."""
        stress = {}
        found = []
        for place, heading in headings.items():
            turned = _IN_SYSTEM.fullmatch(heading)
            name = re.sub(r"^NT[.-]", "", turned[1] if turned else heading)
            if name in self.pages.temperature_names:
                found.append(Columns((name,), [place], is_stress=False))
            elif component_of(name) is not None:
                stress[place] = name
                if turned:
                    self.contents.local_stress = f"{self.contents.file}:{line} has {heading}"
        return found + [Columns(tuple(stress.values()), list(stress), True)] * bool(stress)

    def add(
        self, line: int, frame: Frame, place: Place, columns: Columns, cells: Sequence[str]
    ) -> None:
        """Raises ValueError where a cell is no number."""
        values = [_number(cells[index]) for index in columns.places]
        if all(map(math.isnan, values)) or (key := self._key(frame, columns.is_stress)) is None:
            return
        node = _label(place.instance, place.node)
        if columns.names[0].startswith("NT"):  # a node has one temperature, whatever its region
            self.pages.add(key, line, columns.names, node, values)
            return
        element = None if place.element is None else _label(place.instance, place.element)
        self.pages.add(key, line, columns.names, node, values, place.region, element)

    def _key(self, frame: Frame, is_stress: bool) -> tuple[object, ...] | None:
        """Return the key of a frame's load step, or None for a mode. Each job has its own steps."""
        if (frame, is_stress) not in self.keys:
            odbs = self.odbs[frame.step, frame.description]
            if is_stress:
                odbs.append(frame.odb)
            job = odbs.index(frame.odb) if frame.odb in odbs else 0
            is_load = not _VIBRATION.search(frame.description)
            self.keys[frame, is_stress] = (job, frame.step, frame.description) if is_load else None
        return self.keys[frame, is_stress]

    def finished(self) -> Contents:
        contents = self.contents
        contents.steps = self.pages.finished()
        contents.no_steps = f"no static or transient frame has stress; {_REMEDY}"
        frames = {frame: key for (frame, is_stress), key in self.keys.items() if is_stress}
        if modes := sum(key is None for key in frames.values()):
            contents.warnings.append(
                f"{contents.file}: {modes} frames of modes, buckling or harmonic response are "
                "left out, as they are no load steps."
            )
        if steps := dict.fromkeys(f.step for f in frames if _PERTURBATION.search(f.description)):
            contents.warnings.append(
                f"{contents.file}: the stress of a linear perturbation ({', '.join(steps)}) lacks "
                "that of the steps before it. If they load the model, use a general step."
            )
        return contents


def _number(text: str) -> float:
    return math.nan if text.strip() in ("", "NoValue") else float(text)


def _label(instance: str, text: str) -> int:
    return instance_offset(instance) + int(text) % (1 << 31)
