"""The estimators behind `probfm fit`, each against an independent calculation."""

import numpy as np
import pytest
from scipy import integrate, linalg, optimize, special, stats

from probfm.inspection.hit_miss import HitMiss
from probfm.inspection.signal_response import SignalResponse
from probfm.material import e647
from probfm.material.fitting import FAMILIES, fit_distribution
from probfm.material.pooling import p_of_equal_means, p_of_no_more_scatter
from probfm.material.random_effects import degrees_of_freedom, fit_random_effects

NELDER_MEAD = {"method": "Nelder-Mead", "options": {"xatol": 1e-7, "fatol": 1e-10}}


def stopped(random, count):
    """Weibull lives, of which about a third are run-outs at three different stops."""
    lives, stops = 5e4 * random.weibull(2.5, count), random.choice([4e4, 5e4, 7e4], count)
    return np.minimum(lives, stops), lives > stops


@pytest.mark.parametrize("family", FAMILIES)
def test_censored_estimates_are_scipys(family):
    values, run_out = stopped(np.random.default_rng(1), 60)
    ours = fit_distribution(family, values, run_out).distribution
    data = stats.CensoredData.right_censored(values, run_out)
    theirs = ours.dist.fit(data, **({} if family == "normal" else {"floc": 0}))
    assert ours.ppf([0.1, 0.9]) == pytest.approx(ours.dist.ppf([0.1, 0.9], *theirs), rel=1e-4)


@pytest.mark.parametrize("longest_ran_out", [True, False])
def test_censored_distances_are_those_from_scipys_kaplan_meier(longest_ran_out):
    """Beyond a last failure the estimate is 1, and beyond a last run-out it is unknown."""
    values, run_out = stopped(np.random.default_rng(2), 40)
    run_out[values == values.max()] = longest_ran_out
    fit = fit_distribution("lognormal", values, run_out)
    steps = stats.ecdf(stats.CensoredData.right_censored(values, run_out)).cdf
    x = np.geomspace(1e3, values.max() if longest_ran_out else 4e5, 400_001)
    fitted = fit.distribution.cdf(x)
    gap, goodness = steps.evaluate(x) - fitted, fit.goodness()
    assert goodness["ks"] == pytest.approx(np.abs(gap).max(), rel=1e-3)
    integral = integrate.trapezoid(gap**2 / (fitted * (1 - fitted)), fitted)
    assert goodness["ad"] == pytest.approx(40 * integral, rel=1e-3)


def test_censored_p_values_are_uniform_for_a_true_model_and_small_for_a_false_one():
    random = np.random.default_rng(3)
    p = [fit_distribution("weibull", *stopped(random, 25)).goodness()["ad_p"] for _ in range(30)]
    assert stats.kstest(p, "uniform").pvalue > 1e-3
    assert fit_distribution("lognormal", *stopped(random, 800)).goodness()["ad_p"] < 0.02


def test_balanced_random_effects_are_those_of_the_analysis_of_variance():
    random = np.random.default_rng(4)
    y = random.normal(0, 0.3, (7, 1)) + random.normal(0, 0.2, (7, 5))
    found = fit_random_effects(np.ones((35, 1)), y.ravel(), np.repeat(np.arange(7), 5))
    within = y.var(axis=1, ddof=1).mean()
    assert found.within**2 == pytest.approx(within, rel=1e-5)
    assert found.between**2 == pytest.approx(y.mean(axis=1).var(ddof=1) - within / 5, rel=1e-5)
    assert found.freedom == 6


def test_unbalanced_random_effects_maximise_the_plain_restricted_likelihood():
    random = np.random.default_rng(5)
    specimen = np.repeat(np.arange(6), [3, 9, 12, 20, 7, 1])
    design = np.column_stack([specimen**0, random.uniform(2, 3, 52) + 0.2 * specimen])
    y = design @ [-18, 3] + random.normal(0, 0.3, 6)[specimen] + random.normal(0, 0.15, 52)

    def solved(sigmas):
        covariance = sigmas[0] ** 2 * (specimen[:, None] == specimen) + sigmas[1] ** 2 * np.eye(52)
        weights = linalg.inv(covariance)
        normal = design.T @ weights @ design
        beta = linalg.solve(normal, design.T @ weights @ y)
        left = y - design @ beta
        return np.linalg.slogdet(covariance)[1] + np.log(
            linalg.det(normal)
        ) + left @ weights @ left, beta

    sigmas = optimize.minimize(lambda s: solved(s)[0], [0.3, 0.2], **NELDER_MEAD).x
    found = fit_random_effects(design, y, specimen)
    assert [found.between, found.within] == pytest.approx(sigmas, rel=1e-4)
    assert found.beta == pytest.approx(solved(sigmas)[1], rel=1e-5)


def test_a_constant_that_only_specimens_differ_in_uses_one_up():
    specimen = np.repeat(np.arange(3), 10)
    design = np.column_stack([specimen**0, np.tile(np.linspace(2, 4, 10), 3), specimen / 4])
    assert degrees_of_freedom(design, specimen) == (1, 26)


def test_specimens_have_the_published_intensities():
    """ASTM E399 tabulates 9.66 for a/W = 0.5. A short centre crack has K = σ √(π a)."""
    assert e647.CompactTension(1.0).intensity(np.array(0.5), 1.0) == pytest.approx(9.66, abs=0.005)
    share = np.array([1e-4, 0.3, 0.6])  # 2a/W, with Tada's form, which is good to 0.1%
    tada = (1 - 0.025 * share**2 + 0.06 * share**4) / np.sqrt(np.cos(np.pi * share / 2))
    found = e647.MiddleTension(0.2).intensity(0.1 * share, 50 * 0.2)
    assert found == pytest.approx(50 * np.sqrt(np.pi * 0.1 * share) * tada, rel=0.003)


