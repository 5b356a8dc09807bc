"""Sample until a count, a precision, a time or a signal ends the run, with checkpoints."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from probfm.compute.engine import Engine
from probfm.compute.samplers import Sampler
from probfm.compute.tallies import Tallies, merge

# What ended a run.
SAMPLES = "samples"
PRECISION = "precision"
TIME = "time"
SIGNAL = "signal"
CHECKPOINT = "checkpoint"

_FIRST_MILESTONE = 1 << 15


@dataclass(frozen=True)
class Plan:
    """When a run stops: at so many samples, at that relative error, or after those seconds."""

    samples: int
    precision: float | None
    seconds: float
    checkpoint_seconds: float


@dataclass(frozen=True)
class Run:
    """The tallies of all samples numbered below `samples`."""

    tallies: Tallies
    samples: int = 0
    seconds: float = 0.0
    ended_by: str = CHECKPOINT

    @property
    def partial(self) -> bool:
        return self.ended_by in (SIGNAL, CHECKPOINT)


def next_milestone(samples: int, min_samples: int) -> int:
    """The next count of samples at which the precision is checked.

    There are four for each doubling, from `min_samples` on. They do not depend on the ranks.
    """
    samples = max(samples, min_samples - 1)
    if samples < _FIRST_MILESTONE:
        return _FIRST_MILESTONE
    step = 1 << (samples.bit_length() - 3)
    return (samples // step + 1) * step


def sample_until_done(
    engine: Engine,
    sampler: Sampler,
    plan: Plan,
    run: Run,
    error: Callable[[Run], float],
    save: Callable[[Run], None],
    progress: Callable[[float], None],
) -> Run:
    """Continue `run` until the plan or a signal ends it.

    `error` gives a run's relative standard error, `save` writes a checkpoint, and `progress` is
    told the share that is done. That share assumes that the error falls as 1/√samples.
    """
    started = saved = time.monotonic()
    resumed = run
    min_samples = sampler.min_samples

    def next_stop(samples: int) -> int:
        return (
            min(next_milestone(samples, min_samples), plan.samples)
            if plan.precision
            else plan.samples
        )

    expected_samples = float(next_stop(run.samples))

    def report(reached: int) -> None:
        share = (reached - resumed.samples) / max(expected_samples - resumed.samples, 1)
        progress(min(max(share, (time.monotonic() - started) / plan.seconds), 0.999))

    progress(0.0)
    while True:
        now = time.monotonic()
        ended_by = None
        is_at_milestone = run.samples in (
            plan.samples,
            next_milestone(run.samples - 1, min_samples),
        )
        if plan.precision and is_at_milestone:
            error_ratio = error(run) / plan.precision
            expected_samples = min(run.samples * error_ratio**2, plan.samples)
            ended_by = PRECISION if error_ratio <= 1 else None
        if not ended_by and run.samples >= plan.samples:
            ended_by = SAMPLES
        if not ended_by and run is not resumed:
            ended_by = (
                SIGNAL if engine.stopping else TIME if now >= started + plan.seconds else None
            )
        if ended_by:
            if ended_by != SIGNAL:
                progress(1.0)
            return replace(run, ended_by=ended_by)
        if now >= saved + plan.checkpoint_seconds and run is not resumed:
            save(replace(run, ended_by=CHECKPOINT))
            now = saved = time.monotonic()

        stop = next_stop(run.samples)
        seconds = min(saved + plan.checkpoint_seconds, started + plan.seconds) - now
        tallies, reached = engine.run(sampler, run.samples, stop, seconds, report)
        run = Run(
            tallies=merge(tallies, run.tallies),
            samples=reached,
            seconds=resumed.seconds + time.monotonic() - started,
        )
