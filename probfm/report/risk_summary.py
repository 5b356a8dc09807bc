"""A POF, its limits and its verdict in words."""

from probfm.io.result import Summary
from probfm.report.fleet_summary import Row
from probfm.report.plan_summary import PLAN_ROWS

_ESTIMATE = ("pof", "std_error", "pof_lower", "pof_upper")


def full_pof(s: Summary, suffix: str = "") -> str:
    pof, error, lower, upper = (s[key + suffix] for key in _ESTIMATE)
    level = f"{s['confidence']:.0%}"
    when = f"at {s['cycles']:,} cycles"
    if s["method"] == "integration":
        return f"{pof:.4g} {when}, by integration"
    if not pof:
        return f"below {upper:.3g} {when} (no sample failed; top of the {level} interval)"
    return f"{pof:.4g} ± {error:.2g} {when} ({level}: {lower:.3g} to {upper:.3g})"


def short_pof(s: Summary) -> str:
    if not s["pof"] and s["pof_upper"]:
        return f"POF below {s['pof_upper']:.3g}"
    return f"POF {s['pof']:.4g}" + (f" ± {s['std_error']:.2g}" if s["std_error"] else "")


def verdict(s: Summary) -> str:
    if "areas" in s:
        return "within the released life" if s["meets_target"] else "LIFE EXPIRED: retire the part"
    limits = {
        f"the {words} limit of {s[f'{name}_limit']:g}": s[f"{name}_limit_cycles"] is not None
        for name, words in (("pof", "POF"), ("annual_risk", "annual risk"))
        if f"{name}_limit" in s
    }
    if limit := s.get("events_per_cycle_limit"):
        limits[f"the target of {limit:g} events per cycle"] = s["events_per_cycle"] > limit
    if "target_risk" in s:
        limits[f"the target of {s['target_risk']:g}"] = s["pof"] > s["target_risk"]
    if s["meets_target"]:
        return f"meets {' and '.join(limits)}"
    if missed := [limit for limit, exceeded in limits.items() if exceeded]:
        return f"MISSES {' and '.join(missed)}"
    return f"NOT SHOWN to meet {' and '.join(limits)}: the upper bound misses"


def _annual_risk(s: Summary) -> str:
    upper = f"{s['annual_risk_upper']:.3g}"
    risk = f"{s['annual_risk']:.3g} (at most {upper})" if s["annual_risk"] else f"below {upper}"
    return f"{risk} in the last year, at {s['starts_per_year']:g} starts a year"


def _limit(s: Summary, name: str) -> str:
    cycle = s[f"{name}_limit_cycles"]
    earliest = s[f"{name}_limit_cycles_lower"]
    reached = "is not reached" if cycle is None else f"is reached at cycle {cycle:,.0f}"
    bound = "" if earliest is None else f"; the upper bound reaches it at cycle {earliest:,.0f}"
    return f"{s[f'{name}_limit']:g} {reached}{bound}"


def _event_rate(s: Summary) -> str:
    rate = s["events_per_cycle"]
    upper = f"{s['events_per_cycle_upper']:.3g}"
    text = f"{rate:.3g} per cycle (at most {upper})" if rate else f"below {upper} per cycle"
    bare = s.get("events_per_cycle_uninspected")
    return f"{text}; {bare:.3g} uninspected" if bare else text


LIMIT_ROWS: list[Row] = [
    ("events_per_cycle", "Events", _event_rate),
    ("pof_limit", "POF limit", lambda s: _limit(s, "pof")),
    ("annual_risk", "Annual risk", _annual_risk),
    ("annual_risk_limit", "Annual limit", lambda s: _limit(s, "annual_risk")),
    *PLAN_ROWS,
]
