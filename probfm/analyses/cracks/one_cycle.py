"""Amann's (2017) idealisation of a mission, as an input to the crack model.

Each kind of start is one cycle, from its least stress to its largest, at its hottest temperature.
Only the critical step, with the worst stress over toughness, can burst a crack. The stress fields
are each start's peak and range, and then the critical stress. The temperatures are each start's
hottest, and then the critical one.
"""

import numpy as np

from probfm.fracture.model import Rules
from probfm.fracture.spectrum import AT_HOTTEST, Spectrum
from probfm.numerics.arrays import Floats

_LARGEST_PEAK = 100.0  # over the range: beyond it R is held anyway


def one_cycle_rules(rules: Rules, gradient_relief: bool) -> Rules:
    return rules._replace(
        substitute_plate=True, gradient_relief=gradient_relief, growth_temperature=AT_HOTTEST
    )


def one_cycle_spectrum(shares: Floats) -> Spectrum:
    starts = len(shares)
    loads = np.eye(2 * starts + 1)
    loads[:-1, :-1] = np.kron(np.eye(starts), [[1, 0], [1, -1]])
    temperatures = np.eye(starts + 1).repeat([2] * starts + [1], axis=0)
    return Spectrum(loads, temperatures, 2 * np.arange(1, starts + 1), shares, 2 * starts)


def one_cycle_slopes(cycles: Floats, of_range: Floats, of_critical: Floats) -> Floats:
    """Each field's slope, from those of the largest range and of the critical stress.

    `cycles` ends with an axis of each start's peak and range. These all keep in proportion.
    """
    largest = np.maximum(cycles[..., 1::2].max(axis=-1, keepdims=True), 1e-9)
    shares = (cycles / largest).clip(0, _LARGEST_PEAK)
    return np.concatenate([shares * of_range[..., None], of_critical[..., None]], axis=-1)
