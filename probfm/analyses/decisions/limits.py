"""How far a result is from each of its limits."""

import math
from typing import NamedTuple

import numpy as np

from probfm.io.result import Result


class Margin(NamedTuple):
    """The logarithm of a risk over its limit. It is −inf where no sample failed."""

    name: str  # the key of the limit
    log_ratio: float
    error: float  # the standard error of that, which is the risk's relative one
    upper: float  # the logarithm of the risk's upper bound over the limit


def _margin(name: str, limit: float, risk: float, error: float, upper: float) -> Margin:
    def log(value: float) -> float:
        return math.log(value / limit) if value > 0 else -math.inf

    error = error or (upper - risk) / 2  # a quadrature has only its bound
    return Margin(
        name=name, log_ratio=log(risk), error=float(error / risk) if risk else 0.0, upper=log(upper)
    )


def margins(result: Result) -> list[Margin]:
    """The margin to each limit. A curve is judged at its peak, and each kind of feature alone."""
    summary = result.summary
    each_limit = []
    for group in ("pof", "annual_risk"):
        if limit := summary.get(f"{group}_limit"):
            risk, error, upper = (
                np.asarray(result.datasets[f"{group}/{name}"].values)
                for name in ("value", "std_error", "upper")
            )
            highest = -1 if group == "pof" else risk.argmax()
            each_limit.append(
                _margin(f"{group}_limit", limit, risk[highest], error[highest], upper.max())
            )
    if limit := summary.get("events_per_cycle_limit"):
        rates = (summary[f"events_per_cycle{end}"] for end in ("", "_std_error", "_upper"))
        each_limit.append(_margin("events_per_cycle_limit", limit, *rates))
    for feature_set in summary.get("feature_sets", []):
        risks = (feature_set[name] for name in ("pof", "std_error", "pof_upper"))
        each_limit.append(_margin("target_risk", feature_set["target_risk"], *risks))
    return each_limit
