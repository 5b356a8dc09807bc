"""A plan of inspections in words."""

from probfm.io.result import Summary
from probfm.report.fleet_summary import Row

OBJECTIVES = {"pof": "POF at the last cycle", "limit_ratio": "worst ratio to the limits"}

_QUESTIONS = {
    "cycles": "the cycles with the lowest {objective}",
    "number": "the fewest inspections that meet the limits",
    "soft_time": "the longest soft time that meets the limits",
}


def _inspections(s: Summary) -> str:
    cycles = [f"{cycle:,}" for cycle in s["planned_cycles"]]
    outcome = s["planning"]["outcome"]
    if outcome == "none_needed":
        return "no inspection needs to be added to meet the limits"
    if not cycles:
        return "NO PLAN meets the limits, and these inspections do not help"
    listed = " and ".join(filter(None, (", ".join(cycles[:-1]), cycles[-1])))
    text = f"{len(cycles)} inspection{'s' * (len(cycles) > 1)}, at {listed} cycles"
    if outcome == "none_enough":
        return f"NO PLAN meets the limits; about the best is {text}"
    if outcome == "found":
        return f"{text}: the fewest to meet the limits"
    return f"{text}: those with the lowest {OBJECTIVES[s['planning']['objective']]}"


def _soft_time(s: Summary) -> str:
    cycles = f"{s['planned_soft_time']:,} cycles"
    return {
        "found": f"a soft time of {cycles}: the longest to meet the limits",
        "none_needed": f"no soft time is needed: the longest, {cycles}, meets the limits",
        "none_enough": f"NO SOFT TIME meets the limits; about the best is {cycles}",
    }[s["planning"]["outcome"]]


def _plan(s: Summary) -> str:
    own = s["planning"]
    if "outcome" not in own:
        question = _QUESTIONS[own["question"]].format(objective=OBJECTIVES[own["objective"]])
        return f"the run will find {question}"
    return _soft_time(s) if own["question"] == "soft_time" else _inspections(s)


def _figure(planning: Summary, name: str) -> str:
    value = planning[f"{name}_value"]
    error = planning[f"{name}_std_error"]
    return f"{value:.3g}" + f" ± {error:.2g}" * bool(error)


def _check(s: Summary) -> str | list[str]:
    own = s["planning"]
    if "outcome" not in own:
        return []
    checked = _figure(own, "checked")
    searched = _figure(own, "search")
    how = "by integration" if s["method"] == "integration" else "on fresh samples"
    margin = f", with a margin of {own['margin']:.1%}" if own["margin"] else ""
    return f"{OBJECTIVES[own['objective']]} {checked} {how}; the search had {searched}{margin}"


PLAN_ROWS: list[Row] = [("planning", "Plan", _plan), ("planning", "Plan's check", _check)]
