import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from probfm.compute import confidence, estimators, tallies
from probfm.compute.failure_tallies import (
    Failures,
    empty_failure_tallies,
    failure_tallies_in,
    tally_failures,
)


@given(st.integers(1, 10**15))
def test_the_curve_runs_from_the_first_cycle_to_the_last(cycles):
    grid = estimators.cycle_grid(cycles)
    assert grid[0] == 1 and grid[-1] == cycles
    assert (np.diff(grid) > 0).all() and len(grid) < 450


def cause_of(lives, weights, samples, cycles, count=1.0, **options):
    sums = failure_tallies_in(empty_failure_tallies(len(cycles), 1, inspected=False, paired=False))
    numbers = np.arange(len(lives))
    failures = Failures(
        numbers=numbers,
        voxels=0 * numbers,
        groups=numbers,
        listed_draws=0 * numbers,
        scales=np.ones(len(lives)),
        lives=np.array(lives, dtype=float)[:, None],
        weights=np.array(weights, dtype=float)[:, None],
        escape_probabilities=np.ones((len(lives), 1)),
    )
    tally_failures(sums, cycles, failures, np.ones((len(lives), 4)))
    return estimators.Cause(sums, samples, count, **options)


def risk_of(failures, samples, count):
    cause = cause_of([1] * failures, [1.0] * failures, samples, np.array([1]), count)
    return estimators.cumulative_risk([cause], 0)


def test_bounds_are_clopper_and_pearsons():
    risk, interval = risk_of(7, 1000, 2.0), stats.binomtest(7, 1000).proportion_ci(0.95)
    assert risk.value[0] == pytest.approx(1 - math.exp(-0.014))
    assert [risk.lower[0], risk.upper[0]] == pytest.approx(-np.expm1(-2 * np.array(interval)))


def test_no_failures_give_an_upper_bound():
    risk = risk_of(0, 10**13, 1.0)
    assert risk.value[0] == risk.lower[0] == 0 and risk.std_error[0] > 0
    assert risk.upper[0] == pytest.approx(-math.log(0.025) / 1e13)


def test_the_standard_error_is_the_spread_of_repeated_runs():
    random = np.random.default_rng(1)
    weights = random.gamma(2, 1e-9, (5000, 1000)) * (random.random((5000, 1000)) < 0.3)
    share = confidence.independent_estimate(weights.sum(axis=1), (weights**2).sum(axis=1), 1000, 20)
    assert share.std_error.mean() == pytest.approx(share.value.std(), rel=4 / math.sqrt(10_000))


def test_a_steady_failure_rate_gives_a_constant_hazard_and_annual_risk():
    cycles = np.arange(10, 1001, 10)
    cause = cause_of(cycles, [30.0] * 100, 10**9, cycles, 2.0)
    hazard = estimators.hazard_rate(cycles, cause.hazard(cause.failure_probability(0).value))
    assert hazard == pytest.approx(6e-9, rel=1e-6)
    annual = estimators.recent_risk([cause], 0, cycles, 205).value
    assert annual == pytest.approx(6e-9 * np.minimum(cycles, 205), rel=1e-6)


def test_the_annual_risk_of_a_known_flaw_is_that_of_the_survivors():
    cycles = np.array([1, 2])
    cause = cause_of([1] * 500 + [2] * 100, [1.0] * 600, 1000, cycles, features=1)
    assert estimators.cumulative_risk([cause], 0).value == pytest.approx([0.5, 0.6])
    assert estimators.recent_risk([cause], 0, cycles, 1).value == pytest.approx([0.5, 0.2])


@given(st.lists(st.floats(1e-30, 20), min_size=1, max_size=20), st.randoms())
def test_sums_do_not_depend_on_the_order_of_adding(numbers, random):
    whole, halves = tallies.empty_sums(), [{"x_sums": tallies.empty_sums()} for _ in range(2)]
    for number in numbers:
        tallies.add(whole, number)
    for number in random.sample(numbers, len(numbers)):
        tallies.add(random.choice(halves)["x_sums"], number)
    tallies.carry("x_sums", whole)
    assert tallies.merge(*halves)["x_sums"].tolist() == whole.tolist()
    assert tallies.totals(whole) == pytest.approx(math.fsum(numbers), rel=1e-15, abs=0)


def test_a_full_digit_is_carried():
    digits = tallies.empty_sums()
    for _ in range(40_000):
        tallies.add(digits, 0.999)
    assert digits.min() >= 0 and tallies.totals(digits) == pytest.approx(39_960, rel=1e-15)


def test_the_cycle_at_a_limit():
    cycles, risk = np.array([1, 100, 200]), np.array([1e-6, 2e-6, 6e-6])
    assert estimators.cycle_at(3e-6, cycles, risk) == pytest.approx(125)
    assert estimators.cycle_at(1e-7, cycles, risk) == 1
    assert estimators.cycle_at(1e-5, cycles, risk) is None
