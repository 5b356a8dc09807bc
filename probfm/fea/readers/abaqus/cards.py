"""The keywords of an Abaqus or CalculiX input file, each with its lines of data."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from probfm.errors import InputError
from probfm.text import decode

_DEEPEST = 10
# Other keywords name files that hold no part of the mesh, such as a submodel's global result.
_WITH_INPUT = ("INCLUDE", "NODE", "ELEMENT", "NSET", "ELSET", "NODALTHICKNESS")
_MORE_OPTIONS = re.compile(r"(?i)[a-z][\w ]*=|(?:generate|internal|unsorted)\s*(?:,|$)")
_COMMA = re.compile(r',(?=(?:[^"]*"[^"]*")*[^"]*$)')  # outside quotes


class Row(NamedTuple):
    where: str
    cells: list[str]
    continued: bool  # by a closing comma


@dataclass
class Card:
    where: str
    keyword: str  # in capitals and without spaces, as are the names of the options
    options: dict[str, str]
    rows: list[Row] = field(default_factory=list)

    def name(self, option: str) -> str:
        """Return an option in capitals, because the solvers ignore the case of names."""
        return self.option(option).upper()

    def option(self, option: str) -> str:
        if not self.options.get(option):
            raise ValueError(f"it lacks {option}=")
        return self.options[option]

    def data(self) -> Iterator[Row]:
        """Yield the rows, and keep `where` on the current one for error messages."""
        for row in self.rows:
            self.where = row.where
            yield row

    @contextmanager
    def naming_errors(self) -> Iterator[None]:
        """Turn a parsing error within this block into one that names the file and the line."""
        try:
            yield
        except (ValueError, IndexError) as error:
            raise InputError(
                f"{self.where}: cannot read this *{self.keyword} ({error}); correct it"
            ) from None


def label(text: str) -> int:
    if not 0 <= int(text) < 1 << 31:
        raise ValueError(f"{text} is no label")
    return int(text)


def number(text: str) -> float:
    """Fortran may write D for E, and an empty field is zero."""
    return float(text.replace("d", "e").replace("D", "e") or 0)


def read_cards(path: Path, content: bytes, read: Callable[[Path], bytes]) -> list[Card]:
    deck = _Deck(path.parent, read)
    deck.add(path, content, 0)
    return deck.cards


@dataclass
class _Deck:
    folder: Path
    read: Callable[[Path], bytes]
    cards: list[Card] = field(default_factory=list)
    in_steps: bool = False

    def add(self, path: Path, content: bytes, depth: int) -> None:
        for where, line in _lines(path, content):
            if not line.startswith("*"):
                if self.cards:
                    self.cards[-1].rows.append(Row(where, _cells(line), line.endswith(",")))
                continue
            card = _card(where, line)
            self.in_steps |= card.keyword == "STEP"
            if card.keyword != "INCLUDE":
                self.cards.append(card)
            if card.keyword in _WITH_INPUT and card.options.get("INPUT"):
                self.include(card, path.parent, depth + 1)

    def include(self, card: Card, beside: Path, depth: int) -> None:
        """Read an included file from the job's folder, as the solvers do, or else from beside."""
        if depth > _DEEPEST:
            raise InputError(
                f"{card.where}: files include each other {_DEEPEST} deep; look for a loop"
            )
        name = card.options["INPUT"].replace("\\", "/")
        errors = []
        for folder in dict.fromkeys([self.folder, beside]):
            try:
                content = self.read(folder / name)
            except InputError as error:
                errors.append(error)
            else:
                self.add(folder / name, content, depth)
                return
        if not self.in_steps:  # the loads of a step are not needed
            raise errors[0]


def _lines(path: Path, content: bytes) -> Iterator[tuple[str, str]]:
    """Yield each line that is no comment, with a keyword's continuation lines joined to it."""
    where = ""
    held = ""
    for count, raw in enumerate(decode(content).split("\n"), start=1):
        line = raw.strip()
        if not line or line.startswith("**"):
            continue
        if held.startswith("*") and held.endswith(",") and _MORE_OPTIONS.match(line):
            held += line
            continue
        if held:
            yield where, held
        where = f"{path}:{count}"
        held = line
    if held:
        yield where, held


def _cells(line: str) -> list[str]:
    line = line.rstrip(",")
    if '"' in line:
        return [cell.replace('"', "").strip() for cell in _COMMA.split(line)]
    return [cell.strip() for cell in line.split(",")]


def _card(where: str, line: str) -> Card:
    def plain(word: str) -> str:
        return "".join(word.upper().split())

    keyword, *options = _cells(line[1:])
    pairs = (option.partition("=") for option in options)
    return Card(where, plain(keyword), {plain(key): value.strip() for key, _, value in pairs})
