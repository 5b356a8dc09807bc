"""The NASGRO growth law of Forman and Mettu, with Newman's crack opening function."""

import math

from probfm.material.laws import shared
from probfm.material.laws.interface import (
    EXPONENT,
    LOG_C,
    TINY,
    UNSTABLE_SHARE,
    Law,
    LawUnits,
    Parameter,
    Row,
    Values,
    own_columns,
)
from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import kernel
from probfm.numerics.compiled.lanes import where

(
    _THRESHOLD,  # ΔK_0
    _THRESHOLD_EXPONENT,  # p
    _CRITICAL,  # K_c
    _CRITICAL_EXPONENT,  # q
    _OPENING_A0,
    _OPENING_A1,
    _SPREAD,  # C_th for R ≥ 0
    _SPREAD_NEGATIVE,  # C_th for R < 0
) = own_columns(8)

_NO_CRITICAL_K = 1e30


@kernel
def rate(law: Floats, k_range: float, ratio: float) -> tuple[float, float]:
    """The rate of the NASGRO law in metres per cycle, with every K in Pa√m.

        da/dN = C [(1 − f) / (1 − R) ΔK]^n (1 − ΔK_th / ΔK)^p / (1 − K_max / K_c)^q
        ΔK_th = ΔK_0 [(1 − A0) (1 − R) / (1 − f)]^(1 + C_th R)
        f = max(R, A0 + A1 R + A2 R² + A3 R³) for R > 0, and A0 + A1 R for −2 ≤ R ≤ 0
        A3 = 2 A0 + A1 − 1,  A2 = 1 − A0 − A1 − A3

    The first line is Forman and Mettu's (Amann 2017, eq. 2.48). f is the opening K over K_max
    (Newman 1984), and ΔK_0 is the threshold of a long crack at R = 0. A cycle with R < −2 counts as
    one with the same K_max and R = −2. Nothing grows below the threshold. Where q > 0, the
    instability is K_max / (0.999 K_c).
    """
    a0 = law[_OPENING_A0]
    a1 = law[_OPENING_A1]
    r = max(ratio, -2.0)
    opening = a0 + a1 * r
    cubic = opening + r * r * (2.0 - 3.0 * a0 - 2.0 * a1 + r * (2.0 * a0 + a1 - 1.0))
    opening = where(r > 0.0, max(r, cubic), opening)
    k_max = k_range / (1.0 - ratio)
    power = 1.0 + r * where(r >= 0.0, law[_SPREAD], law[_SPREAD_NEGATIVE])
    threshold_factor = math.exp(power * math.log((1.0 - a0) * (1.0 - r) / (1.0 - opening)))
    above_threshold = 1.0 - law[_THRESHOLD] * threshold_factor / (k_max * (1.0 - r))
    has_critical = law[_CRITICAL_EXPONENT] > 0.0
    critical_share = where(has_critical, k_max / where(has_critical, law[_CRITICAL], 1.0), 0.0)
    log_rate = law[LOG_C] + law[EXPONENT] * math.log((1.0 - opening) * k_max)
    log_rate += law[_THRESHOLD_EXPONENT] * math.log(max(above_threshold, TINY))
    log_rate -= law[_CRITICAL_EXPONENT] * math.log(max(1.0 - critical_share, 1e-4))
    return where(above_threshold > 0.0, math.exp(log_rate), 0.0), critical_share / UNSTABLE_SHARE


def opening_constants(constraint: float, stress_over_flow: float) -> tuple[float, float]:
    """A0 and A1 of the crack opening function (Newman 1984).

        A0 = (0.825 − 0.34 α + 0.05 α²) cos(π s / 2)^(1 / α)
        A1 = (0.415 − 0.071 α) s

    α is the constraint, from 1 in plane stress to 3 in plane strain. s is the peak stress over the
    flow stress, and is below 1.
    """
    cosine_term = math.cos(math.pi / 2 * stress_over_flow) ** (1 / constraint)
    return (
        (0.825 - 0.34 * constraint + 0.05 * constraint**2) * cosine_term,
        (0.415 - 0.071 * constraint) * stress_over_flow,
    )


def _constants(values: Values, units: LawUnits) -> Row:
    a0, a1 = opening_constants(values.get("constraint", 2.5), values.get("stress_over_flow", 0.3))
    return {
        LOG_C: shared.log_coefficient(values["C"], values["n"], units),
        EXPONENT: values["n"],
        _THRESHOLD: values["threshold"],
        _THRESHOLD_EXPONENT: values["p"],
        _CRITICAL: values.get("critical", _NO_CRITICAL_K),
        _CRITICAL_EXPONENT: values["q"],
        _OPENING_A0: a0,
        _OPENING_A1: a1,
        _SPREAD: values.get("spread", 0.0),
        _SPREAD_NEGATIVE: values.get("spread_negative", 0.0),
    }


NASGRO = Law(
    name="nasgro",
    required=(
        shared.COEFFICIENT,
        shared.EXPONENT_N,
        Parameter(
            "p", "the NASGRO exponent that shapes the curve near the threshold", between=(0, 10)
        ),
        Parameter(
            "q", "the NASGRO exponent that shapes the curve near the critical K", between=(0, 10)
        ),
        shared.THRESHOLD_K,
    ),
    optional=(
        shared.CRITICAL_K,
        Parameter(
            "constraint",
            "the constraint α of NASGRO's crack closure, from 1 in plane stress to 3 in plane "
            "strain; by default 2.5",
            between=(1, 3),
        ),
        Parameter(
            "stress_over_flow",
            "the maximum stress over the flow stress, for NASGRO's crack closure; by default 0.3",
            between=(0, 0.9),
        ),
        Parameter(
            "spread",
            "NASGRO's C_th, which changes the threshold with R, for R ≥ 0; by default 0",
            between=(0, 10),
        ),
        Parameter("spread_negative", "NASGRO's C_th for R < 0; by default 0", between=(0, 10)),
    ),
    required_with={"critical": "q"},
    rate=rate,
    constants=_constants,
)
