"""Print docs/deck-reference.md from the deck's schema. `make docs` writes the page."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from types import NoneType
from typing import Annotated, Any, Literal, get_args, get_origin

from annotated_types import GroupedMetadata
from pydantic.fields import FieldInfo

from probfm.io.deck.common import Deck
from probfm.io.deck.material import Property
from probfm.io.deck.scatter import Family
from probfm.io.deck.schema import DECKS
from probfm.io.deck.section import Section
from probfm.io.deck.tabular import TableFile, Tabular
from probfm.io.deck.typed_default import typed_default
from probfm.io.deck.values import Either, Kind

INTRODUCTION = """# Deck reference

This page lists every key that a deck may have. Use it to look up what a key means, what kind of
value it takes and what its default is. To write a first deck, start from an example
(`probfm init`) and read [Decks](decks.md). `make docs` generates this page from the code that
reads decks.

Every deck has the [common keys](#keys-of-every-deck). Its `analysis` decides which further
sections it may have. Those in bold are required."""

HOW_TO_READ = """## How to read the tables

- A dot stands for nesting, so `sampling.seed` is the key `seed` within the section `sampling`. The
  same name works with `--set`. `[]` stands for each entry of a list; with `--set`, put the entry's
  number in its place, counted from 0, as in `inspections.0.pod`.
- A key in **bold** is required wherever its section is given.
- A default can be typed exactly as it is shown. A default that depends on other input is given
  under the key's meaning.
- A section that several analyses share is listed once, and the others link to it.

| value | what to type |
| --- | --- |
| length, stress, time and the like | a number with its [unit](decks.md#units), such as `12 mm` |
| random … | a constant, or a [distribution](decks.md#random-values) such as \
`{distribution: lognormal, median: 1.5 mm, sigma: 0.5}` |
| table | a list of rows, or the path of a [table file](decks.md#tables) whose headings are the \
rows' keys |
| path | the name of a file, relative to the deck |
| range | two lengths, such as `[100 mm, 250 mm]` |
| point | two or three coordinates, such as `[0.2 m, 50 mm]` |
| direction | `x`, `y`, `z`, or three numbers such as `[1, 1, 0]` |
| section | further keys, which are listed after it |

POF is the probability of fracture, and POD the probability of detection. K is the stress intensity
factor. An indication is an echo in an ultrasonic inspection, and its KSR is the diameter of the
flat-bottom hole that gives the same echo. The [glossary](glossary.md) has the other terms."""

PURPOSES = {
    "volume": "the POF of a component with random flaws in its volume",
    "crack": "the life and the growth history of one crack",
    "surface": "the POF from machining anomalies at the surface of blade slots or holes",
    "residual_life": "the life of the surface crack that AC 33.70-1 assumes, at its worst place",
    "part": "the verdict on all the assessments of one part against the FAA's targets",
    "engine": "the verdict on all the rotating parts of an engine against the FAA's targets",
    "safe_life": "a safe life from spin tests, and the risk of flying beyond it",
    "retirement": "the inspection intervals at a bolt hole, and their risk and cost in a fleet",
    "usage": "the life that a part has used in its recorded flights",
}

_TABLE_HEAD = ["| key | value | default | meaning |", "| --- | --- | --- | --- |"]
_MOST_KEYS_REPEATED = 5  # a larger section is listed once, and linked to from its other places
_SELDOM_NEEDED = ("features", "study", "solve", "uncertainty")  # these are listed last
_REFUSED = [("residual_life", "study")]  # known to the schema only so that it can say why


@dataclass(frozen=True)
class Listing:
    """Where on the page the keys of a section are listed."""

    path: str
    heading: str

    @property
    def link(self) -> str:
        return f"[`{self.path}`](#{_anchor(self.heading)})"


def _anchor(heading: str) -> str:
    return re.sub(r"[^\w -]", "", heading).replace(" ", "-")


def _marked_kinds(metadata: Any) -> list[str]:
    """The kinds of value that the marks on a type name, the most specific last."""
    if any(isinstance(mark, Tabular) for mark in metadata):
        return ["table"]
    marks = [
        m for mark in metadata for m in (mark if isinstance(mark, GroupedMetadata) else [mark])
    ]
    either = [", or ".join(map(_kind, m.choices)) for m in metadata if isinstance(m, Either)]
    return either + [mark.words for mark in marks if isinstance(mark, Kind)]


def _is_section(annotation: Any) -> bool:
    return isinstance(annotation, type) and issubclass(annotation, Section)


def _kind(annotation: Any) -> str:
    """What a user types for a value of this type."""
    origin = get_origin(annotation)
    parts = get_args(annotation)
    if origin is Annotated:
        return (_marked_kinds(parts[1:]) or [_kind(parts[0])])[-1]
    if origin is Literal:
        return ", ".join(f"`{part}`" for part in parts)
    if origin is list:
        return "list of sections" if _is_section(parts[0]) else f"list ({_kind(parts[0])})"
    if origin is dict:
        return f"mapping to {_kind(parts[1])}"
    if parts:
        return " or ".join(dict.fromkeys(_kind(part) for part in parts if part is not NoneType))
    return "section" if _is_section(annotation) else {bool: "`true`, `false`"}[annotation]


def inner_sections(annotation: Any, path: str) -> Iterator[tuple[str, type[Section]]]:
    """The sections that a key may hold, with their paths. Distributions have their own page."""
    origin = get_origin(annotation)
    parts = get_args(annotation)
    if _is_section(annotation) and not issubclass(annotation, Family | TableFile):
        yield path, annotation
    elif origin is not Literal:
        for part in parts[:1] if origin is Annotated else parts:
            yield from inner_sections(part, f"{path}[]" if origin is list else path)


def shown_default(field: FieldInfo) -> str:
    value = typed_default(field)
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else str(value).removesuffix(".0")


def _meaning(field: FieldInfo) -> str:
    """The description as sentences, with what is in quotes or brackets set as code.

    The schema words a description so that it can follow "give" in the message for a missing key.
    """
    code = re.compile(r"(?<!\w)'([^']+)'(?!\w)|(\{[^}]*\}|\[[^]]*\]|--set|(?<= )[*?](?= ))")
    text = code.sub(lambda match: f"`{match[1] or match[2]}`", str(field.description))
    return " ".join(map(_sentence, re.split(r"; |\. (?=By default)", text)))


def _sentence(clause: str) -> str:
    clause = re.sub(r"^[Bb]y default (?!it |probfm |both )", "the default is ", clause)
    starts_with_word = re.match(r"(?!probfm)[a-z]+[ ,']", clause)
    return f"{clause[0].upper() if starts_with_word else clause[0]}{clause[1:]}."


def _key(path: str, field: FieldInfo) -> str:
    return f"**`{path}`**" if field.is_required() else f"`{path}`"


def _row(path: str, field: FieldInfo, remark: str = "") -> str:
    kind = (_marked_kinds(field.metadata) or [_kind(field.annotation)])[-1]
    default = f"`{text}`" if (text := shown_default(field)) else ""
    return f"| {_key(path, field)} | {kind} | {default} | {_meaning(field)}{remark} |"


def _same_field(first: FieldInfo, second: FieldInfo | None) -> bool:
    return second is not None and _row("", first) == _row("", second)


class Page:
    """Lists each section in full where it first occurs, and links to it afterwards."""

    def __init__(self) -> None:
        self.listed: dict[type[Section], Listing] = {}
        self.headings: set[str] = set()

    def analysis(self, name: str) -> list[str]:
        """The table of the deck's top level, and then a table for each section that is new."""
        top_level = [f"\n## analysis: {name}\n", f"This analysis gives {PURPOSES[name]}.\n"]
        top_level += _TABLE_HEAD
        tables = []
        for key, field in _own_fields(name).items():
            heading = f"{key} in {name}" if key in self.headings else key
            remark, rows = self._within(key, field, heading)
            if rows:
                self.headings.add(key)
                remark = remark or f" See [its keys](#{_anchor(heading)})."
                tables += [f"\n### {heading}\n", *_TABLE_HEAD, *rows]
            top_level.append(_row(key, field, remark))
        return top_level + tables

    def _within(self, path: str, field: FieldInfo, heading: str) -> tuple[str, list[str]]:
        """A remark on the keys within a key that are listed elsewhere, and the rows of the rest."""
        remark = ""
        rows = []
        for inner_path, section in inner_sections(field.annotation, path):
            fields = section.model_fields
            if similar := self._similar_listed(section, is_top_level="." not in path):
                fields = _differing_fields(section, similar)
                remark = f" The keys are those of {self.listed[similar].link}"
                if lacking := similar.model_fields.keys() - section.model_fields.keys():
                    remark += f" except {', '.join(f'`{key}`' for key in sorted(lacking))}"
                changes = f", with [the changes below](#{_anchor(heading)})"
                remark += f"{changes}." if fields else "."
            else:
                self.listed.setdefault(section, Listing(inner_path, heading))
            for key, inner_field in fields.items():
                inner_remark, inner_rows = self._within(f"{inner_path}.{key}", inner_field, heading)
                rows += [_row(f"{inner_path}.{key}", inner_field, inner_remark), *inner_rows]
        return remark, rows

    def _similar_listed(self, section: type[Section], is_top_level: bool) -> type[Section] | None:
        """A listed section that has most of this one's keys, with the same meanings."""
        if section in self.listed and (is_top_level or issubclass(section, Property)):
            return section
        count = len(section.model_fields)
        for other in self.listed:
            shared = count - len(_differing_fields(section, other))
            if shared > _MOST_KEYS_REPEATED and shared >= 0.75 * count:
                return other
        return None


def _differing_fields(section: type[Section], other: type[Section]) -> dict[str, FieldInfo]:
    return {
        key: field
        for key, field in section.model_fields.items()
        if not _same_field(field, other.model_fields.get(key))
    }


def _own_fields(analysis: str) -> dict[str, FieldInfo]:
    """The top-level keys that not every deck has, with the required ones first."""
    fields = DECKS[analysis].model_fields
    keys = [key for key in fields if key not in Deck.model_fields]
    keys.sort(key=lambda key: (not fields[key].is_required(), key in _SELDOM_NEEDED))
    return {key: fields[key] for key in keys if (analysis, key) not in _REFUSED}


def _overview() -> Iterator[str]:
    yield "\n| `analysis` | gives | its top-level keys |\n| --- | --- | --- |"
    for name in DECKS:
        keys = ", ".join(_key(key, field) for key, field in _own_fields(name).items())
        yield f"| [`{name}`](#analysis-{name}) | {PURPOSES[name]} | {keys} |"


def page() -> str:
    lines = [INTRODUCTION, *_overview(), "", HOW_TO_READ, "\n## Keys of every deck\n", *_TABLE_HEAD]
    lines += [_row(key, field) for key, field in Deck.model_fields.items()]
    tables = Page()
    for name in DECKS:
        lines += tables.analysis(name)
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    print(page(), end="")
