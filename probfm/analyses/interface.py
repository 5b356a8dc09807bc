"""The interface of every analysis, and the function that runs one."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from probfm.compute import stopping
from probfm.compute.engine import Engine
from probfm.compute.failure_tallies import DESCRIPTIONS
from probfm.compute.samplers import Sampler
from probfm.compute.stopping import Plan, Run
from probfm.errors import InputError
from probfm.io.result import Dataset, Notes, Result, Summary
from probfm.io.stored import StoredResult

NO_SAMPLES = Run({}, ended_by=stopping.SAMPLES)


class Analysis(ABC):
    understood: Summary  # how the input was understood, for `probfm check`
    notes: Notes
    has_target = False  # whether its result says `meets_target`
    keeps_maps = True  # a study keeps only those of its baseline
    plan: Plan | None = None  # if given, the analysis has `sampler` and `relative_error` too
    inputs: Sequence[Path] = ()  # files that it reads or updates only once it runs

    def check(self) -> None:  # noqa: B027
        """Look for bad input in `inputs`, without changing them. It may add to `understood`."""

    def sampler(self, engine: Engine) -> Sampler:
        """Build the sampler. The engine says how many threads that may use."""
        raise NotImplementedError

    def relative_error(self, run: Run) -> float:
        """The relative standard error that is compared with the deck's precision."""
        raise NotImplementedError

    @abstractmethod
    def result(self, run: Run) -> Result: ...


class Combined(Analysis):
    """An analysis that runs others, each with its own samples."""

    @abstractmethod
    def saved_run(self, stored: StoredResult) -> Run:
        """Their state in an earlier result. It raises if a change would alter any sample."""

    @abstractmethod
    def carry_out(
        self,
        engine: Engine,
        resumed: Run | None,
        save: Callable[[Result], None],
        progress: Callable[[float], None],
    ) -> Result:
        """Run them all. The arguments are those of the function `carry_out`."""

    def result(self, run: Run) -> Result:
        return carry_out(self, Engine(), run)


def _ignore(_value: object) -> None:
    """Do nothing, for a caller that gives no callback."""


def carry_out(
    analysis: Analysis,
    engine: Engine,
    resumed: Run | None = None,
    save: Callable[[Result], None] = _ignore,
    progress: Callable[[float], None] = _ignore,
) -> Result:
    """Sample an analysis until its plan ends the run, and give its result.

    `save` is given each checkpoint, and `progress` the share of the sampling that is done.
    """
    if isinstance(analysis, Combined):
        return analysis.carry_out(engine, resumed, save, progress)
    plan = analysis.plan
    if plan is None:
        return analysis.result(NO_SAMPLES)
    sampler = analysis.sampler(engine)
    run = Run(sampler.empty_tallies())
    if resumed:
        saved = resumed.tallies
        empty = run.tallies
        if any(saved.get(name, tally[:0]).shape != tally.shape for name, tally in empty.items()):
            raise InputError("--resume: the saved tallies do not fit this deck; run it afresh")
        run = replace(resumed, tallies={name: saved[name] for name in empty})

    def result(run: Run) -> Result:
        return _with_sampling_record(analysis.result(run), run, plan, engine)

    finished = stopping.sample_until_done(
        engine,
        sampler,
        plan,
        run,
        error=analysis.relative_error,
        save=lambda partial: save(result(partial)),
        progress=progress,
    )
    return result(finished)


def _with_sampling_record(result: Result, run: Run, plan: Plan, engine: Engine) -> Result:
    """Add how the sampling went, and the tallies from which `--resume` can continue."""
    result.summary.update(
        ended_by=run.ended_by,
        partial=run.partial,
        precision=plan.precision,
        sampling_seconds=run.seconds,
        ranks=engine.ranks.size,
        workers=engine.workers,
    )
    result.datasets["tallies/samples"] = Dataset(run.samples, "1", "samples drawn, numbered from 0")
    for name, tally in run.tallies.items():
        text = DESCRIPTIONS.get(name.rpartition("/")[2], "a raw tally, for --resume")
        result.datasets[f"tallies/{name}"] = Dataset(tally, "1", text)
    if run.partial:
        result.notes.warnings.append("This result is partial. Continue it with --resume.")
    elif plan.precision and run.ended_by != stopping.PRECISION:
        key = "max_time" if run.ended_by == stopping.TIME else "samples"
        result.notes.warnings.append(
            f"The precision of {plan.precision:g} was not reached. Raise sampling.{key} and "
            "continue with --resume."
        )
    return result
