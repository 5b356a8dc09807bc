"""Gather rows of nodal values from the pages of a text report into load steps."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field

import numpy as np

from probfm.errors import InputError
from probfm.fea.readers.contents import Nodal, Step, component_of, tensors
from probfm.numerics.arrays import Floats, Ints


@dataclass
class _Page:
    """The rows of one step and one region that stand under the same headings."""

    where: str
    names: tuple[str, ...]
    region: str
    nodes: list[int] = field(default_factory=list)
    elements: list[int] = field(default_factory=list)  # none, unless the values are by element
    rows: list[Sequence[float]] = field(default_factory=list)

    def stress(self) -> Floats:
        return tensors(np.array(self.rows), self.names)


class Pages:
    """Collects the rows of a report into load steps.

    A step's components may be spread over several pages, and a node may appear once in each region.
    """

    def __init__(self, file: str, temperature_names: Sequence[str], sparse: bool = False) -> None:
        self.file = file
        self.temperature_names = temperature_names
        self.sparse = sparse
        self.steps: dict[Hashable, dict[Hashable, _Page]] = defaultdict(dict)

    def add(
        self,
        step: Hashable,
        line: int,
        names: tuple[str, ...],
        node: int,
        values: Sequence[float],
        region: str = "",
        element: int | None = None,
    ) -> None:
        """Add one row, with its averaging `region` or its `element` if the report names them."""
        pages = self.steps[step]
        key = (names, region, element is None)
        if len(values) != len(names):
            raise InputError(
                f"{self.file}:{line}: {len(values)} values stand under {len(names)} headings; "
                "write the file again"
            )
        if key not in pages:
            places = [place for place in map(component_of, names) if place is not None]
            if len({*places}) < len(places):
                raise InputError(
                    f"{self.file}:{line}: a component stands twice; report one frame at a time"
                )
            pages[key] = _Page(f"{self.file}:{line}", names, region)
        page = pages[key]
        page.nodes.append(node)
        page.rows.append(values)
        if element is not None:
            page.elements.append(element)

    def finished(self) -> list[Step]:
        steps = [list(pages.values()) for pages in self.steps.values()]
        return [Step(self._stress(pages), self._temperature(pages)) for pages in steps]

    def _stress(self, pages: list[_Page]) -> Nodal | None:
        with_stress = [
            page for page in pages if any(component_of(x) is not None for x in page.names)
        ]
        return self._field(with_stress, _Page.stress) if with_stress else None

    def _temperature(self, pages: list[_Page]) -> Nodal | None:
        given = {name for page in pages for name in page.names}
        name = next((name for name in self.temperature_names if name in given), None)
        if name is None:
            return None
        with_name = [page for page in pages if name in page.names]
        return self._field(with_name, lambda page: np.array(page.rows)[:, [page.names.index(name)]])

    def _field(self, pages: list[_Page], columns: Callable[[_Page], Floats]) -> Nodal:
        by_element = bool(pages[0].elements)
        for page in (page for page in pages if bool(page.elements) != by_element):
            raise InputError(
                f"{page.where}: one step has values both by node and by element; "
                "write a new file with one of the two"
            )
        names = list(dict.fromkeys(page.region for page in pages))

        def load() -> tuple[Ints, Floats]:
            nodes = np.concatenate([page.nodes for page in pages])
            return nodes, np.concatenate([columns(page) for page in pages])

        def elements() -> Ints:
            return np.concatenate([page.elements for page in pages])

        def regions() -> Ints:
            numbers = [names.index(page.region) for page in pages]
            return np.repeat(numbers, [len(page.nodes) for page in pages])

        return Nodal(
            pages[0].where,
            load,
            repeats=True,
            sparse=self.sparse,
            elements=elements if by_element else None,
            regions=regions if any(names) else None,
            region_sets=names if any(names) else (),
        )
