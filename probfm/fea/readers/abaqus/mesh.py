"""The mesh of an Abaqus or CalculiX input deck, with the instances of its assembly in place."""

import zlib
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np
import scipy  # its submodules are slow to import, and load on first use

from probfm.errors import InputError
from probfm.fea.model import LABEL_BITS
from probfm.fea.readers.abaqus.cards import Card, label, number, read_cards
from probfm.fea.readers.abaqus.element_types import has_volume, kind_of
from probfm.fea.readers.abaqus.parts import (
    Part,
    Sets,
    add_sets,
    in_sets,
    members,
    read_part,
    sections,
    thickness,
)
from probfm.fea.readers.contents import Cells, Contents, Request, nodal
from probfm.numerics.arrays import Floats, Ints

_GENERATORS = ("NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "SYSTEM")


def instance_offset(name: str) -> int:
    """What is added to the labels of an instance, in a mesh and in a report alike."""
    return (zlib.crc32(name.strip('" ').upper().encode()) >> 2) << LABEL_BITS if name else 0


@dataclass
class _Instance:
    name: str  # as it was written. What stands outside all parts has none.
    part: Part
    motion: list[float] = field(default_factory=list)

    @property
    def offset(self) -> int:
        return instance_offset(self.name)


def read_inp(path: Path, content: bytes, request: Request) -> Contents:
    contents = Contents(str(path), "Abaqus input")
    cards = read_cards(path, content, request.read)
    for card in cards:
        with card.naming_errors():
            _note(card, contents)
    assembly, *placed = instances = _instances(cards)
    _add_assembly_sets(assembly.part, placed)
    contents.sets = _named_sets(assembly.part, placed)

    labels = []
    points = []
    unstated = _unstated_thickness(path, assembly.part)
    for instance in instances:
        table = np.array(instance.part.nodes).reshape(-1, 4)
        labels.append(instance.offset + table[:, 0].astype(np.int64))
        points.append(_moved(table[:, 1:], instance.motion))
        _add_elements(instance, contents, unstated, qualified=len(placed) > 1)
    contents.nodes = nodal(str(path), np.concatenate(labels), np.concatenate(points))
    _count_left_out(instances, contents)
    return contents


def _note(card: Card, contents: Contents) -> None:
    """Refuse a card that generates nodes or elements, and record orientations and sectors."""
    if (card.keyword in _GENERATORS and (card.rows or card.keyword != "SYSTEM")) or (
        card.keyword == "NODE" and card.options.get("SYSTEM", "R").upper() != "R"
    ):
        raise InputError(
            f"{card.where}: this *{card.keyword} is not read; write plain nodes and elements"
        )
    if card.keyword == "ORIENTATION":
        contents.local_stress = f"{card.where} has an *ORIENTATION"
    elif card.keyword == "CYCLICSYMMETRYMODEL":
        contents.sectors = label(card.option("N"))


def _instances(cards: Sequence[Card]) -> list[_Instance]:
    """Return the assembly itself, or the whole of a model without parts, and then each instance."""
    outside: list[Card] = []
    parts: dict[str, list[Card]] = {}
    placed: list[tuple[Card, list[Card]]] = []
    current = outside
    for card in cards:
        with card.naming_errors():
            if card.keyword == "PART":
                current = parts[card.name("NAME")] = []
            elif card.keyword == "INSTANCE":
                if card.name("PART") not in parts:
                    raise ValueError(f"there is no part {card.option('PART')}")
                current = list(parts[card.name("PART")])
                placed.append((card, current))
            elif card.keyword in ("ENDPART", "ENDINSTANCE"):
                current = outside
            else:
                current.append(card)
    instances = [_Instance("", read_part(outside))]
    for card, current in placed:
        with card.naming_errors():
            name = card.option("NAME")
            rows = [row.cells for row in card.rows]
            shift = [*map(number, rows[0]), 0.0, 0.0][: max(3, len(rows[0]))] if rows else []
            motion = shift + [number(cell) for row in rows[1:] for cell in row]
        instances.append(_Instance(name, read_part(current), motion))
        add_sets(instances[-1].part)
    return instances


def _add_assembly_sets(assembly: Part, placed: Sequence[_Instance]) -> None:
    by_name = {instance.name.upper(): instance for instance in placed}

    def within(instance: _Instance, name: str) -> list[int]:
        offset = instance.offset
        return [offset + member for member in in_sets(instance.part.sets, name)]

    def anywhere(name: str) -> list[int]:
        if name not in assembly.sets:
            for prefix in sorted(by_name, key=len, reverse=True):  # a name may hold dots
                if name.startswith(f"{prefix}."):
                    return within(by_name[prefix], name.removeprefix(f"{prefix}."))
        return in_sets(assembly.sets, name)

    for card in assembly.all("ELSET"):
        with card.naming_errors():
            instance = card.options.get("INSTANCE", "").upper()
            if instance and instance not in by_name:
                raise ValueError(f"there is no instance {card.option('INSTANCE')}")
            found = members(card, partial(within, by_name[instance]) if instance else anywhere)
            assembly.sets[card.name("ELSET")] += found


def _named_sets(assembly: Part, placed: Sequence[_Instance]) -> dict[str, Ints]:
    """Return all sets by name. A part's set is INSTANCE.SET, and also SET if that is not taken."""
    bare: Sets = defaultdict(list)
    full: Sets = {}
    for instance in placed:
        name = instance.name.upper()
        offset = instance.offset
        part = instance.part
        full[name] = [offset + row[0] for rows in part.elements.values() for row in rows]
        for set_name, labels in part.sets.items():
            full[f"{name}.{set_name}"] = [offset + member for member in labels]
            bare[set_name] += full[f"{name}.{set_name}"]
    named = {**bare, **full, **assembly.sets}
    return {name: np.unique(np.array(labels, dtype=np.int64)) for name, labels in named.items()}


def _unstated_thickness(path: Path, model: Part) -> float:
    """Return the thickness, all round the axis, of a plane-stress section that states none.

    The default is 1. CalculiX solves 1/180 of an axisymmetric model and gives that slice the
    default, so there it is 180.
    """
    revolved = any(kind_of(name).behaviour == "axisymmetric" for name in model.elements)
    return 180.0 if revolved and path.with_suffix(".frd").is_file() else 1.0


def _add_elements(
    instance: _Instance, contents: Contents, unstated: float, qualified: bool
) -> None:
    part = instance.part
    offset = instance.offset
    given = sections(instance.part)
    for name, rows in part.elements.items():
        if not rows or not has_volume(name):
            continue
        kind = kind_of(name)
        table = np.array(rows, dtype=np.int64)
        plane = kind.behaviour == "plane_stress"
        contents.cells.append(
            Cells(
                kind.shape,
                offset + table[:, 0],
                offset + table[:, 1:],
                behaviour=kind.behaviour,
                thickness=thickness(part, table, given, unstated) if plane else None,
            )
        )
    prefix = f"{instance.name}." if qualified and instance.name else ""
    for section in (section for section in given if len(section.elements)):
        contents.bodies[prefix + section.name] = offset + section.elements


def _count_left_out(instances: Sequence[_Instance], contents: Contents) -> None:
    counts: Counter[str] = Counter()
    for instance in instances:
        elements = instance.part.elements
        counts.update({name: len(rows) for name, rows in elements.items() if not has_volume(name)})
    if counts.total():
        listed = ", ".join(f"{count:,} {name}" for name, count in counts.items() if count)
        contents.assumptions.append(
            f"The elements of {contents.file} that have no volume are left out: {listed}."
        )


def _moved(points: Floats, motion: list[float]) -> Floats:
    """An instance is shifted, and then turned by an angle about the line through two points."""
    points = points + np.array([*motion, 0, 0, 0][:3])
    if len(motion) < 10 or motion[3:6] == motion[6:9]:
        return points
    start = np.array(motion[3:6])
    axis = np.subtract(motion[6:9], motion[3:6])
    vector = axis / np.linalg.norm(axis) * motion[9]
    turn = scipy.spatial.transform.Rotation.from_rotvec(vector, degrees=True)
    return turn.apply(points - start) + start