def test_the_incremental_polynomial_is_a_plain_fit_to_each_seven_readings():
    random = np.random.default_rng(6)
    cycles, a = np.cumsum(random.uniform(1e3, 9e3, (2, 12)), axis=1) * [[1], [1e-7]]
    found = e647.incremental_polynomial(cycles, a)
    parabolas = [np.polynomial.Polynomial.fit(cycles[i : i + 7], a[i : i + 7], 2) for i in range(6)]
    assert found[0] == pytest.approx([p(n) for p, n in zip(parabolas, cycles[3:], strict=False)])
    assert found[1] == pytest.approx(
        [p.deriv()(n) for p, n in zip(parabolas, cycles[3:], strict=False)]
    )


def test_the_secant_keeps_the_cycles_of_a_reading_without_growth():
    a, rate = e647.secant(np.array([0.0, 10, 20, 30, 40]), np.array([1.0, 2, 2, 1.9, 5]))
    assert (a.tolist(), rate.tolist()) == ([1.5, 3.5], [0.1, 0.1])


@pytest.mark.parametrize(("link", "curve"), [("logit", stats.logistic), ("probit", stats.norm)])
def test_hit_miss_sizes_are_those_of_a_grid_over_the_likelihood(link, curve):
    random = np.random.default_rng(7)
    x = random.uniform(-2, 2, 80)
    hit = random.random(80) < special.expit(2.5 * x)
    middle, spread = np.meshgrid(np.linspace(-0.8, 0.8, 161), np.linspace(0.1, 1.5, 281))
    scores = (x - middle[..., None]) / spread[..., None]
    surface = np.log(curve.cdf(np.where(hit, scores, -scores)) + 1e-300).sum(axis=-1)
    x90, inside = middle + spread * curve.ppf(0.9), surface >= surface.max() - 3.841 / 2
    found = HitMiss(x, hit, link)
    assert found.size_at(0.9) == pytest.approx(x90.flat[surface.argmax()], abs=0.012)
    assert found.size_bound(0.9) == pytest.approx(x90[inside].max(), abs=0.012)
    assert found.lower_pod(np.array([found.size_bound(0.9)])) == pytest.approx(0.9)
    doubled = HitMiss(np.tile(x, 2), np.tile(hit, 2), link, repeats=2)
    assert doubled.size_bound(0.9) == pytest.approx(found.size_bound(0.9), rel=1e-4)


def test_uncensored_signals_have_the_closed_form_of_walds_bound():
    random = np.random.default_rng(8)
    x, none = random.uniform(-2, 2, 50), np.zeros(50, dtype=bool)
    y = 1 + 1.3 * x + random.normal(0, 0.4, 50)
    slope, intercept = np.polyfit(x, y, 1)
    tau, z = (y - intercept - slope * x).std(), stats.norm.ppf(0.9)
    x90 = (0.5 - intercept + z * tau) / slope
    variance = (tau / slope) ** 2 / 50 * (1 + (x90 - x.mean()) ** 2 / x.var() + z**2 / 2)
    found = SignalResponse(x, y, none, none, 0.5)
    assert found.size_at(0.9) == pytest.approx(x90, rel=1e-5)
    assert found.size_bound(0.9) == pytest.approx(x90 + 1.644854 * variance**0.5, rel=1e-4)
    assert found.lower_pod(np.array([found.size_bound(0.9)])) == pytest.approx(0.9, abs=1e-4)


def test_censored_signals_maximise_the_plain_likelihood():
    random = np.random.default_rng(9)
    x = random.uniform(-2, 2, 70)
    y = (1 + 1.3 * x + random.normal(0, 0.4, 70)).clip(-0.3, 2.5)
    low, high = y == -0.3, y == 2.5

    def cost(p):
        line = stats.norm(p[0] + p[1] * x, abs(p[2]))
        return -np.select([low, high], [line.logcdf(y), line.logsf(y)], line.logpdf(y)).sum()

    best = optimize.minimize(cost, [1, 1, 0.5], **NELDER_MEAD).x
    found = SignalResponse(x, y, low, high, 0.5).parameters
    assert list(found.values()) == pytest.approx(best, rel=1e-4)


def test_the_analysis_of_variance_is_that_of_scipy():
    groups = [[4.1, 5.0, 4.6], [5.2, 5.9, 6.3, 5.5], [4.4, 5.3]]
    numbers = np.repeat(np.arange(3), [len(group) for group in groups])
    p = p_of_equal_means(numbers, np.concatenate(groups))
    assert p == pytest.approx(stats.f_oneway(*groups).pvalue)


def test_the_f_test_is_one_sided_and_has_the_tabulated_five_percent_point():
    """With 4 and 2 degrees of freedom, that point is a ratio of variances of 19.25."""
    wider = np.sqrt(19.25) * np.array([-1.0, -1, 0, 1, 1])
    narrower = np.array([-1.0, 0, 1])
    assert p_of_no_more_scatter(wider, narrower) == pytest.approx(0.05, rel=1e-3)
    assert p_of_no_more_scatter(narrower, wider) == pytest.approx(0.95, rel=1e-3)
