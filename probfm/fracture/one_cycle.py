"""Amann's (2017) idealisation of a mission, as an input to the crack model.

Each kind of start is one cycle, from its least stress to its largest, at its hottest temperature.
Only the critical step, which has the worst stress over toughness, can fail a crack.

The stress fields are each start's peak and range, and then the critical stress. The temperature
fields are each start's hottest, and then that of the critical step.
"""

import numpy as np

from probfm.fracture.model import Rules
from probfm.fracture.spectrum import AT_HOTTEST, Spectrum
from probfm.numerics.arrays import Floats

_LARGEST_PEAK = 100.0  # over the range; growth laws treat any higher stress ratio alike


def one_cycle_rules(rules: Rules, gradient_relief: bool) -> Rules:
    return rules._replace(
        substitute_plate=True, gradient_relief=gradient_relief, growth_temperature=AT_HOTTEST
    )


def one_cycle_spectrum(shares: Floats) -> Spectrum:
    """The peak and the valley of each kind of start, and then the critical step.

    `shares` says how often each kind of start comes in one cycle of life.
    """
    starts = len(shares)
    peak_and_valley = [[1, 0], [1, -1]]  # as factors on the peak and the range
    loads = np.eye(2 * starts + 1)
    loads[:-1, :-1] = np.kron(np.eye(starts), peak_and_valley)
    return Spectrum(
        loads=loads,
        temperatures=np.eye(starts + 1).repeat([2] * starts + [1], axis=0),
        ends=2 * np.arange(1, starts + 1),
        shares=shares,
        first_checked=2 * starts,
    )


def one_cycle_slopes(cycles: Floats, of_range: Floats, of_critical: Floats) -> Floats:
    """Each field's slope, given the slopes of the largest range and of the critical stress.

    `cycles` ends with an axis of each start's peak and range. All of these keep their proportion to
    the largest range at every depth.
    """
    largest_range = np.maximum(cycles[..., 1::2].max(axis=-1, keepdims=True), 1e-9)
    proportions = (cycles / largest_range).clip(0, _LARGEST_PEAK)
    return np.concatenate([proportions * of_range[..., None], of_critical[..., None]], axis=-1)
