"""The options of `probfm accounts`. The numerical packages are imported only once it runs."""

from pathlib import Path
from typing import Annotated

import typer

from probfm.cli.options import AsJson


def accounts(
    file: Annotated[
        Path, typer.Argument(metavar="ACCOUNTS", help="The file under 'accounts' in a usage deck.")
    ],
    serial: Annotated[
        str | None, typer.Option(help="Take only the part with this serial number.")
    ] = None,
    withdraw: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FLIGHT",
            help="Take this flight, given by number or name, out of the account. May be repeated.",
        ),
    ] = None,
    reinstate: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FLIGHT", help="Charge a withdrawn or replaced flight again. May be repeated."
        ),
    ] = None,
    reason: Annotated[
        str, typer.Option(help="The reason for the change, which is kept in the account.")
    ] = "",
    as_json: AsJson = False,
) -> None:
    """List the life that parts have used, or withdraw a flight that was charged in error."""
    from probfm.cli import accounts

    status = accounts.accounts(file, serial, withdraw or [], reinstate or [], reason, as_json)
    raise typer.Exit(status)
