"""The code of release 0.1, from the repository's history, to measure against."""

import subprocess
import tempfile
from functools import cache
from pathlib import Path

from benchmarks.measure import ROOT

_COMMIT = "b8bcbd0"
_FOLDER = tempfile.TemporaryDirectory()


@cache
def released() -> Path:
    archive = subprocess.check_output(["git", "archive", _COMMIT, "probfm"], cwd=ROOT)
    subprocess.run(["tar", "x"], input=archive, cwd=_FOLDER.name, check=True)
    return Path(_FOLDER.name)
