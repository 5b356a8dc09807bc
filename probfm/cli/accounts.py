"""`probfm accounts`."""

from pathlib import Path

from probfm.analyses.usage import ledger
from probfm.cli import terminal
from probfm.cli.status import DONE, reported
from probfm.errors import InputError
from probfm.io.result import Notes, Summary


def accounts(
    path: Path,
    serial: str | None,
    withdrawn: list[str],
    reinstated: list[str],
    reason: str,
    as_json: bool,
) -> int:
    changes = len(withdrawn) + len(reinstated)

    def work() -> int:
        if changes and not reason.strip():
            raise InputError("a change to an account needs its reason; add --reason 'TEXT'")
        if reason and not changes:
            raise InputError("--reason goes with --withdraw or --reinstate; name the flight")
        if changes:
            listed = ledger.correct(path, serial, withdrawn, reinstated, reason.strip())
        else:
            listed = ledger.list_accounts(path, serial)
        if as_json:
            terminal.print_json({"accounts": listed})
            return DONE
        for account in listed:
            _show(account, with_flights=not changes)
        return DONE

    return reported(work, as_json)


def _show(account: Summary, with_flights: bool) -> None:
    rows = [("Flights", f"{account['flights']:,} booked, {account['flight_hours']:,.1f} h")]
    rows += [
        (
            "Area",
            "{name}: {used_cycles:,.2f} cycles used, opened with {opening_cycles:,.2f}".format(
                **area
            ),
        )
        for area in account["areas"]
    ]
    rows += [
        (
            event["action"].capitalize(),
            "{flight} (no. {number}) at {time}: {reason}".format(**event),
        )
        for event in account["events"]
    ]
    terminal.show(f"Part {account['serial']}", rows, Notes())
    if not with_flights:
        return
    areas = [area["name"] for area in account["areas"]]
    flights = [
        [
            str(entry["number"]),
            entry["flight"],
            entry["state"],
            f"{entry['hours']:.2f}",
            *(f"{entry['cycles'][area]:.3f}" for area in areas),
            ": ".join(filter(None, (entry["status"], entry["remark"]))),
        ]
        for entry in account["entries"]
    ]
    print()
    terminal.table(
        ("no.", "flight", "state", "hours", *(f"cycles at {a}" for a in areas), "record"), flights
    )
    print()
