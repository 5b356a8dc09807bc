"""From the failures of each cause to the curves and figures of a result."""

import math
from collections.abc import Sequence

import numpy as np

from probfm.analyses.inspection_notes import note_inspections
from probfm.compute import estimators
from probfm.compute.estimators import CONFIDENCE, Cause, Estimate
from probfm.compute.scores import INSPECTED, STAGE_STARTS, UNINSPECTED, heaviest_weight
from probfm.compute.tallies import totals
from probfm.inspection.schedule import Schedule, schedule
from probfm.io.deck.common import RiskDeck
from probfm.io.result import Dataset, Notes, Result, Summary
from probfm.numerics.arrays import Flags, Ints

_NAMES = {"pof": "POF", "pof_uninspected": "uninspected POF", "annual_risk": "annual risk"}
_STAGES_SHOWN = 32
_DOMINANT = 0.05  # the share of the POF that no one sample should carry
_FAR_BELOW = 0.1  # of a limit
_WHILE_UNDECIDED = (
    4.0  # times the precision, while a limit on the event rate lies within the bounds
)


def inspection_schedule(deck: RiskDeck, notes: Notes) -> Schedule:
    note_inspections(deck, notes)
    return schedule([entry.build(deck.cycles) for entry in deck.inspections])


def relative_error(deck: RiskDeck, cycles: Ints, causes: Sequence[Cause]) -> float:
    """The largest of those of all that a verdict rests on. One that is not trusted is infinite.

    That is the last POF and, for a curve with a limit, its highest point and the one at which it
    reaches the limit. The error counts for more while it leaves the event rate's verdict open.
    A plan may leave a mere trace of the annual limit, so there that curve's error is set against
    the limit.
    """
    if not any(cause.count for cause in causes):
        return 0.0
    service = deck.service
    pof = estimators.cumulative_risk(causes, INSPECTED)
    of_limit = 0.0
    judged = [(pof, estimators.trusted(causes, INSPECTED, pof), service.pof_limit, -1)]
    if service.annual_risk_limit and service.starts_per_year:
        annual, sure = _annual_risk(causes, cycles, service.starts_per_year)
        most = service.annual_risk_limit
        peak = int(annual.value.argmax())
        if any(entry.is_planned for entry in deck.inspections) and annual.upper.max() < most:
            is_clear = sure[peak] or annual.upper.max() < _FAR_BELOW * most
            of_limit = annual.std_error[peak] / most if is_clear else math.inf
        else:
            judged.append((annual, sure, most, peak))
    errors = []
    for risk, sure, limit, highest in judged:
        points = [highest, *np.flatnonzero(risk.value >= (limit or math.inf))[:1]]
        errors += [risk.std_error[n] / risk.value[n] if sure[n] else math.inf for n in points]
    allowed = (service.events_per_cycle_limit or math.inf) * deck.cycles
    if pof.lower[-1] <= allowed < pof.upper[-1]:
        errors[0] *= _WHILE_UNDECIDED
    return float(max(*errors, of_limit))


def _annual_risk(causes: Sequence[Cause], cycles: Ints, span: float) -> tuple[Estimate, Flags]:
    annual = estimators.recent_risk(causes, INSPECTED, cycles, span)
    return annual, estimators.trusted(causes, INSPECTED, annual, estimators.since(cycles, span))


def _shares_of_risk(causes: Sequence[Cause], name: str) -> list[float]:
    risk = sum(cause.scale * cause.weights(INSPECTED)[-1] for cause in causes)
    parts = np.sum([c.scale * totals(getattr(c.scores, name)) for c in causes], axis=0)
    return (parts / (risk or 1.0)).clip(max=1).tolist()


def validity_shares(causes: Sequence[Cause]) -> tuple[float, float]:
    """The shares of the risk from outside a fitted range, and from stress above yield."""
    extrapolated, above_yield = _shares_of_risk(causes, "validity_sums")
    return extrapolated, above_yield


def outcome_shares(causes: Sequence[Cause]) -> list[float]:
    """The shares of the risk by the way in which a life ends."""
    return _shares_of_risk(causes, "outcome_sums")


