"""The commands that show a result."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path

from probfm.cli.status import DONE, reported
from probfm.errors import InputError
from probfm.io.files import make_folder, write_whole
from probfm.io.outputs import REPORT, check_output
from probfm.io.stored import open_result
from probfm.report import export as exports
from probfm.report.display import Display
from probfm.report.figures.panel import View
from probfm.report.page import page

_MOST_RESULTS = 12
_KINDS = {".csv": "csv", ".vtu": "vtk", ".png": "png", ".svg": "svg"}


@contextmanager
def _refusing_incomplete(paths: list[Path]) -> Iterator[None]:
    """Turn a dataset or summary key that a result file lacks into a message for the user."""
    try:
        yield
    except KeyError as error:
        names = " or ".join(map(str, paths))
        raise InputError(f"{names}: this result lacks {error}; run its deck again") from None


def report(paths: list[Path], output: Path | None, us_units: bool) -> int:
    target = output or Path(f"{paths[0].stem if len(paths) == 1 else 'comparison'}.html")

    def work() -> int:
        if len(paths) > _MOST_RESULTS:
            raise InputError(f"a report compares at most {_MOST_RESULTS} results; give fewer")
        if target.suffix.lower() in (".h5", ".yaml", ".yml", ".pdf"):
            raise InputError(f"{target}: a report is a web page; give -o a name with .html")
        check_output(target, REPORT, paths)
        with _refusing_incomplete(paths):
            text = page(list(map(open_result, paths)), Display(us_units))
        write_whole(target, text.encode(errors="replace"))
        print(target)
        return DONE

    return reported(work)


def _files(view: View, kind: str) -> exports.Files:
    if kind in ("png", "svg"):
        return exports.figures(view, kind)
    return exports.tables(view) if kind == "csv" else exports.grid(view)


def export(path: Path, output: Path | None, kinds: list[str], us_units: bool) -> int:
    target = output or Path(f"{path.stem}-export")

    def work() -> int:
        view = View(open_result(path), Display(us_units))
        single = _KINDS.get(target.suffix.lower())
        if target.suffix.lower() == ".vtk":
            raise InputError(f"{target}: maps are in VTK's XML format; give -o a name with .vtu")
        if single and {*kinds} - {single}:
            raise InputError(f"{target}: this name does not fit --format; give -o a folder")
        chosen = [single] if single else list(dict.fromkeys(kinds)) or ["csv", "vtk"]
        with _refusing_incomplete([path]):
            exported = chain.from_iterable(_files(view, kind) for kind in chosen)
            if single:
                _, content = next(exported, (None, None))
                files = {} if content is None else {target: content}
            else:
                files = {target / name: content for name, content in exported}
        if not files:
            raise InputError(f"{path}: this result has nothing for {chosen[0]}; try --format csv")
        make_folder(next(iter(files)).parent)
        with _refusing_incomplete([path]):
            checksums = view.result.texts["input/sha256"]
        for file, content in files.items():
            check_output(file, exports.kind_of(file, content), [path], checksums)
        for file, content in files.items():
            write_whole(file, content)
            print(file)
        return DONE

    return reported(work)
