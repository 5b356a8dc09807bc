"""Which tables of PRNSOL and PRESOL make up one load step."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace

from probfm.fea.readers.contents import Nodal, Step
from probfm.fea.readers.listed import Pages

_UNNAMED = "#"  # begins the name of a region that is no set


@dataclass
class Table:
    """What one command printed for one step and material, on any number of pages."""

    step: Hashable
    names: tuple[str, ...]
    material: str
    lines: list[int] = field(default_factory=list)
    places: list[tuple[int, int | None]] = field(default_factory=list)  # node and element
    rows: list[list[float]] = field(default_factory=list)


def steps_of(tables: Sequence[Table], pages: Pages) -> list[Step]:
    """Sort the tables into load steps.

    A step that is listed again for other nodes was listed for another selection of elements, within
    which ANSYS averaged. A step that is listed again for the same nodes belongs to another
    solution.
    """
    seen: dict[Hashable, list[list[Table]]] = {}
    for table in tables:
        selections = seen.setdefault((table.step, table.names, table.material), [])
        same = [other[0].places == table.places for other in selections]
        if not any(same):
            selections.append([])
        selection = [*same, True].index(True)
        earlier = selections[selection]
        if any(other.rows == table.rows for other in earlier):
            continue
        step = (table.step, len(earlier))
        region = table.material or f"{_UNNAMED}{selection}"
        earlier.append(table)
        for line, (node, element), row in zip(table.lines, table.places, table.rows, strict=True):
            pages.add(step, line, table.names, node, row, region if not element else "", element)
    return [Step(_named(step.stress), _named(step.temperature)) for step in pages.finished()]


def _named(values: Nodal | None) -> Nodal | None:
    if values is None:
        return None
    sets = ["" if name.startswith(_UNNAMED) else name for name in values.region_sets]
    if sets == [""]:
        return replace(values, regions=None, region_sets=())
    return replace(values, region_sets=sets)
