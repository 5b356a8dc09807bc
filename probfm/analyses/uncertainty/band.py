"""Summarise the POF over many draws of the uncertain inputs: its band, and what causes it."""

from itertools import combinations_with_replacement

import numpy as np

from probfm.compute.confidence import CONFIDENCE
from probfm.io.result import Dataset, Summary
from probfm.numerics.arrays import Flags, Floats, Ints

_TAIL = (1 - CONFIDENCE) / 2
_FLOOR = 1e-9  # of the largest POF: stands for none, so that it has a logarithm
_BANDS = {
    "mean": "the POF, averaged over the uncertain inputs",
    "lower": f"the POF that they fall below with a chance of {_TAIL:.1%}",
    "median": "its median",
    "upper": "the POF that they exceed with that chance",
}


def band(cycles: Ints, pof: Floats) -> tuple[Summary, dict[str, Dataset]]:
    """The mean, the median and the bounds of the POF. `pof` has a curve for each draw."""
    curves = [pof.mean(axis=0), *np.quantile(pof, [_TAIL, 0.5, 1 - _TAIL], axis=0)]
    summary: Summary = {"confidence": CONFIDENCE}
    datasets = {"uncertainty/cycles": Dataset(cycles, "cycle", "cycles since the start")}
    for (name, text), curve in zip(_BANDS.items(), curves, strict=True):
        summary[f"pof_{name}"] = float(curve[-1])
        datasets[f"uncertainty/{name}"] = Dataset(curve, "1", text)
    return summary, datasets


def meets_limits(summary: Summary, pof: Floats, annual: Floats, features: Floats) -> Flags:
    """Whether each draw meets all limits.

    The arrays are its last POF, its highest annual risk and the POF of each kind of feature.
    """
    allowed = min(
        summary.get("pof_limit") or 1.0,
        (summary.get("events_per_cycle_limit") or 1.0) * summary["cycles"],
    )
    targets = [row["target_risk"] for row in summary.get("feature_sets", [])]
    in_years = annual <= (summary.get("annual_risk_limit") or 1.0)
    return (pof <= allowed) & in_years & (features <= targets).all(axis=1)


def sobol_index(pof: Floats, scores: Floats) -> float:
    """The share of the variance of Y = ln POF that knowing one input exactly would remove:

        S = Var(E[Y | z]) / Var(Y)

    This is the first-order index of Sobol (2001), for the input's normal scores z. E[Y | z] is
    fitted by a polynomial, and S is that fit's adjusted R², which discounts what its terms explain
    by chance.
    """
    if not np.ptp(pof) > 0:
        return 0.0
    logs = np.log(np.maximum(pof, _FLOOR * pof.max()))
    columns = range(scores.shape[1])
    degrees = range(4 if len(columns) < 3 else 3)
    powers = [term for degree in degrees for term in combinations_with_replacement(columns, degree)]
    terms = np.column_stack([scores[:, list(term)].prod(axis=1) for term in powers])
    residuals = logs - terms @ np.linalg.lstsq(terms, logs)[0]
    return float(max(1 - residuals.var(ddof=len(powers)) / logs.var(ddof=1), 0))
