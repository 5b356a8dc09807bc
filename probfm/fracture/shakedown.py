"""The residual stress that local yielding leaves in a section.

AC 33.70-5, A.2.5.7, names this step and gives the stress-strain curve, but no method.

Neuber's rule turns each elastic stress into one on the Ramberg-Osgood curve. The load that the
yielded material sheds is redistributed over the section as a linear stress, so that the residual
stress has neither a net force nor a moment. After this first yielding the material is taken as
elastic, which holds while the stress range stays below twice the yield strength.

Stress is in Pa. `elastic` ends with the axes (mission points, places), and `curves` with the axes
(mission points, constants), the constants being E, K and n. Any axes before those count separate
sections.
"""

import numpy as np

from probfm.errors import InputError
from probfm.material.hardening import proof_strength
from probfm.material.properties import property_at
from probfm.numerics.arrays import Floats

MODULUS, STRENGTH, EXPONENT = range(3)  # E, K and n in the last axis of `curves`

_NEGLIGIBLE = 1e-8  # plastic strain
_DIFFERENCE_STEP = 1e-6  # of the largest stress, for the finite differences of Newton's method


class Collapse(ArithmeticError):
    """The section cannot carry the load."""


class NoShakedown(InputError):
    """The input allows no shakedown. The caller adds the place in the deck to the message."""


def curves_at(hardening: Floats, temperature: Floats) -> Floats:
    """E, K and n along a new last axis, from a table with rows of temperature, E, K and n."""
    constants = (MODULUS, STRENGTH, EXPONENT)
    return np.stack([property_at(hardening, temperature, 1 + k) for k in constants], axis=-1)


def elastic_stress(loads: Floats, fields: Floats) -> Floats:
    """The array `elastic`, from stress `fields` of which the last is a residual stress.

    `fields` is (sections, places, fields), with NaN outside the material, and `loads` has the
    factors on the other fields at each point of the mission.
    """
    known = np.nan_to_num(fields).swapaxes(1, 2)
    return loads @ known[:, :-1] + known[:, -1:]


def neuber(elastic: Floats, modulus: Floats, strength: Floats, exponent: Floats) -> Floats:
    """The true stress σ where an elastic analysis gives σ_e, by Neuber's rule.

        σ ε = σ_e² / E,    ε = σ / E + (σ / K)^(1/n)

    E is the `modulus`, and K and n are the `strength` and `exponent` of the Ramberg-Osgood curve.
    The rule is for uniaxial stress and contained yielding, and is taken as the same in compression.
    """
    magnitude = np.maximum(np.abs(elastic), 1.0)
    plastic_strain = magnitude**2 / modulus / strength
    log_stress = np.minimum(
        np.log(magnitude), np.log(strength) + np.log(plastic_strain) * exponent / (1 + exponent)
    )
    for _ in range(50):  # Newton's method, from above, on a convex function
        elastic_term = np.exp(2 * log_stress) / modulus
        plastic_term = np.exp(log_stress + (log_stress - np.log(strength)) / exponent)
        total = elastic_term + plastic_term
        derivative = 2 * elastic_term + (1 + 1 / exponent) * plastic_term
        change = np.log(total * modulus / magnitude**2) * total / derivative
        log_stress = log_stress - change
        if np.abs(change).max(initial=0) < 1e-11:
            break
    return elastic * np.exp(log_stress) / magnitude


def yields_in_reverse(elastic: Floats, curves: Floats) -> bool:
    """Whether one place's stress range exceeds the proof strengths at its peak and valley together.

    The place then yields in every cycle, and does not shake down.
    """
    proof = proof_strength(curves[:, STRENGTH], curves[:, EXPONENT])
    return bool(np.ptp(elastic) > proof[elastic.argmax()] + proof[elastic.argmin()])


def residual_at(elastic: Floats, curves: Floats, redistributed: Floats) -> Floats:
    """The residual stress at each place, where the linear stress `redistributed` acts too.

        σ_res = σ_lin + min(0, min_t d) + max(0, max_t d)
        d = neuber(σ_e + σ_lin) − (σ_e + σ_lin)

    t runs over the mission's points, so the deepest yielding in tension and that in compression
    add.
    """
    stress = elastic + redistributed[..., None, :]
    modulus, strength, exponent = np.moveaxis(curves[..., None, :], -1, 0)
    yields = np.abs(stress) > strength * _NEGLIGIBLE**exponent
    constants = (np.broadcast_to(x, stress.shape)[yields] for x in (modulus, strength, exponent))
    shed = np.zeros_like(stress)
    shed[yields] = neuber(stress[yields], *constants) - stress[yields]
    return redistributed + np.minimum(shed.min(axis=-2), 0) + np.maximum(shed.max(axis=-2), 0)


def _trapezoid_weights(lines: Floats) -> Floats:
    """The share of the length along the last axis that each line stands for."""
    padded = np.concatenate([lines[..., :1], lines, lines[..., -1:]], axis=-1)
    return (padded[..., 2:] - padded[..., :-2]) / (2 * np.ptp(lines, axis=-1, keepdims=True))


def grid_areas(x: Floats, y: Floats) -> Floats:
    """The share of each section that each point of a grid stands for, as (sections, x × y)."""
    return (_trapezoid_weights(x)[:, :, None] * _trapezoid_weights(y)[:, None]).reshape(len(x), -1)


def redistribution(terms: Floats, areas: Floats, elastic: Floats, curves: Floats) -> Floats:
    """The linear stress that keeps a section in equilibrium, as a factor on each of its `terms`.

    It solves Σ area × term × σ_res = 0 for every term. `terms` ends with the axes (places, terms),
    and `areas` has each place's share of the section. Where no solution is found, `Collapse` is
    raised.
    """
    scale = np.maximum(np.abs(elastic).max(axis=(-2, -1)), 1.0)[..., None]
    weighted = (terms * areas[..., None]).swapaxes(-1, -2)
    factors = 0 * terms[..., 0, :]
    for _ in range(40):  # Newton's method
        linear = scale * (terms @ factors[..., None])[..., 0]
        residual = residual_at(elastic, curves, linear)
        imbalance = weighted @ (residual / scale)[..., None]
        if np.abs(imbalance).max() < 1e-7:
            return scale * factors
        difference = _DIFFERENCE_STEP * scale
        slope = (residual_at(elastic, curves, linear + difference) - residual) / difference
        step = (np.linalg.pinv(weighted @ (slope[..., None] * terms)) @ imbalance)[..., 0]
        factors = factors - step / np.maximum(4 * np.abs(step).max(axis=-1, keepdims=True), 1)
        if np.abs(factors).max() > 2:
            break
    raise Collapse


def balance_depths(known: Floats, thickness: float) -> Floats:
    """Depths for `residual_stress`, closest near the front face, that include the `known` ones."""
    fine = thickness * np.append(np.geomspace(1e-5, 1, 150), np.linspace(0, 1, 51))
    return np.unique(np.concatenate([fine, known.clip(max=thickness)]).round(11))


def residual_stress(depths: Floats, elastic: Floats, curves: Floats) -> Floats:
    """The residual stress where stress varies with depth alone. `depths` span the thickness."""
    terms = np.column_stack([np.ones(len(depths)), depths / depths[-1] - 0.5])
    try:
        factors = redistribution(terms, _trapezoid_weights(depths), elastic, curves)
    except Collapse:
        raise NoShakedown(
            "the whole plate yields, so it cannot shake down; check the stress and the plate"
        ) from None
    return residual_at(elastic, curves, terms @ factors)
