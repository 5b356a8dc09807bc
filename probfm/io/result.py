"""What an analysis gives, whatever its kind."""

from dataclasses import dataclass, field
from typing import Any

from numpy.typing import ArrayLike

from probfm.numerics.arrays import Floats

FILE_TYPE = "probfm result"
FORMAT_VERSION = 1

Summary = dict[str, Any]  # JSON values, under keys that name any unit other than cycles


@dataclass(frozen=True)
class Dataset:
    values: ArrayLike
    units: str  # "1" for a pure number
    description: str


@dataclass(frozen=True)
class Notes:
    """What a reader must know to judge the numbers."""

    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def copy(self) -> "Notes":
        return Notes(list(self.assumptions), list(self.warnings))

    def extend(self, other: "Notes") -> None:
        self.assumptions.extend(other.assumptions)
        self.warnings.extend(other.warnings)


@dataclass(frozen=True)
class Result:
    summary: Summary
    datasets: dict[str, Dataset]  # by their paths in the file
    notes: Notes
    # The POF curve without each group of samples in turn. It serves a study and is not stored.
    replicates: Floats | None = None
    texts: dict[str, str | list[str]] = field(default_factory=dict)  # by their paths in the file
