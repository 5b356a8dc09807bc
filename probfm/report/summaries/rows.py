"""The rows of a summary, which the terminal and the report both show."""

from collections.abc import Callable
from typing import NamedTuple

from probfm.io.result import Summary

_INPUT_NAMES = {
    "toughness": "fracture toughness",
    "growth": "crack growth rate",
    "youngs_modulus": "Young's modulus",
    "nucleation": "cycles to form a crack",
    "aspect_ratio": "flaw aspect ratio a/c",
    "diameter": "flaw size",
}


class Row(NamedTuple):
    key: str  # the row is shown if the summary has a value for this key
    label: str
    text: Callable[[Summary], str | list[str]]  # one line, or any number of them


def counted(number: int, noun: str) -> str:
    """Such as "1 row" or "2,000 rows"."""
    return f"{number:,} {noun}{'s' * (number != 1)}"


def input_name(key: str) -> str:
    """The name of a random input in words."""
    return _INPUT_NAMES.get(key, key.replace("_", " "))


def life_text(cycles: float | None) -> str:
    return "no failure" if cycles is None else f"{cycles:,.0f} cycles"


def row_of_list(key: str, label: str, text: Callable[[Summary], str]) -> Row:
    """A row with a line for each entry of the list that the summary has under `key`."""
    return Row(key, label, lambda summary: [text(entry) for entry in summary[key]])
