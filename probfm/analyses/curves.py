"""From the failures of each cause to the curves and figures of a result."""

import math
from collections.abc import Sequence

import numpy as np

from probfm.arrays import Floats, Ints
from probfm.compute import estimators
from probfm.compute.estimators import CONFIDENCE, Cause, Estimate
from probfm.compute.scores import INSPECTED, UNINSPECTED, heaviest_weight
from probfm.compute.tallies import totals
from probfm.inspection.schedule import Schedule, schedule
from probfm.io.deck.common import RiskDeck
from probfm.io.result import Dataset, Notes, Result, Summary

_FEW_FAILURES = 100  # a standard error of 10%
_DOMINANT = 0.05  # the share of the POF that no one sample should carry


def inspection_schedule(deck: RiskDeck, notes: Notes) -> Schedule:
    if deck.inspections:
        notes.assumptions.append(
            "Inspections are independent of each other, and a part with a found crack is retired."
        )
    for index, entry in enumerate(deck.inspections):
        if min(entry.at or [entry.every or 0]) >= deck.cycles:
            notes.warnings.append(f"Entry {index} of inspections comes too late to have an effect.")
    return schedule([entry.build(deck.cycles) for entry in deck.inspections])


def relative_error(deck: RiskDeck, cycles: Ints, causes: Sequence[Cause]) -> float:
    """The larger of those of the last POF and, if it has a limit, of the highest annual risk.

    Too few failures never count as converged.
    """
    if not any(cause.count for cause in causes):
        return 0.0
    pof = estimators.cumulative_risk(causes, INSPECTED)
    if not pof.value[-1] or _effective_failures(causes) < _FEW_FAILURES:
        return math.inf
    error, service = float(pof.std_error[-1] / pof.value[-1]), deck.service
    if service.annual_risk_limit and service.starts_per_year:
        annual = estimators.recent_risk(causes, INSPECTED, cycles, service.starts_per_year)
        highest = annual.value.argmax()
        error = max(error, float(annual.std_error[highest] / annual.value[highest]))
    return error


def _effective_failures(causes: Sequence[Cause]) -> float:
    weights = squares = 0.0
    for cause in causes:
        scale = cause.count * max(cause.places, 1) / cause.samples
        first, second = (sums[-1] for sums in cause.weights(INSPECTED))
        weights, squares = weights + scale * first, squares + scale**2 * second
    return weights**2 / squares if squares else 0.0


def validity_shares(causes: Sequence[Cause]) -> tuple[float, float]:
    """The shares of the risk from outside a fitted range, and from stress above yield."""
    risk, parts = 0.0, np.zeros(2)
    for cause in causes:
        scale = cause.count * max(cause.places, 1) / cause.samples
        risk += scale * cause.weights(INSPECTED)[0][-1]
        parts += scale * totals(cause.scores.validity_sums)
    extrapolated, above_yield = (parts / (risk or 1.0)).clip(max=1).tolist()
    return extrapolated, above_yield


def risk_curves(deck: RiskDeck, cycles: Ints, causes: Sequence[Cause], notes: Notes) -> Result:
    pof, service = estimators.cumulative_risk(causes, INSPECTED), deck.service
    hazards = [cause.estimate(*cause.weights(INSPECTED)).value for cause in causes]
    rate = estimators.hazard_rate(cycles, np.sum(hazards, axis=0))
    summary = {
        **last_pof(pof),
        "confidence": CONFIDENCE,
        "cycles": int(cycles[-1]),
        "failures": sum(int(cause.scores.failures.sum()) for cause in causes),
        "hazard_rate": float(rate[-1]),
        **_limit("pof", service.pof_limit, cycles, pof),
    }
    datasets = {
        **curve("pof", cycles, pof, "probability of fracture by each cycle"),
        "pof/hazard_rate": Dataset(rate, "1/cycle", "risk per cycle since the point before"),
    }
    if deck.inspections:
        bare = estimators.cumulative_risk(causes, UNINSPECTED)
        summary |= {f"{key}_uninspected": value for key, value in last_pof(bare).items()}
        summary["inspection_cycles"] = sorted(
            {time for entry in deck.inspections for time in entry.build(deck.cycles).times}
        )
        datasets |= curve("pof_uninspected", cycles, bare, "the same without inspection")
    if service.starts_per_year:
        annual = estimators.recent_risk(causes, INSPECTED, cycles, service.starts_per_year)
        summary |= {
            "starts_per_year": service.starts_per_year,
            "annual_risk": float(annual.value[-1]),
            "annual_risk_upper": float(annual.upper[-1]),
            **_limit("annual_risk", service.annual_risk_limit, cycles, annual),
        }
        datasets |= curve("annual_risk", cycles, annual, "risk in the year before", "1/year")
        years = cycles / service.starts_per_year
        datasets["annual_risk/years"] = Dataset(years, "year", "time in service")
        if years[-1] < 1:
            notes.warnings.append(
                "The run ends within its first year, and so does its annual risk."
            )
    if service.pof_limit or service.annual_risk_limit:
        reached = [summary.get(f"{name}_limit_cycles_lower") for name in ("pof", "annual_risk")]
        summary["meets_target"] = reached == [None, None]
    if causes[0].error is None:
        summary["effective_failures"] = _effective_failures(causes)
        _judge(summary, causes, notes)
    replicates = -np.expm1(-np.sum([cause.without_each_group() for cause in causes], axis=0))
    if causes[0].error is None and min(cause.samples for cause in causes) >= len(replicates):
        datasets |= _convergence(summary, causes[0].samples, replicates[:, -1])
    return Result(summary, datasets, notes, replicates)


