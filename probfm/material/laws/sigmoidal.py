"""The sigmoidal growth law of FAA AC 33.70-5."""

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
from probfm.material.laws.shared import log_walker_range
from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import kernel
from probfm.numerics.compiled.lanes import where

_THRESHOLD, _THRESHOLD_EXPONENT, _CRITICAL, _CRITICAL_EXPONENT = own_columns(4)


@kernel
def rate(law: Floats, k_range: float, ratio: float) -> tuple[float, float]:
    """The rate of the sigmoidal law in metres per cycle (AC 33.70-5, eq. A-1).

        da/dN = exp(B) (K_eff / K_th)^P [ln(K_eff / K_th)]^Q [ln(K_cr / K_eff)]^D

    K_eff is Walker's effective range, K_th the threshold and K_cr the critical K, all in Pa√m. The
    equation holds for K_th < K_eff < K_cr. Below that nothing grows, and the instability is
    K_eff / (0.999 K_cr).
    """
    above_threshold = log_walker_range(law, k_range / law[_THRESHOLD], ratio)
    below_critical = math.log(law[_CRITICAL] / law[_THRESHOLD]) - above_threshold
    log_rate = law[LOG_C] + law[EXPONENT] * above_threshold
    log_rate += law[_THRESHOLD_EXPONENT] * math.log(max(above_threshold, TINY))
    log_rate += law[_CRITICAL_EXPONENT] * math.log(max(below_critical, 1e-4))
    per_cycle = where(above_threshold > 0.0, math.exp(min(log_rate, 50.0)), 0.0)
    return per_cycle, math.exp(-below_critical) / UNSTABLE_SHARE


def _constants(values: Values, units: LawUnits) -> Row:
    return {
        LOG_C: values["B"] + math.log(units.rate),
        EXPONENT: values["P"],
        _THRESHOLD: values["threshold"],
        _THRESHOLD_EXPONENT: values["Q"],
        _CRITICAL: values["critical"],
        _CRITICAL_EXPONENT: values["D"],
        **shared.walker_exponents(values["gamma"], values),
    }


SIGMOIDAL = Law(
    name="sigmoidal",
    required=(
        Parameter(
            "B",
            "the constant B of the sigmoidal law, whose coefficient is exp(B)",
            between=(-60, 0),
        ),
        Parameter("P", "the sigmoidal law's exponent on K_eff / threshold", between=(0, 10)),
        Parameter("Q", "the sigmoidal law's exponent on ln(K_eff / threshold)", between=(0, 10)),
        Parameter("D", "the sigmoidal law's exponent on ln(critical / K_eff)", between=(-10, 0)),
        shared.THRESHOLD_K,
        shared.CRITICAL_K,
        shared.WALKER_GAMMA,
    ),
    optional=(shared.WALKER_GAMMA_NEGATIVE,),
    rate=rate,
    constants=_constants,
    needs_intensity_unit=False,
    exponent_is_slope=False,
)
