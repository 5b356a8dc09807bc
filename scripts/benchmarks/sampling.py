"""The speed of sampling and of crack growth."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from damocles.fracture import CustomGeometry, ParisLaw, grow
from probfm.analyses.volume.sampler import FlawSampler

from benchmarks.measure import ROOT, best_times, command, row
from probfm.analyses.interface import carry_out
from probfm.analyses.running import Job
from probfm.analyses.volume import problem
from probfm.analyses.volume import sampler as columns
from probfm.analyses.volume.analysis import VolumeAnalysis
from probfm.compute.engine import Engine
from probfm.fea.elements import corner_weights
from probfm.fracture.sites import FIRST_STRESS
from probfm.io.result import Summary
from probfm.quantiles import draw_many

RING = ROOT / "testcases" / "ring-surfaces.yaml"
RARE = ROOT / "testcases" / "ring-rare.yaml"
DISK = ROOT / "decks" / "disk-transient.yaml"
EXACT_RARE = 1.523e-9
SAMPLES = 5_000_000


def _analysis(deck: Path, *settings: str) -> VolumeAnalysis:
    analysis = Job.of(deck, settings).analysis
    assert isinstance(analysis, VolumeAnalysis)
    return analysis


def _summary(deck: Path, *settings: str) -> Summary:
    return carry_out(_analysis(deck, *settings), Engine(2)).summary


def _numpy_draws(chunk: int = 10_000) -> None:
    """Three lognormal and three uniform numbers per sample, in chunks that stay in the cache."""
    random = np.random.default_rng(1)
    for _ in range(SAMPLES // chunk):
        random.lognormal(0, 0.5, (3, chunk))
        random.random((3, chunk))


def direct() -> None:
    ring = _analysis(RING).samplers[0]
    disk = _analysis(DISK, "sampling.method=direct", "inspections=null").samplers[0]
    jobs = [partial(Engine().run, sampler, 0, SAMPLES) for sampler in (ring, disk)]
    plain, first, second = best_times(_numpy_draws, *jobs)
    shares = [100 * job()[0]["failures"].sum() / SAMPLES for job in jobs]
    row("numpy, 3 lognormal and 3 uniform numbers", 1e9 * plain / SAMPLES, "ns")
    row(
        f"ring-surfaces per sample on one core, {shares[0]:.3f}% failing",
        1e9 * first / SAMPLES,
        "ns",
    )
    row("  over numpy", first / plain, "times", most=1.5)
    row(
        f"transient disk, FAD, tabulated growth, {shares[1]:.3f}% failing",
        1e9 * second / SAMPLES,
        "ns",
    )
    row("  over ring-surfaces", second / first, "times", most=3)


def growth() -> None:
    """Penny cracks in the ring, each grown to failure, with no screen."""
    count, settings = 200_000, ["flaws.aspect_ratio=1", "sampling.screen=false", "cycles=1e15"]
    settings += ["fracture={free_surface: false, shape: fixed}"]
    fixed = _analysis(RING, *settings).samplers[0]
    # A penny crack stays round by itself, so this is the same problem without the closed form.
    model = fixed.problem.model
    evolving = model._replace(rules=model.rules._replace(fixed_shape=False))
    stepped = replace(fixed, problem=fixed.problem._replace(model=evolving))
    records = fixed.records(np.arange(count))
    tails = records[:, columns.TAILS :]
    diameter, toughness, factor = (
        draw_many(fixed.problem.quantiles[which], tails[:, which])
        for which in (problem.DIAMETER, problem.TOUGHNESS, problem.GROWTH)
    )
    corners = model.sites.corners[records[:, columns.SITE].astype(int), :, FIRST_STRESS:]
    weights = corner_weights(records[:, columns.U : columns.TAILS], corners.shape[1])
    loads = model.spectrum.loads
    mission = np.einsum("sc,scf->sf", weights, corners[..., : loads.shape[1]]) @ loads.T / 1e6
    stress, peak = np.ptp(mission, axis=1), mission.max(axis=1)
    # Where the cycle's least stress is not quite zero, the toughness is scaled to suit.
    k, critical = stress * 2 / math.sqrt(math.pi), 60 * toughness * stress / peak
    exact = ((diameter / 2) ** -0.1 - (critical / k) ** -0.2) / (0.1 * 1.5e-10 * factor * k**2.2)

    def theirs() -> object:
        penny = CustomGeometry(lambda a: np.full_like(a, 2 / math.pi), a_max=1e3)
        return grow(
            diameter / 2, stress, penny, ParisLaw(1.5e-10 * factor, 2.2), critical, chunk_size=500
        )

    def error(sampler: FlawSampler) -> float:
        lives = sampler.records(np.arange(count))[:, columns.LIFE]
        return 100 * np.abs(lives / exact - 1)[exact > 1].max()

    ours = [partial(Engine().run, sampler, 0, count) for sampler in (fixed, stepped)]
    other, *times = best_times(theirs, *ours, repeats=3)
    row("damocles 0.2.0, chunk_size=500", count / other, "/s")
    row("probfm with a fixed shape: closed form, draws and tallies", count / times[0], "/s")
    row("  over damocles", other / times[0], "times", least=10)
    row("  largest error in life", error(fixed), "%", most=0.05)
    row("probfm's general integrator on the same cracks", count / times[1], "/s")
    row("  over damocles", other / times[1], "times")
    row("  largest error in life", error(stepped), "%", most=0.05)


def importance() -> None:
    runs = [_summary(RARE, f"sampling.seed={seed}") for seed in range(1, 101)]
    row("ring-rare, seed 1, over the exact 1.523e-9", runs[0]["pof"] / EXACT_RARE)
    row("  its standard error", 100 * runs[0]["std_error"] / runs[0]["pof"], "%", most=1)
    used = max(run["samples"] + run["pilot_samples"] for run in runs)
    row("  most samples of 100 seeds, pilots included", used, most=2e6)
    row("  mean of 100 seeds over the exact value", np.mean([r["pof"] for r in runs]) / EXACT_RARE)
    covered = np.mean([run["pof_lower"] <= EXACT_RARE <= run["pof_upper"] for run in runs])
    row("  95% intervals that cover it", 100 * float(covered), "%", 90, 99)
    for deck in (RING, DISK):
        one = _summary(deck, "sampling={method: importance, samples: 1e6}")
        other = _summary(deck, "sampling={method: direct, samples: 5e7}")
        spread = math.hypot(one["std_error"], other["std_error"])
        gap = f"{deck.stem}: {one['pof']:.4g} less direct {other['pof']:.4g}"
        row(gap, (one["pof"] - other["pof"]) / spread, "errors", -4, 4)


def _sampling_seconds(samples: float, ranks: int = 1) -> float:
    return command("run", RING, f"sampling.samples={samples}", ranks=ranks)["sampling_seconds"]


def _in_two_processes(samples: float) -> float:
    """The halves at once, with no communication: the best that the machine allows."""
    with ThreadPoolExecutor(2) as pool:
        return max(pool.map(_sampling_seconds, [samples / 2] * 2))


def ranks() -> None:
    # A machine's speed drifts, so each ratio is of runs that follow one another.
    ways = _sampling_seconds, partial(_sampling_seconds, ranks=2), _in_two_processes
    alone, together, apart = np.array([[way(1e8) for way in ways] for _ in range(5)]).T
    gains, one = alone / together, float(np.median(alone))
    spread = f"{gains.min():.2f} to {gains.max():.2f}"
    row(f"two ranks over one, median of {spread}", float(np.median(gains)), "times", least=1.8)
    row("  two unrelated processes over one", float(np.median(alone / apart)), "times")
    short = [command("run", RING, "sampling.samples=1e3", ranks=2) for _ in range(5)]
    serial, exchange = (min(run[key] for run in short) for key in ("wall", "sampling_seconds"))
    row("serial cost: a whole run of 1,000 samples on two ranks", serial, "s")
    row("  of which sharing the model and one reduction", exchange, "s")
    for count in (1e11, 1e12, 1e13):
        ideal = count * one / 1e8 / 512
        # A tree of 512 ranks has nine levels. Each minute brings a reduction and a checkpoint.
        lost = (serial + 9 * exchange) + ideal // 60 * (9 * exchange + serial / 2)
        row(
            f"projected, not measured: efficiency of {count:.0e} on 512 ranks",
            100 * ideal / (ideal + lost),
            "%",
        )


def start() -> None:
    wall = min(command("run", RING, "sampling.samples=1e3")["wall"] for _ in range(5))
    row("warm start: a whole run of 1,000 samples", wall, "s", most=3)
    for samples in ("1e6", "1e8"):
        peak = command("run", RING, f"sampling.samples={samples}")["megabytes"]
        row(f"peak memory, {samples} samples", peak, "MB", most=500)
