"""The Python interface."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from probfm.analyses.interface import carry_out
from probfm.analyses.running import Job
from probfm.compute.engine import Engine
from probfm.compute.ranks import Ranks
from probfm.errors import InputError
from probfm.io.files import write_whole
from probfm.io.hdf5 import result_image
from probfm.io.stored import StoredResult as Result
from probfm.io.stored import open_result, parse_result
from probfm.numerics.threads import at_most

__all__ = ["Result", "open_result", "run"]


def run(
    deck: Path | str,
    output: Path | str | None = None,
    *,
    settings: Mapping[str, Any] | None = None,
    workers: int | None = None,
) -> Result:
    """Run a deck in this process, and save its result if there is an `output`.

    `settings` replaces values by dotted keys, as in `{"component.ring.speed": "3600 rpm"}`, and
    None removes a key. `workers` is the number of threads, by default that of the cores. Bad input
    raises `InputError`.
    """
    if workers is not None and workers < 1:
        raise InputError(f"workers = {workers}: must be 1 or more")
    target = None if output is None else Path(output)
    typed = [
        f"{key}={json.dumps(value, default=_plain, ensure_ascii=False)}"
        for key, value in (settings or {}).items()
    ]
    with at_most(workers):
        job = Job.of(Path(deck), typed, target)
        result = carry_out(job.analysis, Engine(workers or Ranks().default_workers()))
    image = result_image(result, job.deck, job.source)
    if target:
        write_whole(target, image)
    return parse_result(target or Path(deck), image)


def _plain(value: Any) -> Any:
    """numpy's numbers and arrays, and paths."""
    return value.tolist() if hasattr(value, "tolist") else str(value)
