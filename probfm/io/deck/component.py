"""The `component` section."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from probfm.fea.readers.contents import component_of
from probfm.fea.symmetry import MOST_COPIES, mirror, rotation
from probfm.fea.voxelise import DEFAULT_TOLERANCE
from probfm.io.deck import values as v
from probfm.io.deck.scatter import Scatter
from probfm.io.deck.section import Problem, Raw, Section, exactly_one, nested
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
    speed: v.Speed = Field(description="the top speed, such as '3000 rpm'")
    temperature: v.Temperature | None = Field(None, description="the uniform temperature")
    rim_traction: v.Stress = Field(0.0, description="the outward stress on the rim at top speed")


class FeUnits(Section):
    length: v.LengthUnit = Field(description="the file's unit of length, such as 'mm'")
    stress: v.StressUnit = Field(description="the file's unit of stress, such as 'MPa'")
    temperature: v.TemperatureUnit | None = Field(None, description="its unit of temperature")


class SymmetryPlane(Section):
    normal: v.Direction = Field(description="the plane's normal: x, y, z or three numbers")
    at: v.Coordinate = Field(0.0, description="its distance from the origin along the normal")


_Files = Annotated[list[v.File], v.one_or_more, v.must(len, "needs a path"), v.Kind("path or list")]
_Step = Annotated[v.Whole, v.between(1, 1e6)]
_a_tensor = v.must(
    lambda names: {0, 1, 2, 3} <= {*map(component_of, names)},
    "must name components such as xx and xy",
)


class FieldNames(Section):
    stress: v.Text | None = Field(None, description="the name of the stress")
    temperature: v.Text | None = Field(None, description="the name of the temperature")


class Residual(Section):
    file: _Files = Field(description="a result on the same mesh, in the same units and system")
    step: _Step | None = Field(None, description="its step, if it has several")


class PlaneStress(Section):
    name: v.Text | None = Field(None, description="a label, such as 'blades'")
    element_sets: Annotated[list[v.Text], v.one_or_more] = Field(
        [], description="its elements; by default all that are in plane stress"
    )
    radius: v.Interval | None = Field(None, description="or else their least and largest radius")
    count: Annotated[v.Whole, v.between(1, 1e4)] | None = Field(
        None, description="how many blades, or ligaments between holes, they stand for"
    )
    total_thickness: v.Length | None = Field(
        None, description="that of all of them together; by default the file's"
    )
    leave_out: bool = Field(False, description="whether to leave them out of the component")


class FeResult(Section):
    file: _Files | None = Field(None, description="the result, or several whose steps follow on")
    mesh: _Files | None = Field(
        None, description="the nodes and elements, if they are in other files"
    )
    geometry: Literal["axisymmetric", "solid"] = Field(description="axisymmetric or solid")
    units: FeUnits = Field(
        description="the file's units, such as {length: mm, stress: MPa, temperature: degC}"
    )
    sectors: Annotated[v.Whole, v.between(1, MOST_COPIES // 4)] | None = Field(
        None, description="how many of this cyclic sector make the component"
    )
    axis: Literal["x", "y", "z"] | None = Field(None, description="the axis of rotation")
    symmetry_planes: list[SymmetryPlane] = Field([], description="planes that mirror the mesh")
    from_rest: bool | None = Field(None, description="whether each cycle includes zero stress")
    temperature: v.Temperature | None = Field(
        None, description="a uniform temperature in place of the file's"
    )
    temperature_file: _Files | None = Field(None, description="or else a result that has them")
    steps: Annotated[list[_Step], v.one_or_more] = Field([], description="those to use, from 1")
    element_sets: Annotated[list[v.Text], v.one_or_more] = Field(
        [], description="the sets of elements to use"
    )
    plane_stress: Annotated[list[PlaneStress], v.one_or_more] | None = Field(
        None, description="the plane-stress zones of an axisymmetric model; [] says there are none"
    )
    fields: FieldNames | None = Field(None, description="the names of the fields, if unusual")
    tensor_order: Annotated[list[v.Text], _a_tensor] | None = Field(
        None,
        description="the components of an array or of a list of exports, as in [xx, yy, zz, xy]",
    )
    stress_system: Literal["cartesian", "cylindrical"] | None = Field(
        None, description="cylindrical means radial, hoop and axial components about the axis"
    )
    residual: Residual | None = Field(None, description="a stress field to add to every step")
    widest_gap: v.Length | None = Field(
        None, description="without elements, the widest empty sphere that still is material"
    )
    decimal: Literal["point", "comma"] | None = Field(None, description="a table's decimal mark")

    def motions(self) -> list[Floats]:
        """Those that copy the mesh into the whole component."""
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
            if (
                "sectors" in raw or raw.get("stress_system") == "cylindrical"
            ) and "axis" not in raw:
                yield ("axis",), "is missing; give the axis of rotation: x, y or z"
            return
        if "sectors" in raw:
            yield ("sectors",), "is for solid models; an axisymmetric one is whole, so remove it"
        if raw.get("axis", "y") != "y":
            yield ("axis",), "must be y: an axisymmetric model has x radial and y axial"
        planes = raw.get("symmetry_planes")
        for index, plane in enumerate(planes if isinstance(planes, list) else []):
            if nested(plane, "normal") in ("x", "z"):
                yield ("symmetry_planes", index, "normal"), "must be y in an axisymmetric model"


class Start(Section):
    name: v.Text | None = Field(None, description="a label, such as 'cold'")
    file: _Files = Field(description="the result of one such start, on the same mesh as the others")
    share: Annotated[v.Number, v.positive] = Field(
        description="how many of them there are among the starts, in any proportion"
    )


class FeSection(FeResult):
    starts: Annotated[list[Start], v.must(len, "needs a start or more")] | None = Field(
        None, description="several results that make a duty cycle, in place of one file"
    )


class VoxelSection(Section):
    size: v.Length | None = Field(None, description="the longest edge of a voxel")
    tolerance: Annotated[v.Number, v.between(1e-6, 1)] = Field(
        DEFAULT_TOLERANCE, description="the relative error in stress at which a voxel is halved"
    )


class ComponentSection(Section):
    ring: RingSection | None = Field(None, description="an analytic rotating ring")
    fe: FeSection | None = Field(None, description="a finite-element result")
    voxels: VoxelSection = Field(
        default_factory=lambda: VoxelSection.model_validate({}), description="the resolution"
    )
    stress_scatter: Scatter = Field(1.0, description="a random factor on all stresses")

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        return exactly_one(raw, "ring", "fe")
