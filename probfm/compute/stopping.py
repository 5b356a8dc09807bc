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


def next_milestone(samples: int, least: int) -> int:
    """Precision is judged at four counts per doubling, from the `least`, whatever the ranks."""
    samples = max(samples, least - 1)
    if samples < _FIRST_MILESTONE:
        return _FIRST_MILESTONE
    step = 1 << (samples.bit_length() - 3)
    return (samples // step + 1) * step


def complete(
    engine: Engine,
    sampler: Sampler,
    plan: Plan,
    run: Run,
    error: Callable[[Run], float],
    save: Callable[[Run], None],
    progress: Callable[[float], None],
) -> Run:
    """Continue `run`. `error` is its relative standard error; `progress` hears the share done."""
    started = saved = time.monotonic()
    before = run
    least = sampler.least

    def next_stop(samples: int) -> int:
        return min(next_milestone(samples, least), plan.samples) if plan.precision else plan.samples

    goal = float(next_stop(run.samples))

    def report(reached: int) -> None:
        share = (reached - before.samples) / max(goal - before.samples, 1)
        progress(min(max(share, (time.monotonic() - started) / plan.seconds), 0.999))

    progress(0.0)
    while True:
        now = time.monotonic()
        ended_by = None
        judged = run.samples in (plan.samples, next_milestone(run.samples - 1, least))
        if plan.precision and judged:
            shortfall = error(run) / plan.precision
            goal = min(run.samples * shortfall**2, plan.samples)
            ended_by = PRECISION if shortfall <= 1 else None
        if not ended_by and run.samples >= plan.samples:
            ended_by = SAMPLES
        if not ended_by and run is not before:
            ended_by = (
                SIGNAL if engine.stopping else TIME if now >= started + plan.seconds else None
            )
        if ended_by:
            if ended_by != SIGNAL:
                progress(1.0)
            return replace(run, ended_by=ended_by)
        if now >= saved + plan.checkpoint_seconds and run is not before:
            save(replace(run, ended_by=CHECKPOINT))
            now = saved = time.monotonic()

        stop = next_stop(run.samples)
        seconds = min(saved + plan.checkpoint_seconds, started + plan.seconds) - now
        tallies, reached = engine.run(sampler, run.samples, stop, seconds, report)
        run = Run(merge(tallies, run.tallies), reached, before.seconds + time.monotonic() - started)
