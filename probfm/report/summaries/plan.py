"""A plan of inspections in words."""

from probfm.io.result import Summary
from probfm.report.summaries.rows import Row, counted

OBJECTIVES = {"pof": "POF at the last cycle", "limit_ratio": "ratio of risk to limit"}

_QUESTIONS = {
    "cycles": "the cycles with the lowest {objective}",
    "number": "the fewest inspections that meet the limits",
    "soft_time": "the longest soft time that meets the limits",
}


def _inspections(summary: Summary) -> str:
    cycles = [f"{cycle:,}" for cycle in summary["planned_cycles"]]
    outcome = summary["planning"]["outcome"]
    if outcome == "none_needed":
        return "no inspection needs to be added to meet the limits"
    if not cycles:
        return "NO PLAN meets the limits, and these inspections do not help"
    listed = " and ".join(filter(None, (", ".join(cycles[:-1]), cycles[-1])))
    text = f"{counted(len(cycles), 'inspection')}, at {listed} cycles"
    if outcome == "none_enough":
        return f"NO PLAN meets the limits; about the best is {text}"
    if outcome == "found":
        return f"{text}: the fewest to meet the limits"
    return f"{text}: those with the lowest {OBJECTIVES[summary['planning']['objective']]}"


def _soft_time(summary: Summary) -> str:
    cycles = f"{summary['planned_soft_time']:,} cycles"
    return {
        "found": f"a soft time of {cycles}: the longest to meet the limits",
        "none_needed": f"no soft time is needed: the longest, {cycles}, meets the limits",
        "none_enough": f"NO SOFT TIME meets the limits; about the best is {cycles}",
    }[summary["planning"]["outcome"]]


def _plan(summary: Summary) -> str:
    planning = summary["planning"]
    if "outcome" not in planning:
        question = _QUESTIONS[planning["question"]].format(
            objective=OBJECTIVES[planning["objective"]]
        )
        return f"the run will find {question}"
    return _soft_time(summary) if planning["question"] == "soft_time" else _inspections(summary)


def _value_with_error(planning: Summary, name: str) -> str:
    value = planning[f"{name}_value"]
    error = planning[f"{name}_std_error"]
    return f"{value:.3g}" + f" ± {error:.2g}" * bool(error)


def _check(summary: Summary) -> str | list[str]:
    planning = summary["planning"]
    if "outcome" not in planning:
        return []
    checked = _value_with_error(planning, "checked")
    estimate = _value_with_error(planning, "search")
    how = "by integration" if summary["method"] == "integration" else "on fresh samples"
    margin = (
        f", and kept {planning['margin']:.1%} of each limit free for its error"
        if planning["margin"]
        else ""
    )
    return (
        f"{OBJECTIVES[planning['objective']]} {checked} {how}; the "
        f"search estimated {estimate}{margin}"
    )


ROWS: list[Row] = [
    Row("planning", "Plan", _plan),
    Row("planning", "Check of the plan", _check),
]
