"""Every default and example that the reference, the JSON Schema or --help shows can be typed."""

import copy
import re
from enum import EnumType
from functools import cache
from typing import Annotated, get_args, get_type_hints

import jsonschema
import pytest
import yaml
from pydantic import TypeAdapter

import key_coverage
from deck_reference import inner_sections, shown_default
from probfm.cli.app import app
from probfm.io.deck.document import parse
from probfm.io.deck.json_schema import json_schema
from probfm.io.deck.reader import read_deck, resolved_text
from probfm.io.deck.schema import DECKS
from support import CRACK, DISK, LAWS, ROOT, SLOT, TENSILE

_SOLUTION = "fracture.solutions.embedded=[{aspect_ratio: 1, y_a: 0.6, y_c: 0.6}]"
_HOLES = "features=[{count: 4, diameter: 9 mm, length: 9 mm}]"
_GEOMETRY = "[{depth: 0.1 mm, g: 0.01 m^0.5}, {depth: 9 mm, g: 0.1 m^0.5}]"
_TEST = (
    "{growth: [{cycles: 0, depth: 1 mm}, {cycles: 5, depth: 2 mm}, {cycles: 7, depth: 3 mm}],"
    " stresses: [{depth: 0 mm, elastic_stress: 9 MPa}, {depth: 5 mm, elastic_stress: 8 MPa}]}"
)

# Between them, these decks have every section that has a default.
EXAMPLES = [
    (DISK, "flaws.interaction={critical_diameter: 5 mm}", "component.fe.plane_stress={count: 4}"),
    (DISK, "deterministic.crack={type: through, a: 1 mm}", "inspections={at: 5, pod: 1}"),
    (CRACK, _SOLUTION, TENSILE, "material.tensile.correlation={}"),
    (CRACK, f"material.growth={LAWS['table']}"),
    ("decks/rotor/hard-alpha.yaml",),
    (SLOT,),
    (SLOT, "feature=null", _HOLES),
    ("testcases/titanium-ring.yaml",),
    ("testcases/ring-ultrasonic.yaml",),
    ("decks/sector.yaml",),
    ("decks/rotor.yaml",),
    ("decks/rotor/surface-crack.yaml",),
    ("decks/safe-life.yaml",),
    ("decks/databank.yaml",),
    ("decks/retirement.yaml",),
    ("decks/usage.yaml",),
    ("decks/usage.yaml", f"areas.1.propagation={{geometry: {_GEOMETRY}}}"),
    ("decks/usage.yaml", f"areas.1.propagation={{from_test: {_TEST}}}"),
]


def fields_of(section, path=""):
    """Each key within a section, with its dotted path and the section that has it."""
    for key, field in section.model_fields.items():
        yield path + key, section, key
        for inner_path, inner in inner_sections(field.annotation, path + key):
            yield from fields_of(inner, f"{inner_path}.")


PLACES = [(analysis, *place) for analysis, deck in DECKS.items() for place in fields_of(deck)]
FIELDS = {
    key_coverage.key_name(section, key): section.model_fields[key] for *_, section, key in PLACES
}


@cache
def examples():
    """Each of the example decks as nested text, with all its tables written out."""
    with key_coverage.ignored():
        decks = [read_deck(ROOT / path, settings)[0] for path, *settings in EXAMPLES]
    return [parse("example", resolved_text(deck)).data for deck in decks]


def holders(data, steps):
    """The mappings at a path. A step that ends in [] stands for all entries of a list."""
    if not isinstance(data, dict):
        return []
    if not steps:
        return [data]
    inner = data.get(steps[0].removesuffix("[]"))
    entries = inner if isinstance(inner, list) else [inner]
    return [holder for entry in entries for holder in holders(entry, steps[1:])]


def deck_with(data, path, value):
    """The validated deck with a key set to a value, or left out. None if it is not valid then."""
    data = copy.deepcopy(data)
    *steps, key = path.split(".")
    for holder in holders(data, steps):
        holder.pop(key, None)
        holder.update({} if value is None else {key: value})
    try:
        return DECKS[data["analysis"]].model_validate(data, context={"folder": ROOT}).model_dump()
    except ValueError:
        return None


def decks_without(name):
    """The examples that are valid without this key, with its path and what they then say."""
    for analysis, path, section, key in PLACES:
        if key_coverage.key_name(section, key) == name:
            for data in examples():
                has_section = data["analysis"] == analysis and holders(data, path.split(".")[:-1])
                if has_section and (deck := deck_with(data, path, None)):
                    yield data, path, deck


@pytest.mark.parametrize("name", [name for name in FIELDS if shown_default(FIELDS[name])])
def test_typing_a_default_as_it_is_shown_is_the_same_as_leaving_it_out(name):
    example = next(decks_without(name), None)
    assert example, "add a deck with this section to EXAMPLES"
    data, path, without = example
    typed = parse("default", f"key: {shown_default(FIELDS[name])}").data["key"]
    assert deck_with(data, path, typed) == without


def test_the_values_that_descriptions_give_can_be_typed():
    typed = r"('[^']*'|\{[^…}]*\}|\[[^]]*\]|true|false|\d[\d.e-]*(?=[ ,;]|$))"
    values = [
        (field, match)
        for field in FIELDS.values()
        for match in re.findall(rf"(?i)(?:such as|by default) {typed}", field.description)
    ]
    assert len(values) > 40
    for field, text in values:
        kind = Annotated[field.annotation, *field.metadata, "a key"]
        TypeAdapter(kind).validate_python(parse("value", text).data, context={"folder": ROOT})


def test_the_json_schema_has_the_same_defaults_and_accepts_them():
    schema = json_schema()
    defaults = set()
    for section in schema["definitions"].values():
        for key, rule in section["properties"].items():
            if "default" in rule:
                jsonschema.Draft7Validator(schema).evolve(schema=rule).validate(rule["default"])
                defaults.add((key, rule["default"]))
    shown = {(name.rpartition(".")[2], shown_default(field)) for name, field in FIELDS.items()}
    read = {(key, float(t) if "e-" in t else yaml.safe_load(t)) for key, t in shown if t}
    assert ("checkpoint", "60 s") in defaults
    assert defaults == read


def choices_of(annotation):
    if isinstance(annotation, EnumType | str):
        return {annotation} if isinstance(annotation, str) else set(annotation)
    return {choice for part in get_args(annotation) for choice in choices_of(part)}


def test_the_default_that_help_gives_for_a_choice_is_one_of_its_choices():
    checked = 0
    for command in app.registered_commands:
        for hint in get_type_hints(command.callback, include_extras=True).values():
            stated = hint.__metadata__[0].help.partition("Default: ")[2] if get_args(hint) else ""
            if stated and choices_of(hint):
                words = re.split(r" and |, or ", re.sub(r"( for \w+)?\.$", "", stated))
                assert {*words} <= choices_of(hint)
                checked += 1
    assert checked >= 5
