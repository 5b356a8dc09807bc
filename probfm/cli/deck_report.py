"""The report that `probfm run` writes for a part or an engine, beside the result."""

from pathlib import Path

from probfm.analyses.running import Job
from probfm.errors import InputError
from probfm.io.files import write_whole
from probfm.io.outputs import REPORT, check_output
from probfm.io.result import Summary
from probfm.io.stored import open_result
from probfm.report.display import Display


def report_path(job: Job, result: Path) -> Path | None:
    """Where the report goes, or None if the deck asks for none.

    A report that could not be written is refused here, before the run.
    """
    if not getattr(job.deck, "report", False):
        return None
    path = result.with_suffix(".html")
    if path == result:
        raise InputError(f"{result}: this is the report's name; give -o a name with .h5")
    check_output(path, REPORT, job.source.checksums)
    return path


def write_report(path: Path | None, result: Path, display: Display) -> Summary:
    """Write the report, also of a partial result, so that no earlier report stays beside it."""
    if path is None:
        return {}
    from probfm.report.page import page  # slow to import

    write_whole(path, page([open_result(result)], display).encode(errors="replace"))
    return {"report": str(path)}
