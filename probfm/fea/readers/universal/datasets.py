"""The numbered datasets of a universal file, each between two lines of -1."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from probfm.errors import InputError
from probfm.numerics.arrays import Floats, Ints

# The -1 stands in the first six columns. Further right it is a value.
_DELIMITER = re.compile(r"^ {0,4}-1[ \t]*$\n?", re.MULTILINE)
_RECORD = re.compile(r"^ *-?\d[-+.\dDE ]*$", re.MULTILINE)
_TOUCHING = re.compile(r"(?<=E[-+]\d\d)(?=-)|(?<=E[-+]\d\d\d)(?=-)")
_WITHOUT_E = re.compile(r"(?<=\d)(?=[-+]\d{3}(?![\d.]))")  # Fortran's 1.0-100


@dataclass(frozen=True)
class Dataset:
    number: int
    where: str  # file and line
    text: str

    def split(self, lines: int) -> tuple[list[str], str]:
        """Its first lines, and the rest."""
        *head, rest = self.text.split("\n", lines)
        if len(head) < lines:
            raise ValueError("it ends early")
        return head, rest

    @contextmanager
    def reading(self) -> Iterator[None]:
        try:
            yield
        except (ValueError, LookupError, ArithmeticError) as error:
            raise InputError(
                f"{self.where}: cannot read dataset {self.number} ({error!s:.80}); write the file "
                "again"
            ) from None


def datasets_of(file: str, text: str) -> list[Dataset]:
    chunks = _DELIMITER.split(text)
    if len(chunks) % 2 == 0:
        raise InputError(f"{file}: the file ends within a dataset; check that it was copied whole")
    datasets = []
    line = 1
    for index, chunk in enumerate(chunks):
        number = re.match(r" *(\d+).*\n", chunk)
        if index % 2 and number:
            datasets.append(Dataset(int(number[1]), f"{file}:{line}", chunk[number.end() :]))
        elif index % 2 or _RECORD.search(chunk):  # a remark between datasets does no harm
            raise InputError(f"{file}:{line}: this is in no dataset; write the file again")
        line += chunk.count("\n") + 1
    return datasets


def reals(text: str) -> Floats:
    """Fortran's numbers, which may touch and have a D for an E."""
    text = text.upper().replace("D", "E")
    try:
        return np.array(text.split(), dtype=float)
    except ValueError:
        return np.array(_WITHOUT_E.sub("E", _TOUCHING.sub(" ", text)).split(), dtype=float)


def integers(text: str) -> Ints:
    return np.array(text.split(), dtype=np.int64)


def whole(values: Floats) -> Ints:
    if not (np.abs(values) < 2**31).all() or (values != np.rint(values)).any():
        raise ValueError("a record has too few or too many values")
    return values.astype(np.int64)
