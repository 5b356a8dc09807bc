"""FE formats that probfm does not read, and the way to export from each."""

import re
from dataclasses import dataclass
from pathlib import Path

from probfm.fea.readers.formats import HEAD

_HDF5 = rb"\A\x89HDF(?s:.*)"
_PARAVIEW = "open it in ParaView and save it as .vtu, or as .pvd with all its times"
_NASTRAN = (
    "export the mesh and the stress at the nodes from Simcenter or Femap as an I-DEAS universal "
    "file (.unv), or write them as VTU with pyNastran"
)
_ANSYS = "give the result file.rst from the solver's folder, or listings of NLIST, ELIST and PRNSOL"
_ABAQUS = "write a field output report of S at the nodes in Abaqus/CAE, and give that and the .inp"


@dataclass(frozen=True)
class Unread:
    name: str
    remedy: str
    suffixes: str
    signature: bytes = b""  # a pattern in the file's start
    is_lookalike: bool = False  # whether it also has the signature of a format that is read

    def __str__(self) -> str:
        return f"this is {self.name}, which is not read; {self.remedy}"


_UNREAD = (
    Unread("an Abaqus output database", _ABAQUS, ".odb", rb"\A.{0,16}HKSRD0"),
    Unread("a file of Abaqus's own", _ABAQUS, ".cae .fil .sim"),
    Unread("a Nastran OP2 result", _NASTRAN, ".op2", rb"\A(?s:.{0,120})NASTRAN FORT TAPE ID CODE"),
    Unread("a Nastran XDB result", _NASTRAN, ".xdb"),
    Unread("a Nastran HDF5 result", _NASTRAN, "", _HDF5 + rb"NASTRAN\0"),
    Unread("Nastran's printed output", _NASTRAN, ".f06", rb"N A S T R A N +(?:E X E C|F I L E)"),
    Unread("a Nastran punch file", _NASTRAN, ".pch", rb"\A\$TITLE *=.*\n\$SUBTITLE *="),
    Unread("a Nastran input deck", _NASTRAN, ".bdf .nas", rb"(?m)^(?:BEGIN BULK|CEND\s*$)"),
    Unread(
        "a Femap model or neutral file",
        _NASTRAN,
        ".modfem .neu",
        rb"\A *-1\s+100\s*\n",
        is_lookalike=True,
    ),
    Unread(
        "an Exodus file", _PARAVIEW, ".e .exo .ex2 .exii", rb"\A(?:CDF|\x89HDF)(?s:.*)num_el_blk"
    ),
    Unread(
        "a MED file of code_aster or Salome",
        "write SIGM_NOEU with IMPR_RESU(FORMAT='IDEAS'), or save it as .vtu from ParaVis",
        ".med .rmed .mmed",
        _HDF5 + rb"(?:ENS_MAA|INFOS_GENERALES)\0",
    ),
    Unread(
        "a COMSOL model",
        "export the stress components under Results > Export > Data as a .vtu file",
        ".mph .mphbin .mphtxt",
    ),
    Unread("an LS-DYNA result", f"{_PARAVIEW}, with the stress at the points", ".d3plot"),
    Unread(
        "an LS-DYNA input deck",
        f"take its d3plot, {_PARAVIEW}",
        ".k .key .dyn",
        rb"(?m)^\*KEYWORD",
        is_lookalike=True,
    ),
    Unread("an ANSYS database", _ANSYS, ".db"),
    Unread("an ANSYS Workbench project", _ANSYS, ".wbpz .wbpj .mechdb .mechdat .dsdb"),
    Unread(
        "a Marc post file",
        "export the result from Mentat as an I-DEAS universal file (.unv), or as a table of nodes",
        ".t16 .t19",
    ),
    Unread("a VTKHDF file", _PARAVIEW, ".vtkhdf", _HDF5 + rb"VTKHDF\0"),
    Unread(
        "a VTK file of surfaces or lines",
        "save the solid's own cells as .vtu, without ParaView's Extract Surface",
        ".vtp .pvtp",
        rb"<VTKFile[^>]*type=.P?PolyData|\A# vtk(?s:.{0,400})DATASET +POLYDATA",
    ),
    Unread(
        "a VTK file that is no unstructured grid",
        "apply ParaView's filter Append Datasets, and save that as .vtu",
        ".vti .vts .vtr .pvti .pvts .pvtr",
        rb"<VTKFile|\A# vtk DataFile",
    ),
    Unread(
        "ADIOS2 output",
        f"write it with dolfinx's VTKFile or XDMFFile in place of VTXWriter, or {_PARAVIEW}",
        ".bp .bp4 .bp5",
        rb"\AADIOS-BP",
    ),
    Unread("an EnSight case", _PARAVIEW, ".case .encas", rb"(?i)\AFORMAT\s+type: *ensight"),
    Unread("a CGNS file", _PARAVIEW, ".cgns"),
    Unread(
        "a Gmsh mesh",
        "give the solver's result, or export it as .vtk or .unv",
        ".msh",
        rb"\A\$MeshFormat",
    ),
    Unread(
        "an Altair H3D result", "export a table of the stress at the nodes from HyperView", ".h3d"
    ),
    Unread("a FreeCAD document", "export its result as .vtu, or give CalculiX's .frd", ".fcstd"),
    Unread("a PrePoMax model", "give CalculiX's .frd from its work folder", ".pmx"),
)


def by_name(path: Path) -> Unread | None:
    suffix = ".d3plot" if re.fullmatch(r"(?i)d3plot\d*", path.name) else path.suffix.lower()
    return next((known for known in _UNREAD if suffix in known.suffixes.split()), None)


def by_signature(content: bytes) -> Unread | None:
    head = content[:HEAD]
    return next(
        (known for known in _UNREAD if known.signature and re.search(known.signature, head)), None
    )
