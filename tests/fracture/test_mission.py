"""Rainflow counting, long missions and shakedown."""

import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from probfm.fracture import shakedown
from probfm.fracture.counting import count_cycles
from probfm.fracture.history import Scatter, lives
from probfm.fracture.integrator import FINE
from probfm.fracture.single_site import spectrum_of_mission
from probfm.fracture.spectrum import AT_HOTTER_END, AT_HOTTEST, AT_WORSE, rainflow
from probfm.fracture.vector import flaw_columns, result_columns
from probfm.fracture.vector.lives import grow_flaws
from probfm.material.growth import TEMPERATURE
from probfm.numerics.low_rank import TOLERANCE, few_fields
from support import SLOT, analysis_of


def ranges(stress, repeating):
    stress = np.array(stress, dtype=float)
    counts = Counter()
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
    stack = np.empty(len(stress) + 2, dtype=int)
    pairs = np.empty((len(stress), 2), dtype=int)
    count = rainflow(stress, skipped, len(stress) - 1, stack, pairs)[0]
    ours = Counter((stress[peak], stress[valley]) for peak, valley in pairs[:count])
    theirs = Counter()
    stress = np.array(history, dtype=float)
    for pair in count_cycles(stress, 0 * stress):
        theirs[stress[pair.peak], stress[pair.valley]] += pair.cycles
    assert ours == theirs


def test_a_hold_takes_its_hottest_point():
    (pair,) = count_cycles(np.array([0.0, 5, 5, 5, 0]), np.array([20.0, 300, 500, 400, 90]))
    assert pair == (2, 4, 1)


def long_history(shape, random):
    """Shares of the full load. Steps of 1/32 make ties that single precision keeps."""
    time = np.linspace(0, 1, 333)
    if shape == "rough":
        return (32 * (0.6 * np.sin(np.pi * time) + random.uniform(0, 0.4, 333))).round() / 32
    if shape == "holds":
        levels = np.repeat(random.integers(0, 33, 12) / 32, random.integers(1, 90, 12))
        return levels + 2e-4 * random.integers(0, 2, len(levels))
    swings = 0.5 + 0.5 * (-1) ** np.arange(333) * (1 - time)
    return swings if shape == "dying" else swings[::-1]


@pytest.fixture(scope="module")
def slot():
    return analysis_of(SLOT, "fracture.shakedown=false").problems[0]


@pytest.mark.parametrize("rule", [AT_HOTTEST, AT_WORSE, AT_HOTTER_END])
@pytest.mark.parametrize("shape", ["rough", "holds", "dying", "swelling"])
def test_long_missions_are_counted_in_lanes_as_by_the_plain_stack(slot, shape, rule):
    random = np.random.default_rng(rule)
    model = slot.model
    full = model.spectrum.loads[np.abs(model.spectrum.loads[:, 0]).argmax()]
    missions = [np.roll(long_history(shape, random), shift) for shift in (0, 101)]
    shares = np.concatenate(missions)
    temperatures = random.uniform(650, 750, len(shares))
    temperatures[random.integers(0, len(temperatures), 40)] = random.uniform(
        300, 880, 40
    )  # few in any one hold
    spectrum = spectrum_of_mission(np.outer(shares, full), temperatures)
    ends = np.array([len(missions[0]), len(shares)])
    model = model._replace(
        spectrum=spectrum._replace(ends=ends, shares=np.array([0.3, 0.7])),
        rules=model.rules._replace(growth_temperature=rule),
    )
    if rule == AT_WORSE:  # let the cold be the faster, so that a hold's coldest point counts
        growth = model.material.growth
        constants = growth.constants[::-1].copy()
        constants[:, TEMPERATURE] = growth.constants[:, TEMPERATURE]
        material = model.material._replace(growth=growth._replace(constants=constants))
        model = model._replace(material=material)
    sizes = np.geomspace(2e-4, 1e-3, 8)
    flaws = np.ones((len(sizes), flaw_columns.COUNT))
    flaws[:, flaw_columns.SITE] = 0
    flaws[:, flaw_columns.HORIZON] = 1e7
    flaws[:, flaw_columns.A] = flaws[:, flaw_columns.C] = sizes
    found = grow_flaws(model, slot.kind, flaws).table[:, result_columns.CYCLES]
    fine = model._replace(rules=model.rules._replace(tolerance=FINE))
    cracks = np.column_stack([0 * sizes + slot.kind, sizes, sizes])
    plain = lives(fine, cracks, np.zeros(4), 1e7, Scatter()).cycles
    assert np.isfinite(plain).all() and plain.min() > 1
    assert found == pytest.approx(plain, rel=1e-3)


@pytest.mark.parametrize("rank", [3, 40, 150])
@pytest.mark.parametrize("shape", [(300, 1100), (1100, 300)])
def test_many_places_and_steps_get_the_fields_of_the_whole_decomposition(shape, rank):
    random = np.random.default_rng(rank)
    values = random.normal(size=(shape[0], rank)) @ random.normal(size=(rank, shape[1]))
    values += random.normal(0, 1e-5, shape)
    values[7, 11] += 0.1  # one place at one step is not lost
    values[:, 5] = 0
    fields, factors = few_fields(values)
    assert fields.shape[1] == rank + 1 and not factors[5].any()
    left, sizes, right = np.linalg.svd(values, full_matrices=False)
    whole = (left * sizes)[:, : rank + 1] @ right[: rank + 1]
    assert np.abs(fields @ factors.T - whole).max() < 1e-5
    assert np.abs(fields @ factors.T - values).max() < TOLERANCE * np.abs(values).max()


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
