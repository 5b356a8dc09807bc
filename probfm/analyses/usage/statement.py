"""What an account says: the life used, the exchange rates seen, and the hours left."""

import numpy as np

from probfm.analyses.usage.area import Monitored
from probfm.io.accounts import BOOKED, ESTIMATED, STATUSES, WITHDRAWN, Account
from probfm.io.result import Dataset, Notes, Result, Summary
from probfm.numerics.arrays import Flags, Floats

_MOST_NAMED = 5


def statement(account: Account, areas: list[Monitored], notes: Notes) -> Result:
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
        own = {
            "initiation": Dataset(damage[:, 0], "cycle", "each flight's damage before a crack"),
            "used": Dataset(damage[:, 2], "cycle", "the reference cycles used by its end"),
        }
        if crack := area.propagation:
            own |= {
                "propagation": Dataset(damage[:, 1], "cycle", "its damage with a crack"),
                "crack_cycles": Dataset(crack.cycles, "cycle", "since the first crack"),
                "crack_depth": Dataset(crack.depths, "m", "the weakest part's crack by then"),
            }
        datasets |= {f"areas/{index}/{name}": dataset for name, dataset in own.items()}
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
    area: Monitored, used: float, damage: Floats, hours: Floats, followed: Flags
) -> Summary:
    """Until a flight has been followed, the deck's exchange rates stand for the measured ones."""
    section = area.section
    rates = [section.exchange_rates.initiation, section.exchange_rates.propagation]
    if followed.any():
        rates = (damage[followed, :2].sum(axis=0) / hours[followed].sum()).tolist()
    first = min(section.initiation.life, area.released)
    limit = float(area.released)

    def hours_from(start: float) -> float | None:
        spans = max(first - start, 0.0), max(limit - max(start, first), 0.0)
        if any(span and not rate > 0 for span, rate in zip(spans, rates, strict=True)):
            return None
        return float(sum(span / rate for span, rate in zip(spans, rates, strict=True) if span))

    whole = hours_from(0.0)
    crack = area.propagation
    cracked = used >= section.initiation.life
    return {
        "name": section.name,
        "used_cycles": used,
        **area.validity,
        "regime": "propagation" if crack and cracked else "initiation",
        "initiation_cycles": section.initiation.life,
        "propagation_cycles": float(crack.cycles[-1]) if crack else None,
        "released_cycles": limit,
        "crack_depth_m": crack.depth_after(used - section.initiation.life)
        if crack and cracked
        else None,
        "beta_initiation": rates[0],
        "beta_propagation": rates[1] if crack and np.isfinite(rates[1]) else None,
        "remaining_hours": hours_from(used),
        "gain": whole * rates[0] / section.initiation.life - 1 if crack and whole else None,
    }
