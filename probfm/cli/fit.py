"""`probfm fit`."""

import csv
import io
from pathlib import Path

from probfm.analyses.fit.analysis import fit_table
from probfm.analyses.fit.request import Request
from probfm.cli import terminal
from probfm.cli.status import DONE, reported
from probfm.errors import InputError
from probfm.io.files import check_writable, write_whole
from probfm.io.fit_result import FitResult
from probfm.io.outputs import PICTURE, check_output, head_of
from probfm.io.result import Notes
from probfm.report import fit_summary
from probfm.report.fit_plots import fit_plots

_OWN_TABLE = b"# From probfm fit"


def fit(request: Request, output: Path | None, table: Path | None, as_json: bool) -> int:
    path = request.table.path
    target = output or Path(f"{path.stem}-fit.png")

    def work() -> int:
        kind = target.suffix.lower()[1:]
        if kind not in ("png", "svg"):
            raise InputError(f"{target}: the plots are PNG or SVG; give -o such a name")
        check_output(target, PICTURE, [path])
        if table:
            _check_table(table, request, target)
        result = fit_table(request)
        write_whole(target, fit_plots(result.groups, kind))
        if table:
            write_whole(table, _table_text(result, request))
        terminal.warn(result.notes.warnings)
        if as_json:
            written = {"output": str(target), "csv": table and str(table)}
            terminal.print_json(fit_summary.summary(result) | written)
            return DONE
        terminal.show("", fit_summary.rows(result), Notes(result.notes.assumptions))
        print()
        terminal.table(*fit_summary.table(result))
        count = sum(group.values for group in result.groups)
        print(f"\n# Fitted to {count} values. The plots are in {target}.\n{result.fragment}")
        return DONE

    return reported(work, as_json)


def _check_table(table: Path, request: Request, plots: Path) -> None:
    if not (request.pod.wanted or request.growth.law):
        raise InputError("--csv writes a POD curve or growth rates; give --pod or --growth too")
    if request.pod.wanted and request.table.groups:
        raise InputError("--csv holds one POD curve, and --group makes several; leave one out")
    check_writable(table, [request.table.path, plots])
    if table.is_file() and (head := head_of(table)) and not head.startswith(_OWN_TABLE):
        raise InputError(f"{table}: probfm fit did not write this file; give --csv another name")


def _table_text(result: FitResult, request: Request) -> bytes:
    curve = "the 95% lower bound of a curve fitted to" if request.pod.lower_bound else "fitted to"
    what = curve if request.pod.wanted else "the growth rates in"
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(result.table or [])
    return _OWN_TABLE + f": {what} {request.table.path.name!r}\n{stream.getvalue()}".encode()
