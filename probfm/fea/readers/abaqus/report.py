"""A field output report of Abaqus/CAE in its normal, annotated form."""

import re
from itertools import pairwise
from pathlib import Path

from probfm.fea.readers.abaqus.frames import Columns, Frame, Place, Report, is_section_point
from probfm.fea.readers.contents import Contents, Request, whole_lines
from probfm.text import decode

_LOCATION = re.compile(r"@Loc *(\d+)")
_LABELS = re.compile(r"(?:\s*(?:Element|Node|Int|Face|Label|Pt)\b)*")
# A variable is named in capitals, as in S.Max. Prin or NT11. The other words of a heading are not.
_VARIABLE = re.compile(r"\s+(?=[A-Z][A-Z\d_]*(?:\.|\s|$))")
_REGION = re.compile(r'("[^"]*"|[^<]*)\.(.*)')


class _Reader:
    def __init__(self, path: Path, request: Request) -> None:
        self.report = Report(path, "Abaqus report", request)
        self.sources: dict[str, Frame] = {}
        self.locations: dict[str, str] = {}  # their descriptions, by their numbers
        self.source = "1"
        self.instance = ""
        self.region = ""
        self.labels: list[str] = []  # the columns before the values
        self.width = 0
        self.fields: list[tuple[Frame, Columns]] = []

    def note(self, line: str) -> None:
        if found := re.fullmatch(r"\s*Source (\d+)\s*", line):
            self.source = found[1]
        elif found := re.match(r"\s*(ODB|Step|Frame):(.*)", line):
            name = {"ODB": "odb", "Step": "step", "Frame": "description"}[found[1]]
            frame = self.sources.get(self.source, Frame())
            self.sources[self.source] = frame._replace(**{name: found[2].strip()})
        elif found := re.match(r"\s*Loc (\d+) *:(.*)", line):
            self.locations[found[1]] = found[2]
        elif found := re.search(r"reported at .*? for (region|part): (.*)", line):
            name = found[2].strip()
            within = _REGION.fullmatch(name) if found[1] == "region" else None
            self.instance = within[1] if within else name
            self.region = name.replace('"', "") if found[1] == "region" else ""

    def table(self, number: int, upper: str, lower: str) -> None:
        """Each column is headed by its name and, below that, the location of its values."""
        labels = _LABELS.match(upper)
        start = labels.end() if labels else 0
        locations = _LOCATION.findall(lower)
        self.labels = [word for word in upper[:start].split() if word not in ("Label", "Pt")]
        self.width = len(self.labels) + len(locations)
        names = _headings(upper, start, lower)
        if len(names) != len(locations):
            raise self.report.error(
                number, "cannot tell these headings apart; write the file again"
            )
        self.fields = []
        for location in dict.fromkeys(locations):
            description = self.locations.get(location, "")
            source = re.search(r"from source (\d+)", description)
            frame = self.sources.get(source[1] if source else self.source, Frame())
            headings = {
                len(self.labels) + column: name
                for column, name in enumerate(names)
                if locations[column] == location and not is_section_point(description)
            }
            self.fields += [(frame, columns) for columns in self.report.fields(number, headings)]
        if self.fields and self.labels not in (["Node"], ["Element", "Node"], ["Node", "Element"]):
            raise self.report.not_nodal(number)

    def row(self, number: int, words: list[str]) -> None:
        try:
            if len(words) != self.width:
                raise ValueError
            labels = dict(zip(self.labels, words, strict=False))
            place = Place(self.instance, self.region, labels["Node"], labels.get("Element"))
            for frame, columns in self.fields:
                self.report.add(number, frame, place, columns, words)
        except ValueError:
            raise self.report.error(number, "cannot read this row; write the file again") from None


def _headings(upper: str, start: int, lower: str) -> list[str]:
    """Split a line of headings into names.

    Each name normally ends above the end of its @Loc mark. If one is too long for that, the line is
    split before each word in capitals.
    """
    upper = upper.rstrip()
    ends = [found.end() for found in _LOCATION.finditer(lower)]
    word_ends = {found.end() for found in re.finditer(r"\S+", upper)}
    if ends and ends[-1] == len(upper) and word_ends.issuperset(ends):
        return [upper[left:right].strip() for left, right in pairwise([start, *ends])]
    return _VARIABLE.split(upper[start:].strip())


def read_rpt(path: Path, content: bytes, request: Request) -> Contents:
    reader = _Reader(path, request)
    lines = whole_lines(str(path), decode(content))
    for index, line in enumerate(lines):
        words = line.split()
        if words and words[0].isdecimal():
            if reader.fields:
                reader.row(index + 1, words)
        elif line.strip().startswith("-" * 12) and "@Loc" in lines[index - 1]:
            reader.table(index - 1, upper=lines[index - 2], lower=lines[index - 1])
        else:
            reader.note(line)
    return reader.report.finished()
