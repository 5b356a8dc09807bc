"""The power law, in the forms of Paris, of Walker, and the modified Walker law."""

import math

from probfm.material.laws import shared
from probfm.material.laws.interface import (
    EXPONENT,
    LOG_C,
    PLATEAU,
    Law,
    LawUnits,
    Parameter,
    Row,
    Values,
)
from probfm.material.laws.shared import log_walker_range
from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import hot_kernel
from probfm.numerics.compiled.lanes import like

_EXPONENT_M = Parameter(
    "m", "the exponent on ΔK in the Paris and Walker laws", between=shared.EXPONENT_RANGE
)
_PLATEAU_K = Parameter(
    "plateau", "the ΔK below which the rate of the Paris law stops falling", is_intensity=True
)
_MEAN_STRESS_M = Parameter(
    "M",
    "the constant M of the modified Walker law, da/dN = C ΔK^n / (1 − R)^(1 − M)",
    between=(0, 1),
)


@hot_kernel
def rate(law: Floats, k_range: float, ratio: float) -> tuple[float, float]:
    """The rate of the power law in metres per cycle, with ΔK in Pa√m.

        da/dN = C [max(ΔK, ΔK_plateau) (1 − R)^(γ − 1)]^m

    Paris's law has γ = 1, and may have a plateau (Amann 2017, eq. 2.47). Walker's has no plateau.
    The law describes the straight middle of a growth curve. It has no threshold and no critical K,
    so its instability is always zero.
    """
    log_range = log_walker_range(law, max(k_range, law[PLATEAU]), ratio)
    return math.exp(law[LOG_C] + law[EXPONENT] * log_range), like(k_range, 0.0)


def _constants(values: Values, units: LawUnits, exponent: float, gamma: float) -> Row:
    return {
        LOG_C: shared.log_coefficient(values["C"], exponent, units),
        EXPONENT: exponent,
        PLATEAU: values.get("plateau", 0.0),
        **shared.walker_exponents(gamma, values),
    }


def _paris(values: Values, units: LawUnits) -> Row:
    return _constants(values, units, exponent=values["m"], gamma=1.0)


def _walker(values: Values, units: LawUnits) -> Row:
    return _constants(values, units, exponent=values["m"], gamma=values["gamma"])


def _modified_walker(values: Values, units: LawUnits) -> Row:
    """The modified Walker law is da/dN = C ΔK^n / (1 − R)^(1 − M) (Hill et al. 1981, eq. 1).

    That is Walker's law with m = n and γ = 1 − (1 − M) / n.
    """
    gamma = 1 - (1 - values["M"]) / values["n"]
    return _constants(values, units, exponent=values["n"], gamma=gamma)


PARIS = Law(
    name="paris",
    required=(shared.COEFFICIENT, _EXPONENT_M),
    optional=(_PLATEAU_K,),
    rate=rate,
    constants=_paris,
)
WALKER = Law(
    name="walker",
    required=(shared.COEFFICIENT, _EXPONENT_M, shared.WALKER_GAMMA),
    optional=(shared.WALKER_GAMMA_NEGATIVE,),
    rate=rate,
    constants=_walker,
)
MODIFIED_WALKER = Law(
    name="modified_walker",
    required=(shared.COEFFICIENT, shared.EXPONENT_N, _MEAN_STRESS_M),
    rate=rate,
    constants=_modified_walker,
)
