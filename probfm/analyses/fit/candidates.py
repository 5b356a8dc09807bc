"""Fitted distributions as a deck has them, and the checks that values must pass first."""

from collections.abc import Iterable

import numpy as np

from probfm.analyses.fit.groups import about
from probfm.errors import InputError
from probfm.io.fit_result import Candidate, Labels
from probfm.io.result import Notes
from probfm.material.fitting import Fit
from probfm.numerics.arrays import Floats

FEWEST = 8  # values, for a scatter that means something
_REJECTED = 0.05  # the p-value below which a fit is rejected


def check_spread(place: str, name: str, values: Floats, fewest: int = FEWEST) -> None:
    if len(values) < fewest:
        problem = f"{len(values)} values are too few for this fit; give {fewest} or more"
        raise InputError(f"{place}: {problem}")
    if np.ptp(values) <= 1e-6 * values.max() or values.max() > 1e30 * values.min():
        raise InputError(
            f"{place}: {name} has equal values, or spans over 30 orders of magnitude; check it"
        )


def parameters(fit: Fit) -> dict[str, float]:
    if fit.family == "lognormal":
        return {"median": fit.scale, "sigma": fit.shape}
    if fit.family == "normal":
        return {"mean": fit.scale, "std": fit.shape * fit.scale}
    return {"shape": fit.shape, "scale": fit.scale}


def distribution_text(fit: Fit, unit: str = "") -> str:
    parts = [
        f"{key}: {value:.5g}{'' if key in ('shape', 'sigma') else ' ' + unit}".strip()
        for key, value in parameters(fit).items()
    ]
    return f"{{distribution: {fit.family}, {', '.join(parts)}}}"


def ranked(candidates: Iterable[Candidate], labels: Labels, notes: Notes) -> list[Candidate]:
    """Sort the candidates by falling likelihood, and warn if the tests reject even the first."""
    by_likelihood = sorted(candidates, key=lambda candidate: -candidate.fit.log_likelihood)
    if min(by_likelihood[0].goodness["ks_p"], by_likelihood[0].goodness["ad_p"]) < _REJECTED:
        warning = "The goodness-of-fit tests reject even the likeliest fit. Look at the plots."
        notes.warnings.append(about(labels, warning))
    return by_likelihood
