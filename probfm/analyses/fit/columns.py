"""Records that are held as one array for each field."""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from probfm.numerics.arrays import Flags, Ints


@dataclass(frozen=True)
class Columns:
    row: Ints  # of the table that each record comes from

    def __len__(self) -> int:
        return len(self.row)

    def _arrays(self) -> list[str]:
        return [f.name for f in fields(self) if isinstance(getattr(self, f.name), np.ndarray)]

    def __getitem__(self, chosen: Flags | Ints) -> Self:
        return replace(self, **{name: getattr(self, name)[chosen] for name in self._arrays()})

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        names = parts[0]._arrays()
        return replace(
            parts[0], **{n: np.concatenate([getattr(part, n) for part in parts]) for n in names}
        )
