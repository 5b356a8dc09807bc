"""List every name that a user's program may rely on, one to a line.

    python scripts/public_names.py RESULT.h5...

The results give the JSON keys and the datasets. tests/data/released-names.txt holds those of every
release, and a test fails if one of them has gone. Add to that file for a release; never take away.
"""

import inspect
import re
import sys
from collections.abc import Iterable, Iterator
from typing import Any, get_args

import typer
from pydantic import BaseModel

import probfm
from probfm.cli.app import app
from probfm.io.deck.schema import DECKS


def flags() -> Iterator[str]:
    group: Any = typer.main.get_command(app)
    for name, command in group.commands.items():
        yield f"command {name}"
        for parameter in command.params:
            yield from (f"flag {name} {flag}" for flag in parameter.opts if flag.startswith("-"))


def _sections(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for inner in get_args(annotation):
        yield from _sections(inner)


def _keys(section: type[BaseModel], within: tuple[type[BaseModel], ...] = ()) -> Iterator[str]:
    for name, field in section.model_fields.items():
        yield name
        for inner in (model for model in _sections(field.annotation) if model not in within):
            yield from (f"{name}.{key}" for key in _keys(inner, (*within, section)))


def deck_keys() -> Iterator[str]:
    for analysis in DECKS:
        yield from (f"key {analysis} {key}" for key in _keys(DECKS[analysis]))


def python_names() -> Iterator[str]:
    for name in probfm.__all__:
        yield f"python {name}"
        value = getattr(probfm, name)
        if inspect.isfunction(value):
            yield from (
                f"python {name}({member})" for member in inspect.signature(value).parameters
            )
        elif inspect.isclass(value) and not issubclass(value, Exception):
            members = {*vars(value), *getattr(value, "__annotations__", {})}
            yield from (
                f"python {name}.{member}" for member in members if not member.startswith("_")
            )


def _json_keys(value: Any) -> Iterator[str]:
    """The dotted keys of a summary. Those under `elements` are data, and are left out."""
    if isinstance(value, list):
        yield from (key for item in value for key in _json_keys(item))
    for name, inner in value.items() if isinstance(value, dict) else ():
        yield name
        if name != "elements":
            yield from (f"{name}.{key}" for key in _json_keys(inner))


def result_names(results: Iterable[Any]) -> Iterator[str]:
    """The JSON keys, attributes and datasets of results. Tallies serve only --resume."""
    for result in results:
        analysis = result.attributes["analysis"]
        yield from (f"json {analysis} {key}" for key in _json_keys(result.summary))
        yield from (f"attribute {name}" for name in result.attributes)
        for path in (*result.datasets, *result.texts):
            if not path.startswith("tallies"):
                yield f"dataset {analysis} {re.sub(r'/[0-9]+/', '/N/', path)}"


def public_names(results: Iterable[Any]) -> set[str]:
    return {*flags(), *deck_keys(), *python_names(), *result_names(results)}


if __name__ == "__main__":
    print(*sorted(public_names(map(probfm.open_result, sys.argv[1:]))), sep="\n")
