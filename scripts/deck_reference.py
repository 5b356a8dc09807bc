"""Print docs/deck-reference.md from the deck's schema. `make docs` writes the page."""

from collections.abc import Iterator
from types import NoneType
from typing import Annotated, Any, Literal, get_args, get_origin

from annotated_types import GroupedMetadata
from pydantic.fields import FieldInfo

from probfm.io.deck.scatter import Family
from probfm.io.deck.schema import DECKS
from probfm.io.deck.section import Section
from probfm.io.deck.tabular import TableFile, Tabular
from probfm.io.deck.values import Either, Kind

HEADING = """# Deck reference

Every key of every analysis, generated from the schema by `make docs`. [Decks](decks.md) explains
units, random values and tables. A key in bold is required wherever its section is given. `[]`
stands for each entry of a list."""

Seen = dict[tuple[str, type[Section]], str]  # the analysis under which each section is listed


def _kinds(metadata: Any) -> list[str]:
    items = [i for m in metadata for i in (m if isinstance(m, GroupedMetadata) else [m])]
    if any(isinstance(m, Tabular) for m in metadata):
        return ["table"]
    either = [", or ".join(map(_words, m.choices)) for m in metadata if isinstance(m, Either)]
    return either + [item.words for item in items if isinstance(item, Kind)]


def _is_section(annotation: Any) -> bool:
    return isinstance(annotation, type) and issubclass(annotation, Section)


def _words(annotation: Any) -> str:
    origin = get_origin(annotation)
    parts = get_args(annotation)
    if origin is Annotated:
        return (_kinds(parts[1:]) or [_words(parts[0])])[-1]
    if origin is Literal:
        return ", ".join(f"`{part}`" for part in parts)
    if origin is list:
        return "list" if _is_section(parts[0]) else f"list, each a {_words(parts[0])}"
    if origin is dict:
        return f"mapping to {_words(parts[1])}"
    if parts:
        return " or ".join(dict.fromkeys(_words(part) for part in parts if part is not NoneType))
    return "section" if _is_section(annotation) else {bool: "`true`, `false`"}[annotation]


def _sections(annotation: Any, path: str) -> Iterator[tuple[str, type[Section]]]:
    origin = get_origin(annotation)
    parts = get_args(annotation)
    if _is_section(annotation) and not issubclass(annotation, Family | TableFile):
        yield path, annotation
    elif origin is not Literal:
        for part in parts[:1] if origin is Annotated else parts:
            yield from _sections(part, f"{path}[]" if origin is list else path)


def _default(field: FieldInfo) -> str:
    if field.is_required() or field.default_factory or field.default in (None, "", []):
        return ""
    value = field.default
    return f"{value:g}" if isinstance(value, float) else f"`{str(value).lower()}`"


def _rows(section: type[Section], prefix: str, analysis: str, seen: Seen) -> Iterator[str]:
    for name, field in section.model_fields.items():
        path = prefix + name
        inner = list(_sections(field.annotation, prefix + name))
        key = f"**`{path}`**" if field.is_required() else f"`{path}`"
        kind = (_kinds(field.metadata) or [_words(field.annotation)])[-1]
        earlier = seen.setdefault(inner[0], analysis) if inner else analysis
        where = "" if earlier == analysis else f"; as under [{earlier}](#analysis-{earlier})"
        meaning = str(field.description).replace("*", r"\*")
        yield f"| {key} | {kind} | {_default(field)} | {meaning}{where} |"
        for inner_path, part in [] if where else inner:
            yield from _rows(part, f"{inner_path}.", analysis, seen)


def page() -> str:
    lines = [HEADING]
    seen = Seen()
    for name, deck in DECKS.items():
        lines += [f"\n## analysis: {name}\n", "| key | value | default | meaning |"]
        lines += ["| --- | --- | --- | --- |", *_rows(deck, "", name, seen)]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    print(page(), end="")
