"""Rainflow counting and shakedown."""

import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from probfm.fracture import shakedown
from probfm.fracture.counting import count_cycles
from probfm.fracture.spectrum import rainflow


def ranges(stress, repeating):
    stress, counts = np.array(stress, dtype=float), Counter()
    for pair in count_cycles(stress, 0 * stress, repeating):
        counts[stress[pair.peak] - stress[pair.valley]] += pair.cycles
    return counts


def test_the_examples_of_astm_e1049():
    history = [-2, 1, -3, 5, -1, 3, -4, 4, -2]
    assert ranges(history, repeating=False) == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}
    assert ranges(history, repeating=True) == {3: 1, 4: 1, 7: 1, 9: 1}


@given(st.lists(st.integers(-4, 4), min_size=2, max_size=14), st.integers(0, 13))
def test_a_repeating_mission_has_whole_cycles_wherever_it_starts(history, shift):
    counts = ranges(history, repeating=True)
    assert counts == ranges(np.roll(history, shift), repeating=True)
    assert all(count == round(count) for count in counts.values())
    travel = np.abs(np.diff(history, append=history[0])).sum()
    assert sum(2 * span * count for span, count in counts.items()) == travel


@given(st.lists(st.integers(-4, 4), min_size=2, max_size=30), st.integers(0, 3))
def test_the_kernel_counts_what_the_rainflow_library_does(history, skipped):
    stress = np.array([99.0] * skipped + history + [-99.0])
    stack, pairs = np.empty(len(stress) + 2, dtype=int), np.empty((len(stress), 2), dtype=int)
    count = rainflow(stress, skipped, len(stress) - 1, stack, pairs)[0]
    ours = Counter((stress[peak], stress[valley]) for peak, valley in pairs[:count])
    theirs, own = Counter(), np.array(history, dtype=float)
    for pair in count_cycles(own, 0 * own):
        theirs[own[pair.peak], own[pair.valley]] += pair.cycles
    assert ours == theirs


def test_a_hold_takes_its_hottest_point():
    (pair,) = count_cycles(np.array([0.0, 5, 5, 5, 0]), np.array([20.0, 300, 500, 400, 90]))
    assert pair == (2, 4, 1)


CURVE = np.array([200e9, 1400e6, 0.05])


@pytest.mark.parametrize("elastic", [2e8, 1.2e9, -1.5e9, 5e9])
def test_neubers_rule(elastic):
    def excess(s):
        return s * (s / 200e9 + (s / 1400e6) ** 20) - elastic**2 / 200e9

    exact = math.copysign(brentq(excess, 1, 6e9), elastic)
    assert shakedown.neuber(np.array([elastic]), *CURVE)[0] == pytest.approx(exact)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_residual_stress_is_in_equilibrium(sign):
    x = np.linspace(0, 0.05, 2001)
    elastic = sign * 1.4e9 * (0.3 + 0.7 * np.exp(-x / 0.004))
    residual = shakedown.residual_stress(x, np.array([0 * x, elastic]), np.array([CURVE, CURVE]))
    assert sign * residual[0] < -3e8 and (sign * residual).max() > 0
    for arm in (x**0, x):
        assert abs(np.trapezoid(residual * arm, x)) < 1e-4 * np.trapezoid(abs(residual) * arm, x)
