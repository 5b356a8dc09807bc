"""The `component` section."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from probfm.fea.readers.contents import component_of
from probfm.fea.symmetry import MOST_COPIES, mirror, rotation
from probfm.fea.voxelise import DEFAULT_TOLERANCE
from probfm.io.deck import values as v
from probfm.io.deck.scatter import Scatter
from probfm.io.deck.section import Problem, Raw, Section, entries, exactly_one, nested
from probfm.numerics.arrays import Floats


class RingSection(Section):
    inner_radius: Annotated[v.Coordinate, v.not_negative] = Field(
        description="the radius of the bore, or '0 mm' for a solid disk"
    )
    outer_radius: Annotated[v.Length, v.above("inner_radius")] = Field(
        description="the radius of the rim"
    )
    thickness: v.Length = Field(description="the axial thickness")
    density: v.Density = Field(description="the density, such as '7820 kg/m^3'")
    poisson_ratio: v.PoissonRatio = Field(description="Poisson's ratio")
    speed: v.Speed = Field(
        description="the top speed, such as '3000 rpm'; each cycle runs from rest to this speed"
    )
    temperature: v.Temperature | None = Field(None, description="the temperature of the whole ring")
    rim_traction: v.Stress = Field(
        0.0,
        description="the outward radial stress on the rim at top speed, as from the pull of blades",
    )


class FeUnits(Section):
    length: v.LengthUnit = Field(description="the file's unit of length, such as 'mm'")
    stress: v.StressUnit = Field(description="the file's unit of stress, such as 'MPa'")
    temperature: v.TemperatureUnit | None = Field(
        None, description="the file's unit of temperature, such as 'degC'"
    )


class SymmetryPlane(Section):
    normal: v.Direction = Field(description="the plane's normal: x, y, z or three numbers")
    at: v.Coordinate = Field(
        0.0, description="the plane's distance from the origin, along its normal"
    )


_Files = Annotated[list[v.File], v.one_or_more, v.must(len, "needs a path"), v.Kind("path or list")]
_Step = Annotated[v.Whole, v.between(1, 1e6)]
_a_tensor = v.must(
    lambda names: {0, 1, 2, 3} <= {*map(component_of, names)},
    "must name components such as xx and xy",
)


class FieldNames(Section):
    stress: v.Text | None = Field(None, description="the name of the stress array in the file")
    temperature: v.Text | None = Field(
        None, description="the name of the temperature array in the file"
    )


class Residual(Section):
    file: _Files = Field(
        description="the FE result that holds the residual stress; it must have the same mesh, "
        "units and coordinate system"
    )
    step: _Step | None = Field(
        None, description="the load step to take from that file, counted from 1, if it has several"
    )


class PlaneStress(Section):
    name: v.Text | None = Field(None, description="a label, such as 'blades'")
    element_sets: Annotated[list[v.Text], v.one_or_more] = Field(
        [],
        description="the element sets of this zone; by default all elements that are in plane "
        "stress",
    )
    radius: v.Interval | None = Field(
        None,
        description="the inner and outer radius of this zone, as [low, high], in place of "
        "'element_sets'",
    )
    count: Annotated[v.Whole, v.between(1, 1e4)] | None = Field(
        None, description="how many blades, or ligaments between holes, these elements stand for"
    )
    total_thickness: v.Length | None = Field(
        None,
        description="the thickness of all those blades or ligaments together; by default the "
        "thickness in the FE file",
    )
    leave_out: bool = Field(False, description="whether to leave this zone out of the assessment")


class FeResult(Section):
    file: _Files | None = Field(
        None,
        description="the FE result file, or a list of files whose load steps follow one another",
    )
    mesh: _Files | None = Field(
        None,
        description="the files of the nodes and elements, if the result file does not hold them",
    )
    geometry: Literal["axisymmetric", "solid"] = Field(
        description="the kind of model: axisymmetric (x radial, y axial) or solid (3D)"
    )
    units: FeUnits = Field(
        description="the file's units, such as {length: mm, stress: MPa, temperature: degC}"
    )
    sectors: Annotated[v.Whole, v.between(1, MOST_COPIES // 4)] | None = Field(
        None,
        description="for a model of one cyclic sector, the number of sectors in the whole "
        "component",
    )
    axis: Literal["x", "y", "z"] | None = Field(
        None, description="the axis of rotation, which passes through the origin"
    )
    symmetry_planes: list[SymmetryPlane] = Field(
        [], description="the planes in which the mesh is mirrored to make the whole component"
    )
    from_rest: bool | None = Field(
        None,
        description="whether each mission also passes through standstill, with no stress from "
        "the load; it is needed if there are several steps and none is unloaded",
    )
    temperature: v.Temperature | None = Field(
        None, description="one temperature for the whole model, in place of those in the file"
    )
    temperature_file: _Files | None = Field(
        None,
        description="a result on the same mesh that holds the temperatures, such as that of a "
        "thermal analysis",
    )
    steps: Annotated[list[_Step], v.one_or_more] = Field(
        [], description="the load steps to use, counted from 1; by default all of them"
    )
    element_sets: Annotated[list[v.Text], v.one_or_more] = Field(
        [], description="the element sets that make up the component; by default all elements"
    )
    plane_stress: Annotated[list[PlaneStress], v.one_or_more] | None = Field(
        None,
        description="the zones of an axisymmetric model that have plane-stress elements, such as "
        "blades; [] says that there are none",
    )
    fields: FieldNames | None = Field(
        None,
        description="the names of the stress and temperature arrays, if probfm does not "
        "recognise them",
    )
    tensor_order: Annotated[list[v.Text], _a_tensor] | None = Field(
        None,
        description="the order of the stress components in an unlabelled array or a list of "
        "exported files, such as [xx, yy, zz, xy]",
    )
    stress_system: Literal["cartesian", "cylindrical"] | None = Field(
        None,
        description="the coordinate system of the stress components; 'cylindrical' means "
        "radial, hoop and axial about 'axis'",
    )
    residual: Residual | None = Field(
        None, description="a residual stress field, which is added to every load step"
    )
    widest_gap: v.Length | None = Field(
        None,
        description="for nodes without elements, the widest gap between nodes that still counts "
        "as material; wider gaps are holes",
    )
    decimal: Literal["point", "comma"] | None = Field(
        None, description="the decimal mark of a text table, if probfm cannot tell it"
    )

    def motions(self) -> list[Floats]:
        """The rotation and the mirrorings that copy the mesh into the whole component."""
        turns = (
            [rotation(v.AXES.index(self.axis), self.sectors)] if self.sectors and self.axis else []
        )
        return turns + [mirror(plane.normal, plane.at) for plane in self.symmetry_planes]

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        yield from exactly_one(raw, *(key for key in ("file", "starts") if key in cls.model_fields))
        if "temperature" in raw:
            yield from exactly_one(raw, "temperature", "temperature_file")
        if raw.get("geometry") != "axisymmetric":
            if raw.get("plane_stress"):
                yield ("plane_stress",), "is for axisymmetric models; remove it"
            needs_axis = "sectors" in raw or raw.get("stress_system") == "cylindrical"
            if needs_axis and "axis" not in raw:
                yield ("axis",), "is missing; give the axis of rotation: x, y or z"
            return
        if "sectors" in raw:
            yield ("sectors",), "is for solid models; an axisymmetric one is whole, so remove it"
        if raw.get("axis", "y") != "y":
            yield ("axis",), "must be y: an axisymmetric model has x radial and y axial"
        for index, plane in enumerate(entries(raw, "symmetry_planes")):
            if nested(plane, "normal") in ("x", "z"):
                yield ("symmetry_planes", index, "normal"), "must be y in an axisymmetric model"


class Start(Section):
    name: v.Text | None = Field(None, description="a label, such as 'cold'")
    file: _Files = Field(
        description="the FE result of this kind of start, on the same mesh as the others"
    )
    share: Annotated[v.Number, v.positive] = Field(
        description="how often this kind of start occurs, relative to the others; the shares "
        "need not add to 1"
    )


class FeSection(FeResult):
    starts: Annotated[list[Start], v.must(len, "needs a start or more")] | None = Field(
        None,
        description="several kinds of start (for example cold, warm and hot), each with its own "
        "result, in place of 'file'",
    )


class VoxelSection(Section):
    size: v.Length | None = Field(
        None,
        description="the longest edge of a voxel; by default the size that gives about 10,000 "
        "voxels in 2D and 20,000 in 3D",
    )
    tolerance: Annotated[v.Number, v.between(1e-6, 1)] = Field(
        DEFAULT_TOLERANCE,
        description="the relative error of the linearly interpolated stress above which a voxel "
        "is halved",
    )


class ComponentSection(Section):
    ring: RingSection | None = Field(
        None,
        description="a thin rotating ring, whose stresses probfm computes itself; give this or "
        "'fe'",
    )
    fe: FeSection | None = Field(None, description="a finite-element (FE) result")
    voxels: VoxelSection = Field(
        default_factory=lambda: VoxelSection.model_validate({}),
        description="how finely the component is divided into voxels, the small boxes in which "
        "flaws are placed",
    )
    stress_scatter: Scatter = Field(
        1.0, description="a factor on all stresses of the load, constant or random"
    )

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        return exactly_one(raw, "ring", "fe")
