"""How often the default estimator's bounds hold, and how sharp its maps are."""

import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from benchmarks.measure import DISK, RING, ROOT, analysis_of, command, row
from benchmarks.released import released
from probfm.analyses.interface import carry_out
from probfm.compute.engine import Engine
from probfm.io.result import Result
from probfm.numerics.arrays import Floats

SPOTS = ROOT / "tests" / "data" / "sampling"
_SEEDS = 100
_SCORES = np.linspace(-12, 12, 1201)
_DENSITIES = np.exp(-0.5 * _SCORES**2) / np.exp(-0.5 * _SCORES**2).sum()


class _Block(NamedTuple):
    """A ring of uniform stress, in m and MPa."""

    inner: float
    outer: float
    height: float
    least: float
    peak: float
    toughness: float


_FAR = _Block(0.5, 0.8, 0.3, 0, 200, 150)
_HIDDEN = (_Block(0.1, 0.4, 0.3, 0, 500, 150), _Block(0.45, 0.4505, 5e-4, 300, 350, 40), _FAR)
_EARLY = (_Block(0.1, 0.4, 0.3, 0, 600, 150), _Block(0.45, 0.451, 1e-3, 400, 450, 40), _FAR)


def _hazard(blocks: tuple[_Block, ...], scatter: float, sigma: float, cycles: Floats) -> Floats:
    """The exact hazard of penny cracks with a median diameter of 1 mm, under the Paris law.

    `scatter` is the sigma of the toughness, over which it integrates, and `sigma` that of the size.
    """
    total = np.zeros(len(cycles))
    shape = 2 / math.sqrt(math.pi)
    for block in blocks:
        critical = block.toughness * np.exp(scatter * _SCORES) / (shape * block.peak)
        grown = 0.5e-11 * (shape * (block.peak - block.least)) ** 3 * cycles[:, None]
        failing = ndtr(np.log(0.5e-3 * (1 / critical + grown) ** 2) / sigma) @ _DENSITIES
        total += math.pi * (block.outer**2 - block.inner**2) * block.height * failing
    return total


def _inspected(cycles: Floats) -> Floats:
    """The exact hazard if inspections at 5,000 and 8,000 cycles each find nine cracks in ten."""
    upto = [_hazard(_EARLY, 0.15, 0.4, np.minimum(cycles, end)) for end in (5000, 8000, np.inf)]
    return upto[0] + 0.1 * (upto[1] - upto[0]) + 0.01 * (upto[2] - upto[1])


def _values(result: Result, name: str) -> Floats:
    return np.asarray(result.datasets[name].values, dtype=float)


def _cover(name: str, deck: Path, exact: Callable[[Floats], Floats] | None, *settings: str) -> None:
    """Print how often the bounds hold the `exact` POF, or else the mean of all seeds."""
    analysis = analysis_of(deck, "sampling={}", *settings)
    analysis.sampler(Engine())
    first = analysis.samplers[0]
    curves = []
    for seed in range(1, _SEEDS + 1):
        analysis.samplers = [replace(first, problem=first.problem._replace(seed=seed))]
        result = carry_out(analysis, Engine(2))
        curves.append([_values(result, f"pof/{key}") for key in ("value", "lower", "upper")])
    value, lower, upper = np.swapaxes(curves, 0, 1)
    cycles = _values(result, "pof/cycles")
    truth = -np.expm1(-exact(cycles)) if exact else value.mean(axis=0)
    covered = 100 * ((lower <= truth) & (truth <= upper)).mean(axis=0)
    row(f"{name}: covered at the first cycle, {truth[0]:.3g}", covered[0], "%", least=88)
    row(f"  at the last, {truth[-1]:.3g}", covered[-1], "%", least=88)
    row("  over the whole curve", covered.mean(), "%", least=88)
    row(f"  at the worst point, cycle {cycles[covered.argmin()]:.0f}", covered.min(), "%")
    if exact:
        row("  mean of all seeds over the exact last POF", value[:, -1].mean() / truth[-1])


def coverage() -> None:
    hidden = SPOTS / "hidden-spot" / "deck.yaml"
    early = SPOTS / "early-spot" / "deck.yaml"
    _cover("hidden spot", hidden, lambda cycles: _hazard(_HIDDEN, 0.25, 0.25, cycles))
    _cover("early spot", early, lambda cycles: _hazard(_EARLY, 0.15, 0.4, cycles))
    heavy = "flaws.diameter.sigma=1.2"
    _cover("heavy tail", hidden, lambda cycles: _hazard(_HIDDEN, 0.25, 1.2, cycles), heavy)
    _cover("inspected", early, _inspected, "inspections=[{at: [5000, 8000], pod: 0.9}]")
    _cover("free surfaces", RING, None, "component.voxels={size: 30 mm, tolerance: 0.02}")


def _map_errors(name: str, result: Result, exact: Floats) -> None:
    rate = _values(result, "maps/failure_rate")
    mapped = exact > 1e-3 * exact.max()
    errors = 100 * np.abs(rate[mapped] / exact[mapped] - 1)
    row(f"{name}, {result.summary['samples']:,} samples: blank voxels", (~(rate > 0)).sum(), most=0)
    row(f"  median error in {mapped.sum():,} voxels", float(np.median(errors)), "%", most=5)
    row("  the error that one in twenty exceeds", float(np.quantile(errors, 0.95)), "%")


def ring_rates(result: Result) -> Floats:
    """The exact failure rate in each voxel of ring-bulk, for penny cracks.

    It is found by Gauss quadrature over the radius, the toughness and the growth factor.
    """
    ends = _values(result, "maps/corners")[..., 0]
    ends, rows = np.unique(np.column_stack([ends.min(1), ends.max(1)]), axis=0, return_inverse=True)
    nodes, weights = np.polynomial.legendre.leggauss(3)
    r = ends.mean(axis=1)[:, None] + np.diff(ends) / 2 * nodes
    hoop = 3.285 / 8 * 7824e-6 * (100 * math.pi) ** 2 * (1.01 + 0.01 / r**2 - 1.855 / 3.285 * r**2)
    scores, shares = np.polynomial.hermite_e.hermegauss(40)
    toughness = 60 * np.exp(0.15 * scores[:, None])
    growth = 1.5e-10 * np.exp(0.2 * scores)
    k = 2 / math.sqrt(math.pi) * hoop[..., None, None]
    radius = ((toughness / k) ** -0.2 + 0.1 * result.summary["cycles"] * growth * k**2.2) ** -10
    rates = ndtr(np.log(0.75e-3 / radius) / 0.5) @ shares @ shares / (2 * math.pi)
    return ((rates * r) @ weights / (r @ weights))[rows.ravel()]


def maps() -> None:
    bulk = RING.with_name("ring-bulk.yaml")
    ring = carry_out(analysis_of(bulk, "sampling={}", "flaws.aspect_ratio=1"), Engine(2))
    _map_errors("ring against quadrature", ring, ring_rates(ring))
    disk = carry_out(analysis_of(DISK), Engine(2))
    longer = f"sampling={{seed: 2, samples: {16 * disk.summary['samples']}}}"
    exact = _values(carry_out(analysis_of(DISK, longer), Engine(2)), "maps/failure_rate")
    _map_errors("disk against a run of 16 times as many", disk, exact)
    now, then = (
        min(command("run", DISK, code=code)["wall"] for _ in range(3))
        for code in (None, released())
    )
    row("the whole default run of the disk", now, "s")
    row("  over that of release 0.1", now / then, "times", most=1)
