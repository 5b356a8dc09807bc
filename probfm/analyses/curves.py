"""Turn the tallies of each cause of fracture into the curves, verdict and warnings of a result."""

import math
from collections.abc import Sequence

import numpy as np

from probfm.analyses.inspection_notes import note_inspections
from probfm.compute import estimators
from probfm.compute.confidence import CONFIDENCE, Estimate
from probfm.compute.estimators import Cause, RiskCurve, pof_of
from probfm.compute.failure_tallies import INSPECTED, STAGE_STARTS, UNINSPECTED, largest_weight
from probfm.compute.tallies import totals
from probfm.inspection.schedule import Schedule, schedule
from probfm.io.deck.common import RiskDeck
from probfm.io.result import Dataset, Notes, Result, Summary
from probfm.numerics.arrays import Flags, Ints

_NAMES = {"pof": "POF", "pof_uninspected": "uninspected POF", "annual_risk": "annual risk"}
_STAGES_SHOWN = 32
_DOMINANT = 0.05  # the share of the POF that no one sample should carry
_FAR_BELOW = 0.1  # of a limit
# The error counts this many times while a limit on the event rate lies within the bounds.
_WHILE_UNDECIDED = 4.0


def inspection_schedule(deck: RiskDeck, notes: Notes) -> Schedule:
    note_inspections(deck, notes)
    return schedule([entry.build(deck.cycles) for entry in deck.inspections])


def relative_error(deck: RiskDeck, cycles: Ints, causes: Sequence[Cause]) -> float:
    """The largest relative standard error among the figures that a verdict rests on.

    Those are the last POF and, for a curve with a limit, its highest point and the point at which
    it reaches the limit. An error that is not trusted counts as infinite. A plan of inspections may
    leave an annual risk far below its limit, so there the error is taken relative to the limit.
    """
    if not any(cause.count for cause in causes):
        return 0.0
    service = deck.service
    pof = estimators.cumulative_risk(causes, INSPECTED)
    errors = _relative_errors(pof, service.pof_limit, highest=-1)
    allowed_pof = (service.events_per_cycle_limit or math.inf) * deck.cycles
    if pof.lower[-1] <= allowed_pof < pof.upper[-1]:
        errors[0] *= _WHILE_UNDECIDED
    if service.annual_risk_limit and service.starts_per_year:
        annual = estimators.recent_risk(causes, INSPECTED, cycles, service.starts_per_year)
        limit = service.annual_risk_limit
        peak = int(annual.value.argmax())
        if any(entry.is_planned for entry in deck.inspections) and annual.upper.max() < limit:
            is_clear = annual.trusted[peak] or annual.upper.max() < _FAR_BELOW * limit
            errors.append(annual.std_error[peak] / limit if is_clear else math.inf)
        else:
            errors += _relative_errors(annual, limit, highest=peak)
    return float(max(errors))


def _relative_errors(risk: RiskCurve, limit: float | None, highest: int) -> list[float]:
    """The errors at a curve's highest point and, if it reaches the limit, at the first such."""
    points = [highest, *np.flatnonzero(risk.value >= (limit or math.inf))[:1]]
    return [risk.std_error[n] / risk.value[n] if risk.trusted[n] else math.inf for n in points]


def _shares_of_risk(causes: Sequence[Cause], name: str) -> list[float]:
    risk = sum(cause.scale * cause.weights(INSPECTED)[-1] for cause in causes)
    parts = np.sum([c.scale * totals(getattr(c.tallies, name)) for c in causes], axis=0)
    return (parts / (risk or 1.0)).clip(max=1).tolist()


def validity_shares(causes: Sequence[Cause]) -> tuple[float, float]:
    """The shares of the risk from outside a fitted range, and from stress above yield."""
    extrapolated, above_yield = _shares_of_risk(causes, "validity_sums")
    return extrapolated, above_yield


def outcome_shares(causes: Sequence[Cause]) -> list[float]:
    """The shares of the risk by the way in which a life ends."""
    return _shares_of_risk(causes, "outcome_sums")


