"""The residual stress that local yielding leaves in a section (AC 33.70-5, A.2.5.7).

Neuber's rule turns each elastic stress into one on the Ramberg-Osgood curve. The load that the
yielded part sheds is given back to the section as a linear stress, so that the residual stress has
neither force nor moment. After this first yielding the material is taken as elastic.

`elastic` ends with the axes (mission points, places), and `curves` with (mission points, E K n).
Any axes before those count separate sections.
"""

import numpy as np

from probfm.numerics.arrays import Floats

_NEGLIGIBLE = 1e-8  # plastic strain
_NUDGE = 1e-6


class Collapse(ArithmeticError):
    """The section cannot carry the load."""


def neuber(elastic: Floats, modulus: Floats, strength: Floats, exponent: Floats) -> Floats:
    """The stress σ at which σ (σ / E + (σ / K)^(1/n)) is the elastic stress squared over E."""
    size = np.maximum(np.abs(elastic), 1.0)
    plastic = size**2 / modulus / strength
    log_stress = np.minimum(
        np.log(size), np.log(strength) + np.log(plastic) * exponent / (1 + exponent)
    )
    for _ in range(50):  # Newton's method, from above, on a convex function
        parts = (
            np.exp(2 * log_stress) / modulus,
            np.exp(log_stress + (log_stress - np.log(strength)) / exponent),
        )
        total = parts[0] + parts[1]
        change = (
            np.log(total * modulus / size**2)
            * total
            / (2 * parts[0] + (1 + 1 / exponent) * parts[1])
        )
        log_stress = log_stress - change
        if np.abs(change).max(initial=0) < 1e-11:
            break
    return elastic * np.exp(log_stress) / size


def residual_at(elastic: Floats, curves: Floats, given_back: Floats) -> Floats:
    """The residual stress at each place, where `given_back` is the linear stress there."""
    stress = elastic + given_back[..., None, :]
    modulus, strength, exponent = np.moveaxis(curves[..., None, :], -1, 0)
    yields = np.abs(stress) > strength * _NEGLIGIBLE**exponent
    constants = (np.broadcast_to(x, stress.shape)[yields] for x in (modulus, strength, exponent))
    shed = np.zeros_like(stress)
    shed[yields] = neuber(stress[yields], *constants) - stress[yields]
    return given_back + np.minimum(shed.min(axis=-2), 0) + np.maximum(shed.max(axis=-2), 0)


def trapezoid_weights(lines: Floats) -> Floats:
    """The share of the length along the last axis that each line stands for."""
    padded = np.concatenate([lines[..., :1], lines, lines[..., -1:]], axis=-1)
    return (padded[..., 2:] - padded[..., :-2]) / (2 * np.ptp(lines, axis=-1, keepdims=True))


def given_back(terms: Floats, areas: Floats, elastic: Floats, curves: Floats) -> Floats:
    """The factor on each of the linear stress's `terms`, which end with the axes (places, terms).

    `areas` has each place's share of the section.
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
        slope = (residual_at(elastic, curves, linear + _NUDGE * scale) - residual) / (
            _NUDGE * scale
        )
        step = (np.linalg.pinv(weighted @ (slope[..., None] * terms)) @ imbalance)[..., 0]
        factors = factors - step / np.maximum(4 * np.abs(step).max(axis=-1, keepdims=True), 1)
        if np.abs(factors).max() > 2:
            break
    raise Collapse


def residual_stress(depths: Floats, elastic: Floats, curves: Floats) -> Floats:
    """That of a stress which varies with depth alone. The depths run through the thickness."""
    terms = np.column_stack([np.ones(len(depths)), depths / depths[-1] - 0.5])
    factors = given_back(terms, trapezoid_weights(depths), elastic, curves)
    return residual_at(elastic, curves, terms @ factors)