def risk_curves(deck: RiskDeck, cycles: Ints, causes: Sequence[Cause], notes: Notes) -> Result:
    pof = estimators.cumulative_risk(causes, INSPECTED)
    service = deck.service
    hazards = [cause.hazard(cause.weights(INSPECTED) / cause.samples) for cause in causes]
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
    trust = {"pof": estimators.trusted(causes, INSPECTED, pof)}
    if deck.inspections:
        bare = estimators.cumulative_risk(causes, UNINSPECTED)
        trust["pof_uninspected"] = estimators.trusted(causes, UNINSPECTED, bare)
        summary |= {f"{key}_uninspected": value for key, value in last_pof(bare).items()}
        summary["inspection_cycles"] = sorted(
            {time for entry in deck.inspections for time in entry.build(deck.cycles).times}
        )
        datasets |= curve("pof_uninspected", cycles, bare, "the same without inspection")
    if service.starts_per_year:
        annual, trust["annual_risk"] = _annual_risk(causes, cycles, service.starts_per_year)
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
    if service.events_per_cycle_limit:
        summary |= _event_rates(summary, service.events_per_cycle_limit)
    if service.has_limit:
        reached = [summary.get(f"{name}_limit_cycles_lower") for name in ("pof", "annual_risk")]
        summary["meets_target"] = reached == [None, None] and (
            summary.get("events_per_cycle_upper", 0.0) <= (service.events_per_cycle_limit or 0.0)
        )
    for name, sure in trust.items():
        datasets[f"{name}/trusted"] = Dataset(sure.astype(np.int8), "1", "1 where its error holds")
    if causes[0].error is None:
        summary["effective_failures"] = _effective_failures(causes)
        _judge(summary, causes, bool(trust["pof"][-1]), notes)
        datasets |= _convergence(causes, summary["std_error"])
    if causes[0].is_paired and trust["pof"][-1]:
        _note_doubts(cycles, trust, datasets, notes)
    replicates = -np.expm1(-np.sum([cause.replicates() for cause in causes], axis=0))
    return Result(summary, datasets, notes, replicates)


def _event_rates(summary: Summary, limit: float) -> Summary:
    """The POF over the whole life, divided by that life (AC 33.70-3, 4.3.7.1)."""
    names = {
        "events_per_cycle": "pof",
        "events_per_cycle_std_error": "std_error",
        "events_per_cycle_lower": "pof_lower",
        "events_per_cycle_upper": "pof_upper",
        "events_per_cycle_uninspected": "pof_uninspected",
    }
    rates = {
        name: summary[key] / summary["cycles"] for name, key in names.items() if key in summary
    }
    return rates | {"events_per_cycle_limit": limit}


def _effective_failures(causes: Sequence[Cause]) -> float:
    """How many failures of equal weight would make the last POF as precise."""
    weights = variance = 0.0
    for cause in causes:
        own = cause.weights(INSPECTED)[-1]
        if cause.is_paired:
            squares = (cause.samples * cause.share(INSPECTED).std_error[-1]) ** 2 * bool(own)
        else:
            squares = totals(cause.scores.square_sums[INSPECTED]).sum()
        weights = weights + cause.scale * own
        variance = variance + cause.scale**2 * squares
    return float(weights**2 / variance) if variance else 0.0


def _convergence(causes: Sequence[Cause], error: float) -> dict[str, Dataset]:
    drawn = causes[0].samples
    samples = np.append(STAGE_STARTS[(STAGE_STARTS > 0) & (drawn > STAGE_STARTS)], drawn)
    samples = samples[-_STAGES_SHOWN:]
    value = -np.expm1(-np.sum([cause.hazard_after(samples / drawn) for cause in causes], axis=0))
    errors = error * np.sqrt(drawn / samples)
    return {
        "convergence/samples": Dataset(samples, "1", "the first so many"),
        "convergence/value": Dataset(value, "1", "the POF at the last cycle from those"),
        "convergence/std_error": Dataset(errors, "1", "the final one, scaled to that count"),
    }


def _judge(summary: Summary, causes: Sequence[Cause], trusted: bool, notes: Notes) -> None:
    remedy = "Raise sampling.samples."
    effective = summary["effective_failures"]
    heaviest = max(c.hazard(np.array(heaviest_weight(c.scores) / c.samples)) for c in causes)
    if not any(cause.count for cause in causes):
        notes.warnings.append("No flaw passes the acceptance inspection, so the POF is 0.")
    elif not effective:
        bound = f"{summary['pof_upper']:.3g}"
        notes.warnings.append(
            f"No sample failed, so the POF is known only to be below {bound}. {remedy}"
        )
    elif causes[0].is_paired and (not trusted or heaviest > _DOMINANT * summary["pof"]):
        notes.warnings.append(
            f"The importance weights are unreliable: the failures count as only {effective:.3g} of "
            f"equal weight, and the error may be understated. {remedy} Or try 'method: direct'."
        )
    elif not trusted:
        notes.warnings.append(f"Only {effective:.0f} samples failed. {remedy}")


def _note_doubts(
    cycles: Ints, trust: dict[str, Flags], datasets: dict[str, Dataset], notes: Notes
) -> None:
    """Name the parts of the curves whose errors rest on a few samples. A zero has only a bound."""
    for name, sure in trust.items():
        value, upper = (np.asarray(datasets[f"{name}/{key}"].values) for key in ("value", "upper"))
        # A year with a hundredth of the highest risk decides nothing.
        matters = upper > 0.01 * value.max() * (name == "annual_risk")
        doubtful = cycles[~sure & (value > 0) & matters]
        if len(doubtful):
            first, last = doubtful[[0, -1]]
            part = f"at {len(doubtful)} points from cycle {first:,} to {last:,}"
            notes.warnings.append(
                f"The error of the {_NAMES[name]} rests on few samples "
                f"{part if first < last else f'at cycle {first:,}'}, and may be understated there. "
                f"/{name}/trusted marks the points; more samples help."
            )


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
