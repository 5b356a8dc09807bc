"""A POF, its limits and its verdict in words."""

import math

from probfm.io.result import Summary
from probfm.report.summaries.rows import Row

_ESTIMATE = ("pof", "std_error", "pof_lower", "pof_upper")


def probability(value: float, digits: int = 4) -> str:
    """Small ones all have an exponent, so that nobody has to count zeros."""
    return f"{value:.{digits - 1}e}" if 0 < value < 0.01 else f"{value:.{digits}g}"


def full_pof(summary: Summary, suffix: str = "") -> str:
    pof, error, lower, upper = (summary[key + suffix] for key in _ESTIMATE)
    level = f"{summary['confidence']:.0%}"
    when = f"at {summary['cycles']:,} cycles"
    if summary["method"] == "integration":
        return f"{probability(pof)} {when}, by integration"
    if not pof:
        return f"below {upper:.3g} {when} (no sample failed; top of the {level} interval)"
    interval = f"{level} interval: {probability(lower)} to {probability(upper)}"
    return f"{probability(pof)} ± {probability(error, 2)} {when} ({interval})"


def uninspected_pof(summary: Summary) -> str:
    return full_pof(summary, "_uninspected")


def short_pof(summary: Summary) -> str:
    if not summary["pof"] and summary["pof_upper"]:
        return f"POF below {summary['pof_upper']:.3g}"
    error = f" ± {probability(summary['std_error'], 2)}" if summary["std_error"] else ""
    return f"POF {probability(summary['pof'])}{error}"


def verdict(summary: Summary) -> str:
    if "areas" in summary:
        return (
            "within the released life"
            if summary["meets_target"]
            else "LIFE EXPIRED: retire the part"
        )
    limits = {}  # from each limit's name to whether the estimate exceeds it
    for key, words in (("pof_limit", "POF limit"), ("annual_risk_limit", "annual risk limit")):
        if key in summary:
            limits[f"the {words} of {summary[key]:g}"] = summary[f"{key}_cycles"] is not None
    if limit := summary.get("events_per_cycle_limit"):
        limits[f"the target of {limit:g} events per cycle"] = summary["events_per_cycle"] > limit
    if "target_risk" in summary:
        limits[f"the target of {summary['target_risk']:g}"] = (
            summary["pof"] > summary["target_risk"]
        )
    if summary["meets_target"]:
        return f"meets {' and '.join(limits)}"
    if missed := [limit for limit, exceeded in limits.items() if exceeded]:
        return f"MISSES {' and '.join(missed)}"
    return f"NOT SHOWN to meet {' and '.join(limits)}: the upper bound misses"


def _annual_risk(summary: Summary) -> str:
    upper = f"{summary['annual_risk_upper']:.3g}"
    risk = (
        f"{summary['annual_risk']:.3g} (upper bound {upper})"
        if summary["annual_risk"]
        else f"below {upper}"
    )
    return f"{risk} in the last year, at {summary['starts_per_year']:g} starts a year"


def _limit(summary: Summary, name: str) -> str:
    cycle = summary[f"{name}_limit_cycles"]
    earliest = summary[f"{name}_limit_cycles_lower"]
    reached = "is not reached" if cycle is None else f"is reached at cycle {cycle:,.0f}"
    bound = "" if earliest is None else f"; the upper bound reaches it at cycle {earliest:,.0f}"
    return f"{summary[f'{name}_limit']:g} {reached}{bound}"


def _event_rate(summary: Summary) -> str:
    rate = summary["events_per_cycle"]
    upper = f"{summary['events_per_cycle_upper']:.3g}"
    text = f"{rate:.3g} per cycle (upper bound {upper})" if rate else f"below {upper} per cycle"
    uninspected = summary.get("events_per_cycle_uninspected")
    return f"{text}; {uninspected:.3g} without inspection" if uninspected else text


LIMIT_ROWS: list[Row] = [
    Row("events_per_cycle", "Event rate", _event_rate),
    Row("pof_limit", "POF limit", lambda summary: _limit(summary, "pof")),
    Row("annual_risk", "Annual risk", _annual_risk),
    Row("annual_risk_limit", "Annual risk limit", lambda summary: _limit(summary, "annual_risk")),
]


def mean_failure_rate(summary: Summary) -> float:
    """The chance that a flaw at a random place fails: λ / N.

    N is the number of flaws in a component, and λ the expected number that fail by the last
    cycle. Known indications are in neither number, as they are not in the maps.
    """
    failing_flaws = summary["expected_failing_flaws"]
    if summary.get("pof_without_indications", 1) < 1:
        failing_flaws = -math.log1p(-summary["pof_without_indications"])
    return float(failing_flaws / summary["flaws_per_component"])
