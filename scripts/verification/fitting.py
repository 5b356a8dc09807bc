"""`probfm fit` on drawn data with a known answer, and on Virkler's panels."""

import math
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
from scipy import integrate, special, stats

import virkler
from verification.running import Summary, UnavailableError, command
from verification.table import Comparison, Table, comparison_table


def table() -> Table:
    return comparison_table([_run_outs(), *_paris_law(), _hits_and_misses(), _signals()])


def _fit(columns: dict[str, Iterable[object]], *flags: object) -> Summary:
    rows = (",".join(map(str, row)) for row in zip(*columns.values(), strict=True))
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "data.csv"
        file.write_text("\n".join([",".join(columns), *rows]) + "\n")
        return command("fit", file, *flags, "-o", file.with_suffix(".svg"))


def _run_outs() -> Comparison:
    random = np.random.default_rng(1)
    lives, stops = 5e4 * random.weibull(2.5, 60), random.choice([4e4, 5e4, 7e4], 60)
    cycles, is_run_out = np.minimum(lives, stops), lives > stops
    columns: dict[str, Iterable[object]] = {
        "cycles": cycles,
        "outcome": np.where(is_run_out, "run-out", "failure"),
    }
    (fit,) = _fit(columns, "--distribution", "weibull")["fits"]
    censored = stats.CensoredData.right_censored(cycles, is_run_out)
    return Comparison(
        case=f"Weibull shape of {len(cycles)} lives, {is_run_out.sum()} of them run-outs",
        source="SciPy's censored fit",
        reference=stats.weibull_min.fit(censored, floc=0)[0],
        value=fit["parameters"]["shape"],
        tolerance=1e-4,
        style=".4f",
    )


def _paris_law() -> Iterator[Comparison]:
    """Five centre-cracked panels grow by one law, each with a factor of its own."""
    paris_c, paris_m, middle_k = 1e-8, 3, 22  # in mm and MPa√m
    width, stress_range = 100, 80
    factors = np.exp([-0.2, -0.1, 0.0, 0.1, 0.2])
    lengths = np.linspace(12, 34, 45)

    def cycles_per_mm(a: float) -> float:
        k = stress_range * math.sqrt(math.pi * a / 1000 / math.cos(math.pi * a / width))
        return 1 / (paris_c * k**paris_m)

    cycles = np.array([integrate.quad(cycles_per_mm, lengths[0], end)[0] for end in lengths])
    panels = {f"panel {n}": np.round(cycles / factor) for n, factor in enumerate(factors, 1)}
    summary = _fit(
        {"a [mm]": lengths, **panels},
        *("--growth", "paris", "--geometry", "mt", "--width", f"{width} mm"),
        *("--stress-range", f"{stress_range} MPa", "--stress-ratio", 0.2),
    )
    (curve,) = summary["fits"][0]["parameters"]["curves"]
    for case, reference, value, tolerance, style in (
        (
            f"Paris exponent, from the crack lengths of {len(panels)} panels",
            paris_m,
            curve["m"],
            0.01,
            ".3f",
        ),
        (
            f"their growth in mm per cycle at ΔK = {middle_k} MPa√m",
            paris_c * middle_k**paris_m,
            curve["C"] * middle_k ** curve["m"],
            0.02,
            ".3e",
        ),
        ("their scatter", np.log(factors).std(ddof=1), summary["sigma_between"], 0.01, ".4f"),
    ):
        yield Comparison(
            case=case,
            source="the law that made the data",
            reference=reference,
            value=value,
            tolerance=tolerance,
            style=style,
        )


def _hits_and_misses() -> Comparison:
    """The bound is the largest a90 whose log-likelihood is within χ²/2 of the best."""
    random = np.random.default_rng(7)
    log_size = random.uniform(-2, 2, 80)
    hit = random.random(80) < special.expit(2.5 * log_size)
    middle, spread = np.meshgrid(np.linspace(-0.8, 0.8, 161), np.linspace(0.1, 1.5, 281))
    scores = (log_size - middle[..., None]) / spread[..., None]
    likelihood = special.log_expit(np.where(hit, scores, -scores)).sum(axis=-1)
    plausible = likelihood >= likelihood.max() - stats.chi2.ppf(0.95, 1) / 2
    return Comparison(
        case=f"a90/95 in mm, from {len(hit)} hits and misses",
        source="a grid over the likelihood",
        reference=math.exp((middle + spread * special.logit(0.9))[plausible].max()),
        value=_fit({"depth [mm]": np.exp(log_size), "hit": hit.astype(int)}, "--pod")["a90_95"],
        tolerance=0.012,
        style=".3f",
    )


def _signals() -> Comparison:
    """Wald's bound on ln a90, for a straight line through ln signal against ln size."""
    random, count, log_threshold = np.random.default_rng(8), 50, 0.5
    x = random.uniform(-2, 2, count)
    y = 1 + 1.3 * x + random.normal(0, 0.4, count)
    slope, intercept = np.polyfit(x, y, 1)
    noise, score = (y - intercept - slope * x).std(), stats.norm.ppf(0.9)
    x90 = (log_threshold - intercept + score * noise) / slope
    variance = (noise / slope) ** 2 / count * (1 + (x90 - x.mean()) ** 2 / x.var() + score**2 / 2)
    flags = ("--pod", "--threshold", math.exp(log_threshold))
    return Comparison(
        case=f"a90/95 in mm, from {count} signals",
        source="closed form",
        reference=math.exp(x90 + stats.norm.ppf(0.95) * math.sqrt(variance)),
        value=_fit({"depth [mm]": np.exp(x), "signal": np.exp(y)}, *flags)["a90_95"],
        tolerance=1e-4,
        style=".4f",
    )


def virklers_panels() -> Table:
    """The aims are for the whole life. The median to a shorter length is known to miss its aim."""
    if not virkler.FILE.exists():
        raise UnavailableError(f"PROBFM_PUBLIC_DATA names no folder with {virkler.FILE.name}")
    rows = []
    for method, length in (
        ("polynomial", virkler.LAST),
        ("secant", virkler.LAST),
        ("polynomial", 20),
        ("polynomial", 13),
    ):
        with tempfile.TemporaryDirectory() as folder:
            prediction = virkler.compare(virkler.FILE, Path(folder), command, method, length)
        life = f"life to {prediction.final_length:.1f} mm, {method} rates"
        source = "the even-numbered panels"
        rows += [
            Comparison(
                case=f"median {life}",
                source=source,
                reference=prediction.measured_median,
                value=prediction.median,
                tolerance=0.05,
                known_miss=length < virkler.LAST,
            ),
            Comparison(
                case=f"scatter of the {life}",
                source=source,
                reference=prediction.measured_sigma,
                value=prediction.sigma,
                tolerance=0.25,
                style=".4f",
            ),
        ]
    return comparison_table(rows)
