"""The speed of direct sampling and of crack growth, on one core."""

import math
from functools import partial
from pathlib import Path

import numpy as np
from damocles.fracture import CustomGeometry, ParisLaw, grow

from benchmarks.measure import DISK, RING, ROOT, best_times, command, row, sampler_of
from benchmarks.released import released
from probfm.compute import inputs as i
from probfm.compute.engine import Engine
from probfm.compute.flaw_sampler import FlawSampler
from probfm.compute.flaws import scatter_of, semi_axes
from probfm.fea.elements import corner_weights
from probfm.fracture.history import lives
from probfm.fracture.integrator import FINE
from probfm.fracture.sites import FIRST_STRESS
from probfm.numerics.arrays import Floats

SLOT = ROOT / "decks" / "slot.yaml"
SAMPLES = 5_000_000
_TO_FAILURE = ("sampling={method: direct}", "cycles=1e12")
_CHECKED = 10_000


def _numpy_draws(chunk: int = 10_000) -> None:
    """Three lognormal and three uniform numbers per sample, in chunks that stay in the cache."""
    random = np.random.default_rng(1)
    for _ in range(SAMPLES // chunk):
        random.lognormal(0, 0.5, (3, chunk))
        random.random((3, chunk))


def direct() -> None:
    transient = DISK.with_name("disk-transient.yaml")
    samplers = sampler_of(RING), sampler_of(transient, "sampling.method=direct", "inspections=null")
    jobs = [partial(Engine().run, sampler, 0, SAMPLES) for sampler in samplers]
    plain, ring, disk = (1e9 * time / SAMPLES for time in best_times(_numpy_draws, *jobs))
    shares = [100 * job()[0]["failures"].sum() / SAMPLES for job in jobs]
    row("numpy, 3 lognormal and 3 uniform numbers", plain, "ns")
    row(f"ring-surfaces per sample on one core, {shares[0]:.3f}% failing", ring, "ns")
    row("  over numpy", ring / plain, "times", most=1.5)
    row(f"transient disk, FAD, tabulated growth, {shares[1]:.3f}% failing", disk, "ns")
    row("  over ring-surfaces", disk / ring, "times", most=3)


def _life_errors(sampler: FlawSampler) -> Floats:
    """The error in percent of each sampled life of 100 cycles or more.

    The reference is the plain crack model at a fine tolerance.
    """
    problem = sampler.problem
    batch = sampler.simulate(np.arange(_CHECKED))
    model = problem.model._replace(rules=problem.model.rules._replace(tolerance=FINE / 10))
    values = batch.flaws.values
    plain = np.empty(_CHECKED)
    axes = np.column_stack(semi_axes(problem.kind, values[i.SIZE], values[i.ASPECT]))
    for index, (inputs, voxel) in enumerate(
        zip(values.T.tolist(), batch.flaws.voxels, strict=True)
    ):
        sites = range(*problem.first_site[voxel : voxel + 2])
        places = np.array([[site, *batch.flaws.places[:, index]] for site in sites])
        scatter = scatter_of(inputs)
        crack = np.array([problem.kind, *axes[index]])
        plain[index] = lives(model, crack, places, 1e12, scatter).cycles.min()
    compared = (plain >= 100) & np.isfinite(plain)
    return 100 * np.abs(batch.failures.lives[compared, 0] / plain[compared] - 1)


def _damocles_jobs(sampler: FlawSampler, count: int) -> list[partial[object]]:
    """Jobs in which damocles grows the sampler's flaws, one for each of three chunk sizes.

    It takes them as penny cracks in an infinite body.
    """
    batch = sampler.simulate(np.arange(count))
    model = sampler.problem.model
    values = batch.flaws.values
    loads = model.spectrum.loads
    corners = model.sites.corners[batch.grown.sites, :, FIRST_STRESS:][..., : loads.shape[1]]
    weights = corner_weights(batch.flaws.places.T, corners.shape[1])
    stress = np.ptp(np.einsum("sc,scf->sf", weights, corners) @ loads.T, axis=1) / 1e6
    penny = CustomGeometry(lambda a: np.full_like(a, 2 / math.pi), a_max=1e3)
    law = ParisLaw(1.5e-10 * values[i.GROWTH], 2.2)
    toughness = 60 * values[i.TOUGHNESS]
    arguments = values[i.SIZE] / 2, stress, penny, law, toughness
    return [partial(grow, *arguments, chunk_size=size) for size in (250, 500, 1000)]


def _unscreened(deck: Path) -> FlawSampler:
    more = ["sampling.screen=false"] if deck != SLOT else ["inspections=null"]
    return sampler_of(deck, *_TO_FAILURE, *more)


def growth() -> None:
    """Every flaw is drawn, grown to failure by the default model, and tallied."""
    count = 1 << 18
    sector = DISK.with_name("sector.yaml")
    decks = {"ring-surfaces": RING, "bolt-hole sector": sector, "disk": DISK, "slot": SLOT}
    samplers = [_unscreened(deck) for deck in decks.values()]
    counts = [count, *[count // 8] * (len(decks) - 1)]
    ours = [
        partial(Engine().run, sampler, 0, n) for sampler, n in zip(samplers, counts, strict=True)
    ]
    theirs = _damocles_jobs(samplers[0], count // 4)
    times = best_times(*ours, *theirs, repeats=9)
    best = min(times[len(ours) :]) / (count // 4)
    row("damocles 0.2.0, at its best chunk size", 1 / best, "/s")
    for name, sampler, n, time in zip(decks, samplers, counts, times, strict=False):
        errors = _life_errors(sampler)
        is_ring = sampler is samplers[0]
        row(name, n / time, "/s")
        row("  over damocles", best * n / time, "times", least=5 if is_ring else -np.inf)
        row("  lives that are off by more than 0.1%", 100 * float((errors > 0.1).mean()), "%")
        row("  largest error in life", errors.max(), "%", most=0.1)


def slot() -> None:
    """The example deck as it is, with its two locations and its inspections."""
    seconds = []
    for code, count in ((None, 400_000), (released(), 40_000)):
        setting = f"sampling={{method: direct, samples: {count}}}"
        runs = [command("run", SLOT, setting, workers=1, code=code) for _ in range(3)]
        seconds.append(min(run["sampling_seconds"] for run in runs) / (2 * count))
    row("slot example, direct sampling", 1 / seconds[0], "/s")
    row("the same in release 0.1", 1 / seconds[1], "/s")
    row("  now over then", seconds[1] / seconds[0], "times", least=10)
