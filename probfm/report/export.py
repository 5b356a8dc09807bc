"""A result as files for other programs. Each function gives their names and contents."""

import csv
import io
import re
import tempfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from probfm.io.outputs import PICTURE, Output, head_of, table_like
from probfm.report.canvas import encoded, styled
from probfm.report.certification_page import assessment_views
from probfm.report.figures.panel import View
from probfm.report.panels import exported_panels

Files = Iterator[tuple[str, bytes]]

_FIRST_GROUPS = ("pof", "history", "risk", "lives", "databank", "flights")
_FIRST_COLUMNS = ("cycles", "hours", "time", "sample", "diameter", "depth", "score", "samples")
_LONGEST_LIFE = 1e15  # stands for no failure, since ParaView cannot colour by infinity
_CELLS = {4: ("quad", [0, 1, 3, 2]), 8: ("hexahedron", [0, 1, 3, 2, 4, 5, 7, 6])}


def _cell(value: Any) -> Any:
    """An apostrophe keeps a spreadsheet from taking text for a formula, a number or a date."""
    if isinstance(value, str):
        return "'" + value if re.match(r"\s*[-=+@\d.]|[\t\r\n]", value) else value
    return "" if value != value else value


def _csv(rows: Iterable[Iterable[Any]]) -> bytes:
    stream = io.StringIO()
    csv.writer(stream).writerows(map(_cell, row) for row in rows)
    return stream.getvalue().encode("utf-8-sig")  # Excel needs the mark to know UTF-8


def _flattened(key: str, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict | list):
        for part, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _flattened(f"{key}.{part}".lstrip("."), inner)
    else:
        yield key, value


def _requirements(rows: list[dict[str, Any]]) -> bytes:
    columns = [key for key in rows[0] if key != "assessments"]
    return _csv([columns, *([row[key] for key in columns] for row in rows)])


def tables(view: View) -> Files:
    """A table for each group's datasets of one length, the main curve first; then the summary."""
    result = view.result
    if "requirements" in result.summary:
        yield "requirements.csv", _requirements(result.summary["requirements"])
    groups: dict[tuple[str, int], dict[str, Any]] = defaultdict(dict)
    for path in sorted(result.datasets, key=lambda p: Path(p).name not in _FIRST_COLUMNS):
        group, _, name = path.rpartition("/")
        values = view[path]
        if group.startswith("tallies") or values.ndim not in (1, 2) or not len(values):
            continue
        columns = {name: values}
        if values.ndim == 2:
            suffixes = {"pairs": ["peak", "valley"], "stress": range(values.shape[1])}
            names = (f"{name}_{suffix}" for suffix in suffixes.get(name, "xyz"))
            columns = dict(zip(names, values.T, strict=True))
        groups[group, len(values)] |= {view.axis(n, path): column for n, column in columns.items()}
    rank = {group: index for index, group in enumerate(_FIRST_GROUPS)}
    taken = set()
    for (group, _), columns in sorted(groups.items(), key=lambda item: rank.get(item[0][0], 99)):
        name = group.replace("/", "-")
        name += f"-{next(iter(columns)).split()[0]}" * (name in taken)
        taken.add(name)
        rows = zip(*(values.tolist() for values in columns.values()), strict=True)
        yield f"{name}.csv", _csv([columns, *rows])
    facts = {"title": result.attributes["title"]} | result.summary | vars(result.notes)
    yield "summary.csv", _csv([("key", "value"), *_flattened("", facts)])


def grid(view: View) -> Files:
    """The voxels or the free faces as cells, with every map. All is in SI, as in the result."""
    for prefix, inner in _with_assessments(view):
        if maps := inner.result.group("maps"):
            yield f"{prefix}maps.vtu", _vtu(maps, *_CELLS[maps["corners"].shape[1]])
        if faces := inner.result.group("faces"):
            faces["centre"] = faces["corners"].mean(axis=1)
            faces["life"] = faces["life"].clip(max=_LONGEST_LIFE)
            kind = ("quad", [0, 1, 2, 3]) if faces["corners"][..., 2].any() else ("line", [0, 1])
            yield f"{prefix}surface.vtu", _vtu(faces, *kind)


def _with_assessments(view: View) -> list[tuple[str, View]]:
    """The result and those that it holds, each with the start of its files' names."""
    assessments = enumerate(assessment_views(view))
    return [("", view), *((f"assessments-{index}-", inner) for index, inner in assessments)]


def _vtu(maps: dict[str, Any], kind: str, order: list[int]) -> bytes:
    import meshio  # slow to import

    corners = maps.pop("corners")
    points = corners.reshape(-1, 3)
    cells = np.arange(len(points)).reshape(corners.shape[:2])[:, order]
    mesh = meshio.Mesh(
        points, [(kind, cells)], cell_data={n: [values] for n, values in maps.items()}
    )
    with tempfile.TemporaryDirectory() as folder:
        meshio.vtu.write(path := Path(folder) / "maps.vtu", mesh)
        return path.read_bytes()


def figures(view: View, kind: str) -> Files:
    with styled():
        files = [
            (f"{prefix}{panel.name}.{kind}", encoded(panel.figure, kind, 160))
            for prefix, inner in _with_assessments(view)
            for panel in exported_panels(inner)
        ]
    yield from files


def kind_of(file: Path, content: bytes) -> Output:
    """What an export with this name and content may replace."""
    if file.suffix.lower() == ".csv":
        return table_like(content)
    return Output("an export of maps", _is_grid) if file.suffix.lower() == ".vtu" else PICTURE


def _is_grid(path: Path) -> bool:
    """An FE result may be from meshio too, but has no cell data called centre."""
    return b"created by meshio" in head_of(path) and bool(
        re.search(rb'(?s)<CellData>.*Name="centre"', path.read_bytes())
    )
