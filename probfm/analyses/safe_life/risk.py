"""The risk of one part by its age, and that of a fleet by the year."""

import math
from collections.abc import Iterator

import numpy as np

from probfm.io.deck.lifing import HOUR
from probfm.io.deck.safe_life import RiskSection
from probfm.io.result import Dataset, Result, Summary
from probfm.lifing.dysfunction import Cohort, Risk, yearly_hazard
from probfm.numerics.arrays import Floats

_MOST_NAMED = 50


def add_risk(section: RiskSection, risk: Risk, rate: float, result: Result) -> None:
    """Add the risks to a result that holds the safe life. `rate` is in cycles per flying hour."""
    summary = result.summary
    safe = result.summary["safe_life_cycles"]

    def at(cycles: float | None) -> Summary:
        per_hour = cycles and rate * float(risk.per_cycle(np.array([cycles]))[0])
        return {"cycles": cycles, "hours": cycles and cycles / rate, "risk_per_hour": per_hour}

    summary["risk_per_hour"] = at(safe)["risk_per_hour"]
    summary["risks"] = [at(cycles) for cycles in section.at_cycles]
    summary["risks"] += [
        at(risk.cycles_at(p / rate)) | {"risk_per_hour": p} for p in section.levels
    ]
    ages = [safe, *(row["cycles"] for row in summary["risks"] if row["cycles"])]
    cycles = np.linspace(0.7 * min(ages), max(2 * safe, 1.1 * max(ages)), 200)
    datasets = {
        "hours": Dataset(cycles / rate, "h", "a part's age"),
        "per_hour": Dataset(rate * risk.per_cycle(cycles), "1/h", "its risk of bursting then"),
        "pof": Dataset(risk.pof(cycles), "1", "the probability that it has burst by then"),
    }
    if section.fleet:
        hazard = _yearly_hazard(section, risk, rate)
        result.notes.warnings.extend(_overdue(section, risk, rate))
        summary["yearly_risk"] = (-np.expm1(-hazard)).tolist()
        datasets["yearly"] = Dataset(summary["yearly_risk"], "1/year", "of a burst in the fleet")
    result.datasets.update({f"risk/{name}": dataset for name, dataset in datasets.items()})


def _overdue(section: RiskSection, risk: Risk, rate: float) -> Iterator[str]:
    """A warning of the parts that should have been retired, with their risk if they are not."""
    limit = section.retire_at or math.inf
    rows = {number: row for number, row in enumerate(section.fleet or [], 1) if row.age > limit}
    if not rows:
        return
    oldest_first = sorted(rows.items(), key=lambda item: -item[1].age)
    names = [
        f"{row.name or f'row {number}'} ({f'{row.parts:,} parts, ' * (row.parts > 1)}"
        f"{row.age / HOUR:,.0f} h)"
        for number, row in oldest_first[:_MOST_NAMED]
    ]
    names += [f"and {len(rows) - _MOST_NAMED:,} more rows"] * (len(rows) > _MOST_NAMED)
    flying_on = section.model_copy(update={"fleet": list(rows.values()), "retire_at": None})
    first_year = -math.expm1(-_yearly_hazard(flying_on, risk, rate)[0])
    yield (
        f"These parts are past risk.retire_at, {limit / HOUR:,.0f} h, and are taken as replaced at "
        f"once: {', '.join(names)}. If they fly on, their risk in the first year is "
        f"{first_year:.2g}."
    )


def _yearly_hazard(section: RiskSection, risk: Risk, rate: float) -> Floats:
    return yearly_hazard(
        pof=lambda seconds: risk.pof(seconds / HOUR * rate),
        cohorts=[Cohort(row.parts, row.age, row.yearly) for row in section.fleet or []],
        years=section.years,
        retire_at=section.retire_at,
    )