def _convergence(summary: Summary, samples: int, without: Floats) -> dict[str, Dataset]:
    """`without` is the POF without each group of samples, which tells that of the group alone."""
    groups = len(without)
    alone, used = groups * without.mean() - (groups - 1) * without, np.arange(1, groups + 1)
    value, error = np.maximum(alone.cumsum() / used, 0), summary["std_error"]
    return {
        "convergence/samples": Dataset(samples * used // groups, "1", "in the first groups"),
        "convergence/value": Dataset(value, "1", "the POF at the last cycle from those"),
        "convergence/std_error": Dataset(error * np.sqrt(groups / used), "1", "its standard error"),
    }


def _judge(summary: Summary, causes: Sequence[Cause], notes: Notes) -> None:
    remedy, effective = "Raise sampling.samples.", summary["effective_failures"]
    heaviest = max(c.hazard(np.array(heaviest_weight(c.scores) / c.samples)) for c in causes)
    weighted = any(cause.heaviest > 1 for cause in causes)
    if not any(cause.count for cause in causes):
        notes.warnings.append("No flaw passes the acceptance inspection, so the POF is 0.")
    elif not effective:
        bound = f"{summary['pof_upper']:.3g}"
        notes.warnings.append(
            f"No sample failed, so the POF is known only to be below {bound}. {remedy}"
        )
    elif weighted and (effective < _FEW_FAILURES or heaviest > _DOMINANT * summary["pof"]):
        notes.warnings.append(
            f"The importance weights are unreliable: the failures count as only {effective:.3g} of "
            f"equal weight, and the error may be understated. {remedy} Or try 'method: direct'."
        )
    elif effective < _FEW_FAILURES:
        notes.warnings.append(f"Only {effective:.0f} samples failed. {remedy}")


def last_pof(pof: Estimate) -> Summary:
    keys = ("pof", "std_error", "pof_lower", "pof_upper")
    return {key: float(values[-1]) for key, values in zip(keys, vars(pof).values(), strict=True)}


def _limit(name: str, limit: float | None, cycles: Ints, risk: Estimate) -> Summary:
    if limit is None:
        return {}
    return {
        f"{name}_limit": limit,
        f"{name}_limit_cycles": estimators.cycle_at(limit, cycles, risk.value),
        f"{name}_limit_cycles_lower": estimators.cycle_at(limit, cycles, risk.upper),
    }


def curve(
    group: str, cycles: Ints, risk: Estimate, what: str, units: str = "1"
) -> dict[str, Dataset]:
    return {
        f"{group}/cycles": Dataset(cycles, "cycle", "cycles since the start"),
        f"{group}/value": Dataset(risk.value, units, what),
        f"{group}/std_error": Dataset(risk.std_error, units, "its standard error"),
        f"{group}/lower": Dataset(risk.lower, units, f"its lower {CONFIDENCE:.0%} bound"),
        f"{group}/upper": Dataset(risk.upper, units, f"its upper {CONFIDENCE:.0%} bound"),
    }
