"""Where the inputs of the comparisons lie, and the ways to run probfm and CalculiX on them."""

import json
import shutil
import subprocess
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from typer.testing import CliRunner

import probfm
from probfm.cli.app import app

ROOT = Path(__file__).parents[2]
DECKS = ROOT / "decks"
TESTCASES = ROOT / "testcases"
DATA = ROOT / "tests" / "data"

Settings = Mapping[str, Any]  # values by their dotted deck keys
Summary = dict[str, Any]


class UnavailableError(Exception):
    """A program or a file that a table needs is missing."""


def summary_of(deck: Path, settings: Settings | None = None) -> Summary:
    return probfm.run(deck, settings=settings).summary


def command(*arguments: object) -> Summary:
    """Run a probfm command in this process, and return its JSON."""
    outcome = CliRunner().invoke(app, [*map(str, arguments), "--json"], catch_exceptions=False)
    if outcome.exit_code > 1:  # 1 is a missed target, which the JSON reports
        raise RuntimeError(outcome.output)
    return json.loads(outcome.stdout)


def solve_with_calculix(model: str, folder: Path) -> Path:
    """Solve this CalculiX input in the folder, and return the path of its result."""
    if not shutil.which("ccx"):
        raise UnavailableError("CalculiX (ccx) is not on the path")
    (folder / "model.inp").write_text(model + "\n")
    subprocess.run(["ccx", "model"], cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return folder / "model.frd"
