"""Open a result file. docs/results.md describes the format."""

import io
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from probfm.errors import InputError
from probfm.io.result import FILE_TYPE, FORMAT_VERSION, Notes, Summary
from probfm.text import read_bytes


@dataclass(frozen=True, eq=False, repr=False)
class StoredResult:
    """A whole result file in memory. Index it by a dataset's path: `result["pof/value"]`."""

    path: Path
    attributes: dict[str, Any]
    summary: Summary
    datasets: dict[str, NDArray[Any]]
    units: dict[str, str]
    texts: dict[str, Any]  # strings, and lists of them

    def __repr__(self) -> str:
        return f"<probfm result of analysis {self.attributes['analysis']}: {self.path}>"

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.datasets[name.lstrip("/")]

    def __contains__(self, name: str) -> bool:
        return name.lstrip("/") in self.datasets

    @property
    def notes(self) -> Notes:
        return Notes(self.texts["notes/assumptions"], self.texts["notes/warnings"])

    def group(self, name: str) -> dict[str, NDArray[Any]]:
        """The datasets below a group, by their paths from it."""
        return _below(name, self.datasets)

    def assessment(self, index: int) -> "StoredResult":
        """The result of one deck of a part or an engine, as if it had been run alone."""
        entry = self.summary["assessments"][index]
        group = f"assessments/{index}"
        summary = entry["summary"] or {}
        attributes = self.attributes | {key: entry[key] for key in ("analysis", "title")}
        datasets, units, texts = (_below(group, x) for x in (self.datasets, self.units, self.texts))
        return StoredResult(self.path, attributes, summary, datasets, units, texts)


def _below(group: str, items: dict[str, Any]) -> dict[str, Any]:
    prefix = group.strip("/") + "/"
    return {n.removeprefix(prefix): item for n, item in items.items() if n.startswith(prefix)}


def open_result(path: Path | str) -> StoredResult:
    """Read a result file of this or any earlier release."""
    return parse_result(Path(path), read_bytes(Path(path)))


def parse_result(path: Path, content: bytes) -> StoredResult:
    not_ours = InputError(
        f"{path}: this is no whole probfm result; give the .h5 file that 'probfm run' wrote"
    )
    datasets = {}
    units = {}
    texts = {}

    def collect(name: str, item: Any) -> None:
        if isinstance(item, h5py.Dataset) and h5py.check_string_dtype(item.dtype):
            texts[name] = np.asarray(item.asstr()[()], dtype=object).tolist()
        elif isinstance(item, h5py.Dataset):
            datasets[name], units[name] = np.asarray(item[()]), item.attrs.get("units", "1")

    try:
        with h5py.File(io.BytesIO(content), "r") as file:
            attributes = {name: np.asarray(value).tolist() for name, value in file.attrs.items()}
            if attributes.get("file_type") != FILE_TYPE:
                raise not_ours
            if attributes["format_version"] > FORMAT_VERSION:
                raise InputError(f"{path}: a later probfm wrote this result; upgrade to open it")
            file.visititems(collect)
        return StoredResult(path, attributes, json.loads(texts["summary"]), datasets, units, texts)
    except (OSError, KeyError, ValueError, RuntimeError, TypeError, OverflowError):
        raise not_ours from None
