"""The bytes of a result file. docs/results.md describes the format."""

import io
import json
import platform
from datetime import UTC, datetime
from typing import Any

import h5py
import numpy as np
import scipy
from numpy.typing import NDArray

from probfm.io.deck.common import Deck
from probfm.io.deck.reader import Source, fingerprint, resolved_text
from probfm.io.result import FILE_TYPE, FORMAT_VERSION, Notes, Result
from probfm.io.tables.listing import with_tables
from probfm.numerics.compiled.jit import NUMBA_VERSION
from probfm.version import __version__

_COMPRESSED_ABOVE, _LARGE = 1 << 20, 1 << 24  # bytes of a dataset, and of a whole result


def result_image(result: Result, deck: Deck, source: Source) -> bytes:
    """Build a result file in memory, so that HDF5 takes no lock, which some NFS mounts refuse."""
    image = io.BytesIO()
    with h5py.File(image, "w") as file:
        _fill(file, result, deck, source)
    return image.getvalue()


def _fill(file: h5py.File, result: Result, deck: Deck, source: Source) -> None:
    summary, notes = with_tables(result.summary, result.notes, source.tables)
    file.attrs.update(
        file_type=FILE_TYPE,
        format_version=FORMAT_VERSION,
        code_version=__version__,
        libraries=_libraries(),
        created=datetime.now(UTC).isoformat(timespec="seconds"),
        analysis=deck.analysis,
        title=_storable(deck.title),
        partial=result.summary.get("partial", False),
        fingerprint=fingerprint(deck, source),
    )
    if "seed" in result.summary:
        file.attrs["seed"] = result.summary["seed"]
    texts = {"summary": json.dumps(summary, allow_nan=False), **record_of(deck, source, notes)}
    for name, text in (texts | result.texts).items():
        if isinstance(text, str):
            file[name] = _storable(text)
        else:
            file[name] = np.array([_storable(line) for line in text], dtype=h5py.string_dtype())
    is_large = sum(np.asarray(each.values).nbytes for each in result.datasets.values()) > _LARGE
    for name, dataset in result.datasets.items():
        values = np.asarray(dataset.values)
        stored = file.create_dataset(name, data=values, **_filters(values, is_large))
        stored.attrs.update(units=dataset.units, description=dataset.description)


def record_of(deck: Deck, source: Source, notes: Notes) -> dict[str, str | list[str]]:
    """The texts that say what a result was made from, by their paths."""
    return {
        "input/deck": source.text,
        "input/resolved_deck": resolved_text(deck),
        "input/overrides": list(source.overrides),
        "input/files": [str(path) for path in source.checksums],
        "input/sha256": list(source.checksums.values()),
        "notes/assumptions": notes.assumptions,
        "notes/warnings": notes.warnings,
    }


def _filters(values: NDArray[Any], in_large_result: bool) -> dict[str, Any]:
    """Compress only large data, as that is slow, and give the rest a checksum against damage."""
    if values.size <= 4096:
        return {}
    if in_large_result or values.nbytes > _COMPRESSED_ABOVE:
        return {"compression": "gzip", "compression_opts": 1, "shuffle": True}
    return {"fletcher32": True, "chunks": values.shape}


def _libraries() -> str:
    versions = {
        "Python": platform.python_version(),
        "numba": NUMBA_VERSION,
        "numpy": np.__version__,
        "scipy": scipy.__version__,
    }
    return ", ".join(f"{name} {version}" for name, version in versions.items())


def _storable(text: str) -> str:
    """HDF5 text is UTF-8 without NUL. A file name from the system need be neither."""
    return text.encode(errors="replace").decode().replace("\0", " ")
