"""What every analysis offers once its deck and files have been read, and how one is run."""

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
    understood: Summary  # what was made of the input, for `probfm check`
    notes: Notes
    has_target = False  # whether its result says `meets_target`
    keeps_maps = True  # a study keeps only those of its baseline
    plan: Plan | None = None  # only an analysis that samples has one, and the two methods for it
    inputs: Sequence[Path] = ()  # files that it reads or updates only once it runs

    def check(self) -> None:  # noqa: B027
        """Find the bad input in those files, and change none. It may add to `understood`."""

    def sampler(self, engine: Engine) -> Sampler:
        """The engine is for pilot runs."""
        raise NotImplementedError

    def relative_error(self, run: Run) -> float:
        raise NotImplementedError

    @abstractmethod
    def result(self, run: Run) -> Result: ...


class Combined(Analysis):
    """An analysis that runs others, each with its own samples."""

    @abstractmethod
    def saved_run(self, stored: StoredResult) -> Run:
        """What they left in an earlier result. A change to what decides a sample is an error."""

    @abstractmethod
    def carry_out(
        self,
        engine: Engine,
        resumed: Run | None,
        save: Callable[[Result], None],
        progress: Callable[[float], None],
    ) -> Result:
        """As the function of this name."""

    def result(self, run: Run) -> Result:
        return carry_out(self, Engine(), run)


def _ignore(_value: object) -> None:
    """Stands for a listener that is not there."""


def carry_out(
    analysis: Analysis,
    engine: Engine,
    resumed: Run | None = None,
    save: Callable[[Result], None] = _ignore,
    progress: Callable[[float], None] = _ignore,
) -> Result:
    """`save` is given each checkpoint, and `progress` the share of the sampling that is done."""
    if isinstance(analysis, Combined):
        return analysis.carry_out(engine, resumed, save, progress)
    plan = analysis.plan
    if plan is None:
        return analysis.result(NO_SAMPLES)
    sampler = analysis.sampler(engine)
    run = Run(sampler.empty_tallies())
    if resumed:
        if any(
            tally.shape != resumed.tallies.get(n, tally[:0]).shape
            for n, tally in run.tallies.items()
        ):
            raise InputError("--resume: the saved tallies do not fit this deck; run it afresh")
        run = replace(resumed, tallies={name: resumed.tallies[name] for name in run.tallies})

    def result(run: Run) -> Result:
        return _with_run(analysis.result(run), run, plan, engine)

    error = analysis.relative_error
    return result(
        stopping.sample_until_done(
            engine, sampler, plan, run, error, lambda r: save(result(r)), progress
        )
    )


def _with_run(result: Result, run: Run, plan: Plan, engine: Engine) -> Result:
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
