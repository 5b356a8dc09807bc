"""A solved key and the band from uncertain inputs, in words."""

from probfm.io.result import Summary
from probfm.report.summaries.rows import Row

_LIMITS = {
    "pof_limit": "the POF limit",
    "annual_risk_limit": "the annual risk limit",
    "events_per_cycle_limit": "the target in events per cycle",
    "target_risk": "the target risk",
}
_UNSOLVED = {"none_meets": "NO VALUE", "all_meet": "every value"}
_LEAST_CHANCE = 0.001  # smaller chances are beyond the resolution of the draws


def as_typed(solution: Summary, value: float) -> float:
    """Convert a value from SI to the unit in which the deck gives the range to search."""
    unit = solution["typed_unit"]
    return (value - unit["zero"]) / unit["size"]


def _quantity(solution: Summary, value: float, error: float = 0.0) -> str:
    unit = solution["typed_unit"]
    number = f"{value:,}" if isinstance(value, int) else f"{as_typed(solution, value):.6g}"
    rounded = float(format(error / unit["size"], ".2g"))
    spread = f" ± {rounded:g}" if error > 0.5 * isinstance(value, int) else ""
    return f"{number}{spread} {unit['name']}".strip()


def _range(solution: Summary) -> str:
    low, high = (_quantity(solution, end) for end in solution["between"])
    return f"{solution['key']} from {low} to {high}"


def _solution(summary: Summary) -> list[str]:
    solution = summary["solution"]
    run_at = f"all other figures are for --set '{solution['run_at']}'"
    if solution["status"] == "unfinished":
        return [f"not yet found for {_range(solution)}", f"{run_at}, the last value that was tried"]
    limit = _LIMITS[solution["governed_by"]]
    if solution["value"] is None:
        return [
            f"{_UNSOLVED[solution['status']]} of {_range(solution)} meets the limits",
            f"{run_at}, which comes nearest to {limit}",
        ]
    value = _quantity(solution, solution["value"], solution["std_error"])
    shown = ", where the upper bound meets them too" * (solution["safe_value"] is not None)
    return [
        f"{solution['key']} = {value}; the limits hold {solution['meets']} it, and {limit} governs",
        run_at + shown,
    ]


def _chance(chance: float) -> str:
    if min(chance, 1 - chance) < _LEAST_CHANCE:
        return f"below {_LEAST_CHANCE:.1%}" if chance < 0.5 else f"over {1 - _LEAST_CHANCE:.1%}"
    return f"{chance:.1%}"


def qualifiers(summary: Summary) -> str:
    """The words that follow a verdict, to say under which conditions it holds."""
    text = ""
    if "solution" in summary:
        text = f", at {summary['solution']['run_at'].replace('=', ' = ', 1)}"
    if "uncertainty" not in summary:
        return text
    chance = _chance(summary["uncertainty"]["chance_of_meeting"])
    return (
        f"{text}. This leaves out the uncertainty of the inputs; with it, the chance that the "
        f"limits are met is {chance}"
    )


def _method(band: Summary) -> str:
    if band["method"] == "scaling":
        return "from this run alone, as the inputs only scale the risk"
    error = band["sampling_error"]
    runs = f"{band['runs']} more runs" + f" with errors of about {error:.1%}" * bool(error)
    if band["method"] == "runs":
        return f"from {runs}"
    misfit = f"{band['surface_error']:.1%}"
    return f"from {runs}, by a response surface that is within {misfit} of the runs that test it"


def _band(summary: Summary) -> list[str]:
    band = summary["uncertainty"]
    return [
        f"POF {band['pof_lower']:.3g} to {band['pof_upper']:.3g} ({band['confidence']:.0%}) "
        f"over the uncertain inputs, with a mean of {band['pof_mean']:.3g}",
        _method(band),
    ]


def _inputs(summary: Summary) -> list[str]:
    return [
        f"{entry['name']} ({entry['basis']}): "
        f"{entry['variance_share']:.0%} of the variance of ln(POF)"
        for entry in summary["uncertainty"]["inputs"]
    ]


ROWS: list[Row] = [
    Row("solution", "Solution", _solution),
    Row("solve", "To solve for", lambda summary: _range(summary["solve"])),
    Row("uncertain_inputs", "Uncertain input", lambda summary: summary["uncertain_inputs"]),
]
BAND_ROWS: list[Row] = [
    Row("uncertainty", "Uncertainty", _band),
    Row("uncertainty", "Uncertain input", _inputs),
]
