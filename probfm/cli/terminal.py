"""Output for a person: coloured on a terminal, plain in a batch log.

Users' text is printed as it is, never as markup.
"""

import json
import sys
from collections.abc import Sequence

from rich.console import Console
from rich.text import Text

from probfm.io.result import Notes, Summary


def _console(stderr: bool) -> Console:
    return Console(stderr=stderr, soft_wrap=True, highlight=False)


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text)


def _line(console: Console, label: str, style: str, text: str) -> None:
    console.print(Text.assemble((_printable(label), style), _printable(text)))


def show(title: str, rows: list[tuple[str, str]], notes: Notes, as_error: bool = False) -> None:
    console = _console(as_error)
    if title:
        _line(console, title, "bold", "")
    rows = rows + [("Assumed", assumption) for assumption in notes.assumptions]
    if notes.warnings:  # a summary that is sent to a file must not hide them
        rows.append(("Warnings", f"{len(notes.warnings)}, on standard error; read them first"))
    width = max(len(label) for label, _ in rows)
    for label, text in rows:
        _line(console, f"  {label:<{width}}  ", "cyan", text)


def warn(warnings: Sequence[str]) -> None:
    for warning in warnings:
        _line(_console(stderr=True), "warning: ", "yellow", warning)


def fail(problems: Sequence[str], as_json: bool) -> None:
    for problem in problems:
        _line(_console(stderr=True), "error: ", "bold red", problem)
    if as_json:
        print_json({"errors": list(problems)})


def print_json(summary: Summary) -> None:
    print(json.dumps(summary, indent=2, allow_nan=False), flush=True)


def remark(text: str) -> None:
    """Write a line to standard error, above the progress bar if one is shown."""
    sys.stderr.write(f"{_printable(text)}\n")
    sys.stderr.flush()


def table(
    headings: Sequence[str], rows: Sequence[Sequence[str]], notes: Sequence[str] = ()
) -> None:
    console = _console(stderr=False)
    widths = [max(map(len, column)) for column in zip(headings, *rows, strict=True)]
    for row in (headings, *rows):
        text = "  ".join(
            cell.ljust(width) for cell, width in zip(row, widths, strict=True)
        ).rstrip()
        style = "red" if "MISS" in row else ""
        _line(console, text, "bold" if row is headings else style, "")
    for note in notes:
        _line(console, "Note: ", "cyan", note)
