"""List the accounts of a file, and withdraw or reinstate flights in them."""

import sqlite3
from collections.abc import Sequence
from pathlib import Path

from probfm.errors import InputError, suggestion
from probfm.io.account_file import snapshot, transaction
from probfm.io.accounts import BOOKED, WITHDRAWN, Account, Entry, serial_of, serials
from probfm.io.result import Summary


def list_accounts(path: Path, serial: str | None) -> list[Summary]:
    _check_present(path)
    with snapshot(path) as database:
        return [_listed(account) for account in _accounts(path, database, serial)]


def correct(
    path: Path, serial: str | None, withdrawn: Sequence[str], reinstated: Sequence[str], reason: str
) -> list[Summary]:
    """Withdraw and reinstate flights, given by number or name, and list the changed accounts."""
    _check_present(path)
    with transaction(path) as database:
        accounts = _accounts(path, database, serial)
        changed = {}
        for state, flights in ((WITHDRAWN, withdrawn), (BOOKED, reinstated)):
            for flight in flights:
                account, entry = _find(path, accounts, flight, state)
                account.change_state(entry.number, state, reason)
                account.rebalance(since=entry.number)
                changed[account.serial] = account
        return [_listed(account) for account in changed.values()]


def _check_present(path: Path) -> None:
    if not path.is_file() or not path.stat().st_size:
        raise InputError(
            f"{path}: there are no accounts here; 'probfm run' of a usage deck opens them"
        )


def _accounts(path: Path, database: sqlite3.Connection, serial: str | None) -> list[Account]:
    known = serials(database)
    if serial is not None and serial_of(serial) not in known:
        hint = suggestion(serial_of(serial), known)
        raise InputError(f"{path}: there is no account of {serial}; {hint}")
    return [Account(database, name) for name in (known if serial is None else [serial_of(serial)])]


def _find(path: Path, accounts: list[Account], flight: str, state: str) -> tuple[Account, Entry]:
    """The one flight with this number or name that can be changed to the `state`.

    A name may itself be a number, so 'no.7' and 'name:7' say which is meant.
    """
    number = flight.removeprefix("no.").strip()
    name = flight.removeprefix("name:")
    matches = [
        (account, entry)
        for account in accounts
        for entry in account.entries(
            "(number = ? OR name = ? OR file = ?)",
            int(number) if number.isdecimal() and len(number) < 18 else None,
            name,
            name,
        )
    ]
    if not matches:
        raise InputError(
            f"{path}: there is no flight '{flight}'; 'probfm accounts {path}' lists them"
        )
    changeable = [
        (a, entry) for a, entry in matches if (entry.state == BOOKED) != (state == BOOKED)
    ]
    by_number = any(str(entry.number) == number != entry.name for _, entry in matches)
    choices = matches if by_number else changeable
    if len(choices) > 1:
        named = " or ".join(f"{entry} of {account.serial}" for account, entry in choices[:5])
        example = choices[0][1].number
        raise InputError(
            f"{path}: '{flight}' could be {named}; give its number, as in no.{example}"
        )
    if not changeable:
        raise InputError(
            f"{path}: {matches[0][1]} is {matches[0][1].state} already; nothing has changed"
        )
    return changeable[0]


def _listed(account: Account) -> Summary:
    entries = list(account.entries())
    balances = account.balances()
    booked = [entry for entry in entries if entry.state == BOOKED]
    return {
        "serial": account.serial,
        "flights": len(booked),
        "flight_hours": sum(entry.hours for entry in booked),
        "areas": [
            {"name": name, "opening_cycles": opening.cycles, "used_cycles": balances[name]}
            for name, opening in account.areas().items()
        ],
        "entries": [
            {
                "number": entry.number,
                "flight": entry.name,
                "file": entry.file,
                "state": entry.state,
                "hours": entry.hours,
                "status": entry.status,
                "remark": entry.remark,
                "cycles": account.charges(entry.number),
            }
            for entry in entries
        ],
        "events": list(account.events()),
    }
