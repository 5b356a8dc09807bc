"""What an account says: the life used, the exchange rates seen, and the hours left."""

import numpy as np

from probfm.analyses.usage.area import CriticalArea
from probfm.io.accounts import BOOKED, ESTIMATED, STATUSES, WITHDRAWN, Account
from probfm.io.result import Dataset, Notes, Result, Summary
from probfm.lifing.exchange_rates import BetaFactors
from probfm.numerics.arrays import Flags, Floats

_MOST_NAMED = 5


def statement(account: Account, areas: list[CriticalArea], notes: Notes) -> Result:
    rows = []
    flagged = []
    for entry in account.entries("state = ?", BOOKED):
        rows.append((entry.hours, STATUSES.index(entry.status)))
        if entry.status == ESTIMATED:
            flagged.append({"flight": entry.name, "reason": entry.remark})
    hours, status = np.array(rows).reshape(-1, 2).T
    if flagged:
        named = "; ".join("{flight}: {reason}".format(**row) for row in flagged[-_MOST_NAMED:])
        notes.warnings.append(
            f"Flights charged by exchange rate or more, and kept out of the β-factors: "
            f"{len(flagged)} ({named})."
        )
    datasets = {
        "flights/hours": Dataset(hours, "h", "of each flight in the account, in order"),
        "flights/status": Dataset(status.astype(int), "1", f"from 0: {', '.join(STATUSES)}"),
    }
    figures = []
    balances = account.balances()
    for index, area in enumerate(areas):
        damage = account.damage(area.section.name)
        used = balances[area.section.name]
        figures.append(_figures(area, used, damage, hours, status != STATUSES.index(ESTIMATED)))
        initiation, propagation, used_by_end = damage.T
        of_area = {
            "initiation": Dataset(initiation, "cycle", "each flight's damage before a crack"),
            "used": Dataset(used_by_end, "cycle", "the reference cycles used by its end"),
        }
        if crack := area.propagation:
            of_area |= {
                "propagation": Dataset(propagation, "cycle", "its damage with a crack"),
                "crack_cycles": Dataset(crack.cycles, "cycle", "since the first crack"),
                "crack_depth": Dataset(crack.depths, "m", "the weakest part's crack by then"),
            }
        datasets |= {f"areas/{index}/{name}": dataset for name, dataset in of_area.items()}
    left = [row["remaining_hours"] for row in figures if row["remaining_hours"] is not None]
    summary = {
        "meets_target": all(row["used_cycles"] < row["released_cycles"] for row in figures),
        "remaining_hours": min(left, default=None),
        "flights": len(hours),
        "flight_hours": float(hours.sum()),
        "flights_by_status": {name: int((status == n).sum()) for n, name in enumerate(STATUSES)},
        "flagged_flights": flagged,
        "withdrawn_flights": sum(1 for _ in account.entries("state = ?", WITHDRAWN)),
        "areas": figures,
    }
    return Result(summary, datasets, notes)


def _figures(
    area: CriticalArea, used: float, damage: Floats, hours: Floats, followed: Flags
) -> Summary:
    """The summary of one area.

    Until a flight has been followed, the deck's exchange rates stand for the measured ones. The
    gain is the share by which the released hours exceed the hours to first crack.
    """
    section = area.section
    beta = BetaFactors(section.exchange_rates.initiation, section.exchange_rates.propagation)
    if followed.any():
        beta = BetaFactors.measured(damage[followed, :2], hours[followed])
    first_crack = section.initiation.life
    released_hours = beta.hours_between(0.0, area.released_life, first_crack)
    crack = area.propagation
    cracked = used >= first_crack
    gain = released_hours * beta.initiation / first_crack - 1 if crack and released_hours else None
    return {
        "name": section.name,
        "used_cycles": used,
        **area.validity,
        "regime": "propagation" if crack and cracked else "initiation",
        "initiation_cycles": first_crack,
        "propagation_cycles": crack.life if crack else None,
        "released_cycles": float(area.released_life),
        "crack_depth_m": crack.depth_after(used - first_crack) if crack and cracked else None,
        "beta_initiation": beta.initiation,
        "beta_propagation": beta.propagation if crack and np.isfinite(beta.propagation) else None,
        "remaining_hours": beta.hours_between(used, area.released_life, first_crack),
        "gain": gain,
    }
