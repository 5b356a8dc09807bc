"""The commands that run a deck."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from probfm.analyses import calibration, preparation
from probfm.analyses.running import Job
from probfm.analyses.saved_steps import SavedSteps
from probfm.analyses.study import StudyAnalysis
from probfm.analyses.volume.analysis import VolumeAnalysis
from probfm.cli import terminal
from probfm.cli.deck_report import report_path, write_report
from probfm.cli.guard import Signals, guarded
from probfm.cli.progress import Progress, progress
from probfm.cli.second_compiler import SecondCompiler
from probfm.cli.status import DONE, MISSED
from probfm.compute.engine import Engine
from probfm.errors import InputError
from probfm.io.outputs import is_partial_result
from probfm.io.result import Notes, Result, Summary
from probfm.io.tables.listing import with_tables
from probfm.report.display import SI, Display
from probfm.report.summary import summary_rows


@contextmanager
def _progress_shown(signals: Signals, steps: SavedSteps | None = None) -> Iterator[Progress]:
    """Show the stages of the preparation within the block."""
    with progress() as shown:

        def listener(stage: str) -> None:
            signals.repeat_interrupt()
            shown.stage(stage)

        with preparation.preparing(listener, steps):
            yield shown


def _prepared_job(
    signals: Signals,
    path: Path,
    settings: list[str],
    output: Path | None = None,
    steps: SavedSteps | None = None,
    compiler: SecondCompiler | None = None,
) -> Job:
    with _progress_shown(signals, steps):
        job = Job.of(path, settings, output, steps, compiler.start if compiler else None)
    terminal.warn(job.analysis.notes.warnings)
    return job


@contextmanager
def _saved_steps(target: Path, resume: bool) -> Iterator[SavedSteps]:
    """Keep the finished steps of the preparation for --resume if the block ends early.

    After an interrupt they are always kept. After an error they are kept only if this run had
    itself resumed some.
    """
    steps = SavedSteps(target, resume, terminal.warn)
    try:
        yield steps
    except KeyboardInterrupt:
        steps.save()
        if steps.saved or steps.restored:
            terminal.remark(f"the preparation so far is in {steps.folder.path}; add --resume")
        raise
    except Exception:
        if steps.restored:
            steps.save_if_slow()
        else:
            steps.folder.remove_own()
        raise


def _present(
    job: Job, summary: Summary, notes: Notes, as_json: bool, display: Display = SI
) -> None:
    summary, notes = with_tables(summary, notes, job.source.tables)
    terminal.warn([line for line in notes.warnings if line not in job.analysis.notes.warnings])
    if as_json:
        heading = {"analysis": job.deck.analysis, "title": job.deck.title}
        terminal.print_json(heading | summary | vars(notes))
    else:
        terminal.show(job.deck.title, summary_rows(summary, display), notes)


def _note_if_partial(target: Path) -> None:
    if is_partial_result(target):
        terminal.remark(
            f"note: the partial result in {target} will be replaced; 'run --resume' continues one"
        )


def _write(job: Job, target: Path, result: Result) -> None:
    try:
        job.write(target, result)
    except InputError:  # the sampling is not to be lost with the file
        terminal.show(job.deck.title, summary_rows(result.summary), result.notes, as_error=True)
        raise


def run(
    path: Path,
    settings: list[str],
    *,
    as_json: bool,
    output: Path | None,
    workers: int | None,
    resume: bool,
    fail_on_miss: bool,
    us_units: bool,
) -> int:
    target = output or Path(f"{path.stem}.h5")
    display = Display(us_units)

    def work(engine: Engine, signals: Signals) -> int:
        with _saved_steps(target, resume) as steps, SecondCompiler(engine.ranks) as compiler:
            job = _prepared_job(signals, path, settings, target, steps, compiler)
            if fail_on_miss and not job.analysis.has_target:
                raise InputError(f"{path}: --fail-on-miss needs a limit, such as service.pof_limit")
            report = report_path(job, target)
            resumed = job.saved_run(target) if resume else None
            if steps.restored:
                terminal.remark(f"took {steps.restored} prepared steps from {steps.folder.path}")
            if resume:
                terminal.remark(f"resuming at sample {resumed.samples if resumed else 0:,}")
            else:
                _note_if_partial(target)
            with _progress_shown(signals, steps) as shown:

                def sampled(share: float) -> None:
                    signals.defer()
                    shown.sampled(share)

                compiler.finish()
                result = job.run(engine, target, resumed, terminal.warn, sampled, steps)
            signals.defer()
            _write(job, target, result)
        if result.summary.get("partial"):
            steps.save_if_slow()
        else:
            steps.folder.remove_all()
        written = {"output": str(target)} | write_report(report, target, display)
        _present(job, result.summary | written, result.notes, as_json, display)
        if result.summary.get("partial"):
            return signals.status
        return MISSED if fail_on_miss and not result.summary["meets_target"] else DONE

    return guarded(work, as_json, workers)


def check(
    path: Path, settings: list[str], as_json: bool, picture: Path | None, us_units: bool
) -> int:
    from probfm.cli import checking  # it imports every analysis that has an FE model

    def work(_engine: Engine, signals: Signals) -> int:
        if picture:
            checking.check_picture(picture)
        job = _prepared_job(signals, path, settings)
        notes = job.analysis.notes
        already_shown = len(notes.warnings)
        job.analysis.check()
        terminal.warn(notes.warnings[already_shown:])
        summary = job.analysis.understood | checking.about_model(job, picture)
        _present(job, summary | {"valid": True}, notes, as_json, Display(us_units))
        return DONE

    return guarded(work, as_json)


def replay(path: Path, sample: int, settings: list[str], as_json: bool, output: Path | None) -> int:
    target = output or Path(f"{path.stem}-sample-{sample}.h5")

    def work(engine: Engine, signals: Signals) -> int:
        job = _prepared_job(signals, path, settings, target)
        analysis = (
            job.analysis.cases[0] if isinstance(job.analysis, StudyAnalysis) else job.analysis
        )
        if job.deck.analysis == "volume" and not isinstance(analysis, VolumeAnalysis):
            raise InputError(
                f"{path}: this deck makes many runs. To replay a sample of one, remove solve and "
                "uncertainty with --set KEY=null, and --set any value that was solved for"
            )
        if not isinstance(analysis, VolumeAnalysis):
            raise InputError(f"{path}: only 'analysis: volume' has samples to replay; use 'run'")
        _note_if_partial(target)
        with _progress_shown(signals):
            result = analysis.replay(engine, sample)
        job.write(target, result)
        _present(job, result.summary | {"output": str(target)}, result.notes, as_json)
        return DONE

    return guarded(work, as_json)


def calibrate(as_json: bool, stress_scale: float, surface: Path | None, edge: Path | None) -> int:
    def work(engine: Engine, _signals: Signals) -> int:
        if not 0.1 <= stress_scale <= 10:
            raise InputError("--stress-scale must be from 0.1 to 10")
        with progress("running the calibration cases"):
            results, notes = calibration.calibrate(
                engine, stress_scale, {"surface": surface, "edge": edge}
            )
        cases = [case.summary() for case in results]
        passed = all(case["passed"] for case in cases)
        terminal.warn(notes.warnings)
        if as_json:
            terminal.print_json({"cases": cases, "passed": passed} | vars(notes))
        else:
            rows = [
                (
                    case["name"],
                    f"{case['value']:.4g}",
                    f"{case['low']:.4g} to {case['high']:.4g}",
                    case["units"],
                    "pass" if case["passed"] else "MISS",
                    case["basis"],
                )
                for case in cases
            ]
            terminal.table(
                ("case", "value", "band", "in", "verdict", "basis"), rows, notes.assumptions
            )
        return DONE if passed else MISSED

    return guarded(work, as_json)
