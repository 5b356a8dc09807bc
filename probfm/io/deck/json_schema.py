"""A JSON Schema of decks, for completion in editors. Only `probfm check` knows units and rules."""

from types import NoneType
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from probfm.io.deck import values as v
from probfm.io.deck.common import DECK_FORMAT
from probfm.io.deck.scatter import Scatters
from probfm.io.deck.schema import DECKS
from probfm.io.deck.section import Section
from probfm.io.deck.tabular import TableFile, Tabular
from probfm.io.deck.typed_default import typed_default

Schema = dict[str, Any]

_SCALAR: Schema = {"type": ["string", "number", "boolean"]}


def _any_of(choices: list[Schema]) -> Schema:
    return choices[0] if len(choices) == 1 else {"anyOf": choices}


def _annotations(field: FieldInfo) -> Schema:
    default = typed_default(field)
    return {"description": field.description} | ({} if default is None else {"default": default})


class _Builder:
    def __init__(self) -> None:
        self.definitions: dict[str, Schema] = {}
        self.names: dict[type[Section], str] = {}

    def section(self, section: type[Section]) -> Schema:
        if section not in self.names:
            name = self.names[section] = f"{section.__name__.split('[')[0]}{len(self.names)}"
            fields = section.model_fields
            properties = {
                key: _annotations(field) | self.value(field.annotation, field.metadata)
                for key, field in fields.items()
            }
            # A factor's distribution is centred on 1 unless it says otherwise.
            required = [
                key
                for key, field in fields.items()
                if field.is_required() and key not in ("mean", "median")
            ]
            self.definitions[name] = {
                "type": "object",
                "properties": properties,
                "required": required,
                "additionalProperties": False,
            }
        return {"allOf": [{"$ref": f"#/definitions/{self.names[section]}"}]}

    def value(self, annotation: Any, marks: Any = ()) -> Schema:
        origin = get_origin(annotation)
        parts = get_args(annotation)
        if origin is Annotated:
            return self.value(parts[0], [*parts[1:], *marks])
        for mark in marks:
            if isinstance(mark, v.Either):
                return _any_of([self.value(choice) for choice in mark.choices])
            if isinstance(mark, Scatters):
                families = (family[v.Number] for family in mark.families.values())
                return _any_of([_SCALAR, *map(self.section, families)])
        choices = [self._plain(annotation)]
        if any(isinstance(mark, Tabular) for mark in marks):
            choices += [{"type": "string"}, self.section(TableFile)]
        if v.one_or_more in marks:
            choices.append(self.value(parts[0]))
        if any(isinstance(mark, v.Kind) and mark.words == "section or path" for mark in marks):
            choices.append({"type": "string"})
        return _any_of(choices)

    def _plain(self, annotation: Any) -> Schema:
        origin = get_origin(annotation)
        parts = get_args(annotation)
        if origin is Literal:
            return {"enum": list(parts)}
        if origin is list:
            return {"type": "array", "items": self.value(parts[0])}
        if origin is dict:
            return {"type": "object"}
        if origin is tuple or annotation is Any:
            return {}
        if parts:
            return _any_of([self.value(part) for part in parts if part is not NoneType])
        if isinstance(annotation, type) and issubclass(annotation, Section):
            return self.section(annotation)
        return {"type": "boolean"} if annotation is bool else _SCALAR


def json_schema() -> Schema:
    builder = _Builder()
    cases = [
        {
            "if": {"properties": {"analysis": {"const": name}}, "required": ["analysis"]},
            "then": builder.section(deck),
        }
        for name, deck in DECKS.items()
    ]
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "probfm deck",
        "type": "object",
        "properties": {"format": {"const": DECK_FORMAT}, "analysis": {"enum": list(DECKS)}},
        "required": ["format", "analysis"],
        "allOf": cases,
        "definitions": builder.definitions,
    }
