"""Read and validate a deck."""

import copy
import hashlib
import json
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from probfm.errors import InputError, closest, suggestion
from probfm.io.deck.common import STOPPING_KEYS, Deck
from probfm.io.deck.document import MOST_BYTES, Document, Location, parse
from probfm.io.deck.schema import DECKS
from probfm.io.deck.section import entries
from probfm.io.deck.values import path_in
from probfm.io.tables.listing import TablesRead
from probfm.io.tables.table import Table
from probfm.text import decode, read_bytes

_LARGEST_TABLE = 1 << 28
_IN_MATERIAL = re.compile(r"(regions\.\d+\.)?material\.")


@dataclass(frozen=True)
class Source:
    """Where a deck came from: for messages, and for the record in a result file."""

    path: Path
    text: str
    overrides: tuple[str, ...]
    document: Document
    checksums: dict[Path, str] = field(default_factory=dict)  # SHA-256 of each file read
    tables: TablesRead = field(default_factory=TablesRead)

    def read(self, path: Path, most: int = _LARGEST_TABLE) -> bytes:
        """Read a file that the deck names, and note its checksum."""
        content = read_bytes(path, most)
        self.checksums[path] = hashlib.sha256(content).hexdigest()
        return content

    def record(self, table: Table, group: str = "") -> None:
        """Put a table's rows, ignored columns and warnings in the result, once it has been read.

        The tables of one `group`, such as 'flights.files', are summed in one entry of that name.
        """
        self.tables.add(table.record(), group)

    def refuse(self, problems: Sequence[tuple[Location, str]]) -> None:
        """Raise problems that show only once the deck meets its files."""
        for location, problem in problems:
            self.document.complain(location, problem)
        self.document.raise_problems()

    def within(self, at: Location, keys: Collection[str]) -> "Source":
        """A source that reports the problems of these top-level keys as lying under `at`."""
        return _Within(**vars(self), at=at, keys=keys)


@dataclass(frozen=True)
class _Within(Source):
    at: Location = ()
    keys: Collection[str] = ()

    def refuse(self, problems: Sequence[tuple[Location, str]]) -> None:
        super().refuse(
            [
                ((*self.at, *location) if location[0] in self.keys else location, text)
                for location, text in problems
            ]
        )


def read_deck(path: Path, overrides: Sequence[str] = ()) -> tuple[Deck, Source]:
    """The deck in SI units, or an `InputError` with all its problems."""
    content = read_bytes(path, MOST_BYTES)
    text = decode(content)
    document = parse(str(path), text)
    if not isinstance(document.data, dict):
        raise InputError(
            f"{path}:1: a deck is a mapping that starts with 'format: 1' and 'analysis: …'; "
            "'probfm init' copies an example"
        )
    checksums = {path: hashlib.sha256(content).hexdigest()}
    source = Source(path, text, tuple(overrides), document, checksums)
    for setting in overrides:
        if _IN_MATERIAL.match(setting):
            _include_materials(source)
        document.override(setting)
    return _validate(source), source


def varied(source: Source, origin: Location, changes: dict[str, Any]) -> tuple[Deck, Source]:
    """The deck without its study, and with the changes that stand at `origin` in it."""
    document = copy.deepcopy(source.document)
    source = replace(source, document=document)
    line = document.line_of(origin)
    document.context = (
        f"{source.path}:{line}: in {'.'.join(map(str, origin))}: " if origin else f"{source.path}: "
    )
    document.data.pop("study", None)
    for key, value in changes.items():
        if _IN_MATERIAL.match(key):
            _include_materials(source)
        document.put(key, copy.deepcopy(value), key)
    return _validate(source), source


def _include_materials(source: Source) -> None:
    """Put the content of a material's file in place of its name, in the deck and its regions."""
    document = source.document
    count = len(entries(document.data, "regions"))
    places: list[Location] = [("material",), *(("regions", n, "material") for n in range(count))]
    for at in places:
        if not isinstance(name := document.value_at(at), str):
            continue
        try:
            path = path_in(source.path.parent, name)
        except ValueError as error:
            source.refuse([(at, str(error))])
        included = parse(str(path), decode(source.read(path, MOST_BYTES)))
        if not isinstance(included.data, dict):
            raise InputError(f"{path}:1: a material's file has the keys of the 'material' section")
        document.include(at, included)


def _validate(source: Source) -> Deck:
    _include_materials(source)
    document = source.document
    folders = {id(document.value_at(at)): Path(f).parent for at, f in document.included.items()}
    context = {
        "folder": source.path.parent,
        "material_folders": folders,
        "read": source.read,
        "record": source.record,
    }
    try:
        deck = _schema(document).model_validate(document.data, context=context)
    except ValidationError as error:
        for detail in error.errors():
            document.complain(detail["loc"], detail["msg"])
    document.raise_problems()
    return deck


def resolved_text(deck: Deck) -> str:
    """The deck with every default filled in and every value in SI. It is itself a valid deck."""
    data = deck.model_dump(exclude_none=True)
    dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
    return yaml.dump(data, Dumper=dumper, sort_keys=False, allow_unicode=True)


def fingerprint(deck: Deck, source: Source) -> str:
    """A checksum of everything that decides the samples.

    It stays the same if the files are moved, or if the deck only changes when to stop.
    """
    data = deck.model_dump(exclude_none=True)
    for key in STOPPING_KEYS:
        data.get("sampling", {}).pop(key, None)
    text = json.dumps(data)
    for path, checksum in source.checksums.items():
        text = text.replace(json.dumps(str(path.absolute())), checksum)
    files = [checksum for path, checksum in source.checksums.items() if path != source.path]
    return hashlib.sha256("".join([text, *files]).encode()).hexdigest()


def _schema(document: Document) -> type[Deck]:
    """The schema that the deck names, or the likeliest one, so that the rest is checked too."""
    key = closest("analysis", document.data)
    name = str(document.data[key]) if key else ""
    if name in DECKS:
        return DECKS[name]
    if key:
        document.complain((key,), f"is not a choice here; {suggestion(name, DECKS)}")
    if key and not closest(name, DECKS):
        document.raise_problems()
    return max(DECKS.values(), key=lambda deck: len(deck.model_fields.keys() & document.data))
