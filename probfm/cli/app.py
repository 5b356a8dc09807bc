"""The command line. The numerical packages are imported only once a command needs them."""

import gc
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from probfm.cli import accounts_options, fit_options, process
from probfm.cli.options import AsJson, DeckPath, InUnits, Settings, Units, output_option
from probfm.cli.streams import with_watched_streams
from probfm.deep_calls import with_room
from probfm.numerics import threads
from probfm.version import __version__

_OUTPUT_LOST = 2  # the status of bad input; its module is too slow to import for --help

app = typer.Typer(
    help="Compute the probability of fracture (POF) of turbine rotors from a YAML input deck.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"probfm {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Take the options that come before a command."""


@app.command()
def run(
    deck: DeckPath,
    output: Annotated[
        Path | None, output_option("DECK's name with .h5, in the current folder")
    ] = None,
    as_json: AsJson = False,
    settings: Settings = None,
    workers: Annotated[
        int | None,
        typer.Option(
            min=1, max=4096, help="The number of threads. Default: all cores, or 1 per MPI rank."
        ),
    ] = None,
    resume: Annotated[
        bool, typer.Option("--resume", help="Continue the run in the result file, if there is one.")
    ] = False,
    fail_on_miss: Annotated[
        bool,
        typer.Option("--fail-on-miss", help="Exit with status 1 unless the deck's limits are met."),
    ] = False,
    units: InUnits = Units.si,
) -> None:
    """Run the analysis of a deck, and write its result to an HDF5 file."""
    process.tune_for_arrays()
    from probfm.cli import commands

    with threads.at_most(workers):
        status = commands.run(
            deck,
            settings or [],
            as_json=as_json,
            output=output,
            workers=workers,
            resume=resume,
            fail_on_miss=fail_on_miss,
            us_units=units == Units.us,
        )
    raise typer.Exit(status)


@app.command()
def check(
    deck: DeckPath,
    as_json: AsJson = False,
    settings: Settings = None,
    draw: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Draw the FE model in this .png or .svg file."),
    ] = None,
    units: InUnits = Units.si,
) -> None:
    """Check a deck and its files, and show how probfm reads them, without sampling."""
    from probfm.cli import commands

    raise typer.Exit(
        commands.check(deck, settings or [], as_json, draw, us_units=units == Units.us)
    )


@app.command()
def replay(
    deck: DeckPath,
    sample: Annotated[
        int,
        typer.Argument(
            min=0,
            max=2**62 - 1,
            metavar="SAMPLE",
            help="The sample's number. A result lists failed samples in /failures/sample.",
        ),
    ],
    output: Annotated[
        Path | None, output_option("DECK-sample-SAMPLE.h5, in the current folder")
    ] = None,
    as_json: AsJson = False,
    settings: Settings = None,
) -> None:
    """Grow the crack of one sample of a volume deck again, and save its history."""
    from probfm.cli import commands

    raise typer.Exit(commands.replay(deck, sample, settings or [], as_json, output))


_OWN_STRESS = (
    "Use your own stresses for the slot's {} crack: a table of the mission, or a YAML file with "
    "the key 'mission' or 'fe'."
)


@app.command()
def calibrate(
    as_json: AsJson = False,
    stress_scale: Annotated[
        float, typer.Option(help="Multiply every stress by this factor.")
    ] = 1.0,
    surface: Annotated[Path | None, typer.Option(help=_OWN_STRESS.format("surface"))] = None,
    edge: Annotated[Path | None, typer.Option(help=_OWN_STRESS.format("edge"))] = None,
) -> None:
    """Run the FAA's calibration cases, and compare each with its accepted range."""
    from probfm.cli import commands

    raise typer.Exit(commands.calibrate(as_json, stress_scale, surface, edge))


app.command()(fit_options.fit)
app.command()(accounts_options.accounts)


class Format(StrEnum):
    csv = "csv"
    vtk = "vtk"
    png = "png"
    svg = "svg"


@app.command()
def report(
    results: Annotated[
        list[Path],
        typer.Argument(metavar="RESULT.h5...", help="One result file, or several to compare."),
    ],
    output: Annotated[
        Path | None, output_option("RESULT's name with .html, in the current folder")
    ] = None,
    units: InUnits = Units.si,
) -> None:
    """Write a result as one self-contained HTML page."""
    from probfm.cli import results as commands

    raise typer.Exit(commands.report(results, output, us_units=units == Units.us))


@app.command()
def export(
    result: Annotated[Path, typer.Argument(metavar="RESULT.h5", help="The result file of a run.")],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            help="The folder to write to, or a single .csv, .vtu, .png or .svg file. "
            "Default: the folder RESULT-export.",
        ),
    ] = None,
    formats: Annotated[
        list[Format] | None,
        typer.Option(
            "--format",
            case_sensitive=False,
            help="What to write: tables (csv), maps (vtk) or figures (png, svg). May be "
            "repeated. Default: csv and vtk.",
        ),
    ] = None,
    units: InUnits = Units.si,
) -> None:
    """Write a result's curves as CSV, its maps for ParaView, or its figures."""
    from probfm.cli import results as commands

    kinds = [kind.value for kind in formats or []]
    raise typer.Exit(commands.export(result, output, kinds, us_units=units == Units.us))


@app.command()
def init(
    name: Annotated[
        str | None, typer.Argument(help="The example to copy. Leave it out to list them all.")
    ] = None,
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder to copy to.")] = Path(),
) -> None:
    """List the example decks, or copy one with the files that it needs."""
    from probfm.cli import start

    raise typer.Exit(start.init(name, output))


@app.command()
def schema(output: Annotated[Path | None, output_option("standard output")] = None) -> None:
    """Write the JSON Schema of decks, with which editors can complete their keys."""
    from probfm.cli import start

    raise typer.Exit(start.schema(output))


def _status() -> int:
    try:
        with_room(lambda: app(prog_name="probfm"))
    except SystemExit as end:
        return int(end.code or 0)
    return 0


def main() -> None:
    for stream in (sys.stdout, sys.stderr):  # a log in ASCII must not cost a finished run
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    process.tune()
    try:
        sys.exit(with_watched_streams(_status, if_lost=_OUTPUT_LOST))
    finally:
        gc.freeze()  # spares the search for garbage at exit
