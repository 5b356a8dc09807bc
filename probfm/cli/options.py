"""The arguments and options that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

DeckPath = Annotated[Path, typer.Argument(metavar="DECK", help="The YAML input deck.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print the outcome as one JSON object.")]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="Change a key of the deck, as in sampling.samples=1e8. The value null removes the "
        "key. May be repeated.",
    ),
]


def output_option(default: str) -> Any:
    return typer.Option("--output", "-o", help=f"The file to write. Default: {default}.")


class Units(StrEnum):
    si = "si"
    us = "us"


InUnits = Annotated[
    Units,
    typer.Option(case_sensitive=False, help="Show mm, MPa and °C (si), or in, ksi and °F (us)."),
]
