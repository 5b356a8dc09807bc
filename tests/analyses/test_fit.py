import json

import numpy as np
import pytest
import yaml
from scipy import stats

from fits import write
from probfm.material.fitting import fit_distribution
from support import CRACK, DATA, RING, analysis_of, run

TRUE = {
    "lognormal": (stats.lognorm(0.5, scale=1.5), {"median": 1.5, "sigma": 0.5}),
    "weibull": (stats.weibull_min(2.2, scale=1.6), {"shape": 2.2, "scale": 1.6}),
    "gamma": (stats.gamma(3.74, scale=0.38), {"shape": 3.74, "scale": 0.38}),
    "normal": (stats.norm(10, 1), {"mean": 10, "std": 1}),
}


@pytest.mark.parametrize("family", TRUE)
def test_estimates_and_statistics_are_scipys(family):
    true = TRUE[family][0]
    data = true.rvs(200, random_state=1)
    fit, fixed = fit_distribution(family, data), {} if family == "normal" else {"floc": 0}
    assert fit.distribution.ppf([0.1, 0.9]) == pytest.approx(
        true.dist.ppf([0.1, 0.9], *true.dist.fit(data, **fixed)), rel=1e-4
    )
    ours, share = fit.goodness(), fit.distribution.cdf(data)
    assert ours["ks"] == pytest.approx(stats.kstest(share, "uniform").statistic)
    known = {"loc": 0, "scale": 1}
    assert ours["ad"] == pytest.approx(
        stats.goodness_of_fit(stats.uniform, share, known_params=known, n_mc_samples=1).statistic
    )


def test_p_values_are_uniform_for_a_true_model_and_small_for_a_false_one():
    samples = TRUE["weibull"][0].rvs((40, 30), random_state=2)
    p = [fit_distribution("weibull", data).goodness()["ad_p"] for data in samples]
    assert stats.kstest(p, "uniform").pvalue > 1e-3
    assert fit_distribution("lognormal", samples.ravel()).goodness()["ad_p"] < 0.01


@pytest.mark.parametrize("family", TRUE)
def test_known_parameters_are_recovered_as_a_fragment(probfm, tmp_path, family):
    true, parameters = TRUE[family]
    np.savetxt(tmp_path / "d.csv", true.rvs(3000, random_state=3), header="size [mm]", comments="")
    summary = json.loads(probfm("fit", "d.csv", "--json").stdout)
    assert summary["fits"][0]["distribution"] == family
    assert summary["fits"][0]["parameters"] == pytest.approx(
        parameters, rel=0.1
    )  # 4 errors of a gamma's shape
    diameter = (
        analysis_of(RING, f"flaws.diameter={summary['fragment']}").zones[0].population.diameter
    )
    assert diameter.below(np.array([0.5]))[0] == pytest.approx(true.median() / 1000, rel=0.05)
    assert (tmp_path / "d-fit.png").read_bytes().startswith(b"\x89PNG")


def test_a_growth_curve_is_recovered_with_its_residuals(probfm, tmp_path):
    random = np.random.default_rng(4)
    k, r, t = (
        random.uniform(8, 50, 1200),
        random.choice([0.1, 0.6], 1200),
        random.choice([20, 400], 1200),
    )
    scatter = random.weibull(5, 1200) / np.log(2) ** 0.2
    rate = np.where(t > 20, 3e-7, 1.5e-7) * (k * (1 - r) ** -0.4) ** 2.2 * scatter
    heading = "temperature [°C],R,ΔK [MPa√m],da/dN [mm/cycle]"
    np.savetxt(
        tmp_path / "g.csv",
        np.column_stack([t, r, k, rate]),
        delimiter=",",
        header=heading,
        comments="",
    )
    best = json.loads(probfm("fit", "g.csv", "--growth", "walker", "--json").stdout)["fits"][0]
    assert best["distribution"] == "weibull" and best["parameters"]["shape"] == pytest.approx(
        5, rel=0.09
    )
    for curve in best["parameters"]["curves"]:
        assert (curve["m"], curve["gamma"]) == pytest.approx((2.2, 0.6), abs=0.07)
    growth = json.dumps(yaml.safe_load(best["fragment"])["growth"])
    life = run(CRACK, f"material.growth={growth}", "load.temperature=20 degC").summary[
        "life_cycles"
    ]
    assert life == pytest.approx(4323, rel=0.06)
    assert "ignores R" in probfm("fit", "g.csv", "--growth", "paris").stderr


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ([1, 2, 3], "3 values are too few"),
        ([1, 2, 3, 0, 5, 6, 7, 8, 9], "d.csv:5: a value must be more than zero"),
        ([2] * 9, "has equal values"),
        ([1, 2, "n/a", 4], "d.csv:4: cannot read 'n/a'"),
    ],
)
def test_unfit_data_is_refused(probfm, tmp_path, values, message):
    (tmp_path / "d.csv").write_text("\n".join(map(str, ["k", *values])))
    done = probfm("fit", "d.csv")
    assert done.exit_code == 2 and message in done.stderr


def test_the_plots_show_run_outs_and_censored_signals(probfm, tmp_path):
    probfm("fit", DATA / "records" / "fit-runouts" / "lives.csv", "-o", "lives.svg")
    assert "4 run-outs" in (tmp_path / "lives.svg").read_text()
    write("depth [mm],signal", range(1, 11), ["<2", 3, 2.5, 5, 4, 7, 6, 9, 11, 10])
    done = probfm("fit", "d.csv", "--pod", "--threshold", 4, "-o", "pod.svg")
    assert "a90/95" in done.stdout and "1 in the noise" in done.stdout
    assert all(text in (tmp_path / "pod.svg").read_text() for text in ("censored", "lower bound"))


@pytest.mark.parametrize("name", ["plots.png", "plots.svg"])
def test_the_plots_replace_only_earlier_plots(probfm, tmp_path, name):
    write("k", range(1, 9))
    command = ("fit", "d.csv", "--distribution", "normal", "-o", name)
    assert [probfm(*command).exit_code for _ in range(2)] == [0, 0]
    (tmp_path / name).write_text("a micrograph")
    assert probfm(*command).exit_code == 2 and (tmp_path / name).read_text() == "a micrograph"
