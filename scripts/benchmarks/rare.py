"""The time to a 1% error on a rare risk, against OpenTURNS."""

import math
from functools import partial
from itertools import product

import numpy as np
import openturns as ot

from benchmarks.measure import ROOT, analysis_of, best_times, row
from probfm.analyses.interface import Analysis, carry_out
from probfm.compute.engine import Engine
from probfm.numerics.threads import at_most

RARE = ROOT / "testcases" / "ring-rare.yaml"
FLAWS = 0.1 * math.pi * (1.0**2 - 0.1**2) * 0.3

# The ring's hoop stress, Irwin's ellipse with Hastings's E, and the Paris law, in m and MPa.
_LIFE = """
var r2 := 0.01 + 0.99 * u;
var s := 3.285 / 8 * 7824e-6 * (100 * pi_)^2 * (1.01 + 0.01 / r2 - 1.855 / 3.285 * r2);
var m := q * q;
var e := 1 + m * (0.4630151 + 0.1077812 * m) - m * (0.2452727 + 0.0412496 * m) * log(m);
var k := s * sqrt(pi_) / e;
life := ((0.5 * d * sqrt(q))^(-0.1) - (80 * t / k)^(-0.2)) / (0.1 * 1.5e-10 * g * k^2.2);
"""


def _openturns(seed: int, level: float, per_step: int) -> tuple[float, float]:
    """The POF and its relative error. Each step of the tuning keeps the quantile `level`."""
    ot.RandomGenerator.SetSeed(seed)
    inputs = [ot.Uniform(0, 1), ot.LogNormal(math.log(1.5e-3), 0.5), ot.Uniform(0.2, 0.5)]
    inputs += [ot.LogNormal(0, 0.15), ot.LogNormal(0, 0.2)]
    life = ot.SymbolicFunction(["u", "d", "q", "t", "g"], ["life"], _LIFE)
    lives = ot.CompositeRandomVector(life, ot.RandomVector(ot.JointDistribution(inputs)))
    method = ot.StandardSpaceCrossEntropyImportanceSampling(
        ot.ThresholdEvent(lives, ot.Less(), 1000.0), level
    )
    method.setMaximumOuterSampling(per_step // 1000)
    method.setBlockSize(1000)
    method.run()
    result = method.getResult()
    return FLAWS * result.getProbabilityEstimate(), result.getCoefficientOfVariation()


def _prepared() -> Analysis:
    return analysis_of(RARE, "fracture.shape=fixed")


def _openturns_seconds() -> tuple[float, str]:
    """Its time to 1% at its best, and how that was found.

    It cannot stop on precision, and its tuning grows faster than its samples. The time of a small
    run is therefore scaled as if it did not, with the best of some settings, and these trials are
    not counted.
    """
    timings = []
    for level, count in product((0.15, 0.25, 0.35), (2000, 5000)):
        trials = np.array([_openturns(seed, level, count) for seed in range(15)])
        error = float(trials[:, 0].std(ddof=1) / trials[:, 0].mean())
        seconds = best_times(partial(_openturns, 1, level, count), repeats=3)[0]
        how = f"level {level}, {count:,} a step: POF {trials[:, 0].mean():.3g}"
        timings.append((seconds * (max(error, float(np.median(trials[:, 1]))) / 0.01) ** 2, how))
    return min(timings)


def against_openturns() -> None:
    ot.TBB.Disable()
    theirs, how = _openturns_seconds()
    with at_most(1):
        ready = [_prepared() for _ in range(6)]
        summary = carry_out(ready.pop(), Engine()).summary
        sampling, whole = best_times(
            lambda: carry_out(ready.pop(), Engine()),
            lambda: carry_out(_prepared(), Engine()),
        )
    row(f"OpenTURNS, scaled to 1% from {how}", theirs, "s")
    error = 100 * summary["std_error"] / summary["pof"]
    row(
        f"probfm: pilot run, sampling and result: POF {summary['pof']:.4g} ± {error:.2g}%",
        sampling,
        "s",
    )
    row("  over OpenTURNS", sampling / theirs, "times", most=1 / 3)
    row("probfm with the deck and the voxels too", whole, "s")
    row("  over OpenTURNS", whole / theirs, "times", most=1 / 3)