def risk_curves(deck: RiskDeck, cycles: Ints, causes: Sequence[Cause], notes: Notes) -> Result:
    """The POF, the hazard rate and the annual risk, and the verdict on the deck's limits.

    A limit is met only if the upper confidence bound stays within it.
    """
    pof = estimators.cumulative_risk(causes, INSPECTED)
    service = deck.service
    hazards = [cause.hazard(cause.weights(INSPECTED) / cause.samples) for cause in causes]
    rate = estimators.hazard_rate(cycles, np.sum(hazards, axis=0))
    summary = {
        **last_pof(pof),
        "confidence": CONFIDENCE,
        "cycles": int(cycles[-1]),
        "failures": sum(int(cause.tallies.failures.sum()) for cause in causes),
        "hazard_rate": float(rate[-1]),
        **_cycles_to_limit("pof", service.pof_limit, cycles, pof),
    }
    datasets = {
        **curve("pof", cycles, pof, "probability of fracture by each cycle"),
        "pof/hazard_rate": Dataset(rate, "1/cycle", "risk per cycle since the point before"),
    }
    trust = {"pof": pof.trusted}
    if deck.inspections:
        uninspected = estimators.cumulative_risk(causes, UNINSPECTED)
        trust["pof_uninspected"] = uninspected.trusted
        summary |= {f"{key}_uninspected": value for key, value in last_pof(uninspected).items()}
        summary["inspection_cycles"] = sorted(
            {time for entry in deck.inspections for time in entry.build(deck.cycles).times}
        )
        datasets |= curve("pof_uninspected", cycles, uninspected, "the same without inspection")
    if service.starts_per_year:
        annual = estimators.recent_risk(causes, INSPECTED, cycles, service.starts_per_year)
        trust["annual_risk"] = annual.trusted
        summary |= {
            "starts_per_year": service.starts_per_year,
            "annual_risk": float(annual.value[-1]),
            "annual_risk_upper": float(annual.upper[-1]),
            **_cycles_to_limit("annual_risk", service.annual_risk_limit, cycles, annual),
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
    for name, is_trusted in trust.items():
        datasets[f"{name}/trusted"] = Dataset(
            is_trusted.astype(np.int8), "1", "1 where its error holds"
        )
    if causes[0].quadrature_error is None:
        summary["effective_failures"] = estimators.effective_failures_of(causes)
        _warn_of_few_failures(summary, causes, bool(trust["pof"][-1]), notes)
        datasets |= _convergence(causes, summary["std_error"])
    if causes[0].is_paired and trust["pof"][-1]:
        _warn_of_untrusted_points(cycles, trust, datasets, notes)
    replicates = pof_of(np.sum([cause.replicates() for cause in causes], axis=0))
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


def _convergence(causes: Sequence[Cause], error: float) -> dict[str, Dataset]:
    drawn = causes[0].samples
    samples = np.append(STAGE_STARTS[(STAGE_STARTS > 0) & (drawn > STAGE_STARTS)], drawn)
    samples = samples[-_STAGES_SHOWN:]
    value = pof_of(np.sum([cause.hazard_after(samples / drawn) for cause in causes], axis=0))
    errors = error * np.sqrt(drawn / samples)
    return {
        "convergence/samples": Dataset(samples, "1", "the first so many"),
        "convergence/value": Dataset(value, "1", "the POF at the last cycle from those"),
        "convergence/std_error": Dataset(errors, "1", "the final one, scaled to that count"),
    }


def _warn_of_few_failures(
    summary: Summary, causes: Sequence[Cause], trusted: bool, notes: Notes
) -> None:
    remedy = "Raise sampling.samples."
    effective = summary["effective_failures"]
    largest_sample_risk = max(
        c.hazard(np.array(largest_weight(c.tallies) / c.samples)) for c in causes
    )
    if not any(cause.count for cause in causes):
        notes.warnings.append("No flaw passes the acceptance inspection, so the POF is 0.")
    elif not effective:
        bound = f"{summary['pof_upper']:.3g}"
        notes.warnings.append(
            f"No sample failed, so the POF is known only to be below {bound}. {remedy}"
        )
    elif causes[0].is_paired and (not trusted or largest_sample_risk > _DOMINANT * summary["pof"]):
        notes.warnings.append(
            f"The importance weights are unreliable: the failures count as only {effective:.3g} of "
            f"equal weight, and the error may be understated. {remedy} Or try 'method: direct'."
        )
    elif not trusted:
        notes.warnings.append(f"Only {effective:.0f} samples failed. {remedy}")


def _warn_of_untrusted_points(
    cycles: Ints, trust: dict[str, Flags], datasets: dict[str, Dataset], notes: Notes
) -> None:
    """Name the parts of the curves whose errors rest on a few samples. A zero has only a bound."""
    for name, is_trusted in trust.items():
        value, upper = (np.asarray(datasets[f"{name}/{key}"].values) for key in ("value", "upper"))
        # A year with a hundredth of the highest risk decides nothing.
        matters = upper > 0.01 * value.max() * (name == "annual_risk")
        doubtful = ~is_trusted & (value > 0) & matters
        if doubtful.any():
            first, last = cycles[doubtful][[0, -1]]
            part = f"at {doubtful.sum()} points from cycle {first:,} to {last:,}"
            notes.warnings.append(
                f"The error of the {_NAMES[name]} rests on few samples "
                f"{part if first < last else f'at cycle {first:,}'}, and may be understated there. "
                f"The estimate there is at most {value[doubtful].max():.1e}. If a risk of that "
                f"size matters, draw more samples. The dataset /{name}/trusted marks the points."
            )


def last_pof(pof: Estimate) -> Summary:
    return {
        "pof": float(pof.value[-1]),
        "std_error": float(pof.std_error[-1]),
        "pof_lower": float(pof.lower[-1]),
        "pof_upper": float(pof.upper[-1]),
    }


def _cycles_to_limit(name: str, limit: float | None, cycles: Ints, risk: Estimate) -> Summary:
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
