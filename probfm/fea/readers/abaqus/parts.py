"""The nodes, elements, sets and sections of one part, by its own labels."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from probfm.errors import InputError
from probfm.fea.readers.abaqus.cards import Card, label, number
from probfm.fea.readers.abaqus.element_types import kind_of
from probfm.fea.readers.contents import MOST_NODES
from probfm.numerics.arrays import Floats, Ints

Sets = dict[str, list[int]]
Lookup = Callable[[str], list[int]]  # from a label or a set's name to labels


@dataclass
class Part:
    nodes: list[list[float]] = field(default_factory=list)  # each a label and a point
    # By type. Each is a label and the nodes, or only a label if the type is not read.
    elements: dict[str, list[list[int]]] = field(default_factory=lambda: defaultdict(list))
    sets: Sets = field(default_factory=lambda: defaultdict(list))
    cards: list[Card] = field(default_factory=list)

    def all(self, keyword: str) -> list[Card]:
        return [card for card in self.cards if card.keyword == keyword]


def read_part(cards: Sequence[Card]) -> Part:
    """Read nodes and elements. *ELSET cards are read later, as they may name other parts' sets."""
    part = Part(cards=list(cards))
    for card in part.all("NODE"):
        with card.naming_errors():
            for row in card.data():
                point = [*map(number, row.cells[1:4]), 0.0, 0.0, 0.0]
                part.nodes.append([label(row.cells[0]), *point[:3]])
    for card in part.all("ELEMENT"):
        with card.naming_errors():
            rows = list(_elements(card))
            part.elements[card.name("TYPE")] += rows
            if card.options.get("ELSET"):
                part.sets[card.name("ELSET")] += [row[0] for row in rows]
    return part


def _elements(card: Card) -> Iterator[list[int]]:
    kind = kind_of(card.name("TYPE"))
    size = 1 + kind.nodes
    most = 1 + kind.nodes + kind.spare
    cells: list[str] = []
    for row in card.data():
        cells += row.cells
        if kind.nodes and len(cells) > most:
            raise ValueError(f"element {cells[0]} has too many nodes")
        goes_on = row.continued and (len(cells) < most or not kind.nodes)
        if len(cells) >= size and not goes_on:
            yield [label(cell) for cell in cells[:size]]
            cells = []
    if 0 < len(cells) < size:
        raise ValueError(f"element {cells[0]} has too few nodes")
    if cells:
        yield [label(cell) for cell in cells[:size]]


def in_sets(sets: Sets, name: str) -> list[int]:
    if name.isdecimal():
        return [label(name)]
    if name not in sets:
        raise ValueError(f"no set {name} stands before it")
    return sets[name]


def members(card: Card, lookup: Lookup) -> list[int]:
    """Return the labels in an *ELSET or *NSET."""
    found: list[int] = []
    for row in card.data():
        cells = [cell.upper() for cell in row.cells if cell]
        if "GENERATE" not in card.options:
            found += [member for cell in cells for member in lookup(cell)]
        elif cells:
            (first,) = lookup(cells[0])
            (last,) = lookup(cells[1])
            step = max(label(cells[2]), 1) if len(cells) > 2 else 1
            if not 0 <= last - first <= MOST_NODES * step:
                raise ValueError("the range runs backwards or is too long")
            found += range(first, last + 1, step)
    return list(dict.fromkeys(found))


def add_sets(part: Part) -> None:
    for card in part.all("ELSET"):
        with card.naming_errors():
            found = members(card, partial(in_sets, part.sets))
            part.sets[card.name("ELSET")] += found


@dataclass(frozen=True)
class Section:
    name: str  # that of its element set, as it was written
    elements: Ints
    card: Card


def sections(part: Part) -> list[Section]:
    """Return the solid sections. If two name the same element, the later holds, as in CalculiX."""
    found: list[Section] = []
    taken = np.empty(0, dtype=np.int64)
    for card in reversed(part.all("SOLIDSECTION")):
        with card.naming_errors():
            name = card.option("ELSET")
        if name.upper() not in part.sets:
            raise InputError(f"{card.where}: there is no element set {name}; correct the section")
        elements = np.setdiff1d(np.array(part.sets[name.upper()], dtype=np.int64), taken)
        taken = np.concatenate([taken, elements])
        found.insert(0, Section(name, elements, card))
    return found


def thickness(part: Part, table: Ints, given: Sequence[Section], unstated: float) -> Floats:
    """Return each plane-stress element's thickness, or NaN if it has no section."""
    values = np.full(len(table), np.nan)
    for section in given:
        in_section = np.isin(table[:, 0], section.elements)
        if in_section.any() and "NODALTHICKNESS" in section.card.options:
            at_nodes = _nodal_thickness(part)
            rows = [
                [at_nodes.get(node, np.nan) for node in row]
                for row in table[in_section, 1:].tolist()
            ]
            values[in_section] = np.mean(rows, axis=1)
        elif in_section.any():
            values[in_section] = _stated_thickness(section.card) if section.card.rows else unstated
    return values


def _stated_thickness(card: Card) -> float:
    text = card.rows[0].cells[0]
    if text.startswith("<"):  # a *PARAMETER
        return math.nan
    with card.naming_errors():
        if not 0 <= number(text) < math.inf:
            raise ValueError(f"{text} is no thickness")
        return number(text) or 1.0


def _nodal_thickness(part: Part) -> dict[int, float]:
    sets: Sets = defaultdict(list)
    values: dict[int, float] = {}
    for card in (card for card in part.all("NODE") if card.options.get("NSET")):
        sets[card.name("NSET")] += [label(row.cells[0]) for row in card.rows]
    for card in part.all("NSET"):
        with card.naming_errors():
            found = members(card, partial(in_sets, sets))
            sets[card.name("NSET")] += found
    for card in part.all("NODALTHICKNESS"):
        with card.naming_errors():
            for row in card.data():
                values |= dict.fromkeys(in_sets(sets, row.cells[0].upper()), number(row.cells[1]))
    return values
