"""Recognise an FE file by its content, and read it."""

import re
from pathlib import Path

from probfm.errors import InputError
from probfm.fea.readers.abaqus import formats as abaqus
from probfm.fea.readers.ansys import formats as ansys
from probfm.fea.readers.calculix.frd import read_frd
from probfm.fea.readers.contents import Contents, Request
from probfm.fea.readers.formats import HEAD, Format
from probfm.fea.readers.grids import formats as grids
from probfm.fea.readers.universal import formats as universal
from probfm.io import unread_formats
from probfm.io.tables.fe_table import read_fe_table
from probfm.text import decode

MOST_BYTES = 16 << 30

_FORMATS = [
    *grids.FORMATS,
    *universal.FORMATS,
    Format(r"^    2C +\d|\A\s*1C", read_frd),
    *ansys.FORMATS,
    *abaqus.FORMATS,
]


def read_fe_file(path: Path, request: Request) -> Contents:
    named = unread_formats.by_name(path)
    if named and path.is_dir():
        raise InputError(f"{path}: {named}")
    content = request.read(path)
    unread = unread_formats.by_signature(content)
    for known in () if unread and unread.is_lookalike else _FORMATS:
        if known.matches(content):
            return known.read(path, content, request)
    if unread or named:
        raise InputError(f"{path}: {unread or named}")
    if content.startswith(b"\x89HDF"):
        raise InputError(f"{path}: this is an HDF5 file; give the .xdmf file that describes it")
    if content.startswith(b"PK") or re.search(r"(?i)node|element|nid", decode(content[:HEAD])):
        return read_fe_table(path, content, request)
    raise InputError(
        f"{path}: this is no FE file that probfm knows. Give a CalculiX .frd, an ANSYS .rst or "
        "listing, an Abaqus .inp or report, VTK, XDMF, an I-DEAS universal file, or a table with "
        "a column 'node'"
    )


def join_fe_files(files: list[Contents]) -> None:
    """Let each format combine its files with the model's others, such as a mesh with results."""
    for join in dict.fromkeys(known.join for known in _FORMATS):
        if join:
            join(files)
