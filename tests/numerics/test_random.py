import numba
import numpy as np
import pytest
from scipy import stats

from probfm.compute.choice import choose, weighted_choices
from probfm.numerics import distributions as d
from probfm.numerics import quantiles
from probfm.numerics.streams import random_words, uniform
from support import from_python


@pytest.mark.parametrize(
    ("seed", "sample", "purpose"), [(0, 1, 0), (7, 2**40, 2), (2**63 - 1, 9, 1)]
)
def test_the_generator_is_numpys_philox(seed, sample, purpose):
    # numpy adds one to the counter before it draws.
    counter = np.array([sample - 1, purpose, 0, 0], dtype=np.uint64)
    expected = np.random.Philox(counter=counter, key=seed).random_raw(4)
    assert list(from_python(random_words)(seed, sample, purpose)) == expected.tolist()


def test_uniform_numbers_never_reach_the_ends():
    low, high = (from_python(uniform)(np.uint64(word)) for word in (0, 2**64 - 1))
    assert 0 < low < 1e-15 and 1 - 1e-15 < high < 1


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (d.Lognormal(1.5, 0.5), stats.lognorm(0.5, scale=1.5)),
        (d.Uniform(0.2, 0.5), stats.uniform(0.2, 0.3)),
        (d.Normal(1, 0.1), stats.truncnorm(-10, np.inf, 1, 0.1)),
        (d.Gamma(3.74, 0.38), stats.gamma(3.74, scale=0.38)),
        (d.Exponential(1, 4), stats.expon(1, 0.25)),
        (d.Truncated(d.Normal(1, 0.1), *stats.norm.sf([2, 3])), stats.truncnorm(-2, 3, 1, 0.1)),
        (d.Weibull(4, 2), stats.weibull_min(4, scale=2)),
    ],
)
def test_draws_are_the_quantiles_far_into_both_tails(ours, theirs):
    table, draw = quantiles.quantile_table(ours), from_python(quantiles.draw)
    for tail in np.geomspace(1e-12, 0.499, 57):
        assert draw(table, -tail) == pytest.approx(theirs.ppf(tail), rel=1e-5)
        assert draw(table, tail) == pytest.approx(theirs.isf(tail), rel=1e-5)
        if tail > 1e-6:
            assert d.exceedance(ours, theirs.isf(tail)) == pytest.approx(tail, rel=1e-6)


def test_measured_values_are_drawn_equally_often():
    table = quantiles.quantile_table(d.Empirical(np.arange(1.0, 8)))
    shares = (np.arange(70_000) + 0.5) / 70_000
    drawn = quantiles.draw_many(table, np.where(shares < 0.5, -shares, 1 - shares))
    assert np.bincount(drawn.round().astype(int))[1:] == pytest.approx(10_000, rel=0.01)


def test_a_wide_normal_distribution_stays_positive():
    table = quantiles.quantile_table(d.Normal(1, 2))
    assert table.min() > 0
    assert d.median(d.Normal(1, 2)) == pytest.approx(stats.truncnorm(-0.5, np.inf, 1, 2).median())


@numba.njit
def _count_choices(choices, counts, samples):
    for sample in range(samples):
        counts[choose(choices, random_words(1, sample, 0)[0])] += 1


def test_items_are_chosen_by_their_weights():
    weights = np.random.default_rng(1).lognormal(0, 1.5, 300)
    choices, counts = weighted_choices(weights), np.zeros(300)
    keep = np.minimum(choices.keep, 1)
    assert keep + np.bincount(choices.alias, 1 - keep, 300) == pytest.approx(
        weights / weights.mean()
    )
    _count_choices(choices, counts, 2_000_000)
    assert stats.chisquare(counts, weights / weights.sum() * counts.sum()).pvalue > 1e-4
