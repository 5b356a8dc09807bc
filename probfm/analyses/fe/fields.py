"""The stress and the temperature on a mesh, in SI units and global axes."""

from dataclasses import dataclass, field

import numpy as np

from probfm.analyses.fe.files import FeFiles
from probfm.errors import InputError
from probfm.fea.joints import extrapolate_to_joints, undo_averaging_at_plates
from probfm.fea.mesh import PLANE_STRESS, TWISTED, Mesh
from probfm.fea.nodal_values import NodalValues
from probfm.fea.readers.contents import COMPONENTS, Contents, Nodal, Step, component_of
from probfm.fea.tensors import from_cylindrical
from probfm.io.deck.values import AXES
from probfm.numerics.arrays import Flags, Floats

# The orders in which programs write the six components: VTK, XDMF, Abaqus and Voigt's.
_ORDERS = [
    order.split()
    for order in (
        "xx yy zz xy yz xz",
        "xx xy xz yy yz zz",
        "xx yy zz xy xz yz",
        "xx yy zz yz xz xy",
    )
]
_NO_SHEAR = 0.01  # of the largest stress


@dataclass
class Fields:
    files: FeFiles
    mesh: Mesh
    warnings: dict[str, str] = field(default_factory=dict)  # one of each kind
    corrected_at_plates: bool = False
    raised_at_joints: bool = False

    def __post_init__(self) -> None:
        self.values = NodalValues(self.mesh, self.warnings)

    def check_same_mesh(self, files: list[Contents]) -> None:
        """Refuse a file with other nodes. Only corners count, as a file may lack mid-side nodes."""
        mesh = self.mesh
        corners = self.mesh.needed.copy()
        corners[mesh.middles[:, 0]] = False
        for contents in files:
            if contents.nodes and contents.file != mesh.name:
                points = self.values.of(contents.nodes, "coordinates", 3)[corners]
                expected = mesh.points[corners]
                if np.abs(points - expected).max() > 1e-3 * np.ptp(expected, axis=0).max():
                    raise InputError(
                        f"{contents.file}: its nodes are not those of {mesh.name}; use one mesh"
                    )

    def averaged_rows(self, given: Nodal, stress: Floats, kinds: np.ndarray) -> Flags:
        """Flag the rows whose value the solver has averaged over elements of several kinds."""
        mesh = self.mesh
        if given.elements or (kinds == kinds[0]).all():
            return np.zeros(len(stress), dtype=bool)
        has_stress = mesh.over_elements(np.logical_and, ~np.isnan(stress[:, 0, 0]))
        regions, kind = np.zeros((2, len(stress)), dtype=np.int64)
        for values, by_element in ((regions, self.values.regions(given)), (kind, kinds)):
            for block, of_elements in mesh.by_block(by_element):
                values[block.nodes] = of_elements[:, None]
        rows = np.flatnonzero(mesh.rows_of(has_stress))
        keys = mesh.node_of_row[rows] * (regions.max() + 1) + regions[rows]
        place = np.unique(keys, return_inverse=True)[1]
        any_kind = np.empty(len(rows), dtype=np.int64)
        any_kind[place] = kind[rows]
        averaged = np.zeros(len(stress), dtype=bool)
        averaged[rows] = np.bincount(place, kind[rows] != any_kind[place])[place] > 0
        return averaged

    def stress(self, steps: list[Nodal]) -> Floats:
        """Return the stress in Pa and global axes, as (rows, steps, 6)."""
        fe = self.files.fe
        mesh = self.mesh
        stress = np.empty((len(mesh.points), len(steps), 6))
        for column, given in enumerate(steps):
            values = self.values.of(given, "stress", 6) * fe.units.stress.size
            if fe.stress_system == "cylindrical" and mesh.is_planar:
                values = values[:, [0, 2, 1, 5, 4, 3]]
            elif fe.stress_system == "cylindrical":
                values = from_cylindrical(values, mesh.points, AXES.index(fe.axis or "z"))
            stress[:, column] = values
        if mesh.is_planar:
            stress = self._without_torsion(steps[0], stress)
        self._undo_averaging(steps[0], stress)
        return stress

    def _undo_averaging(self, given: Nodal, stress: Floats) -> None:
        elements = self.mesh.elements
        at_plates = self.averaged_rows(given, stress, elements.behaviours == PLANE_STRESS)
        if at_plates.any():
            self.corrected_at_plates |= undo_averaging_at_plates(self.mesh, stress, at_plates)
        averaged = self.averaged_rows(given, stress, elements.bodies) & ~at_plates
        if averaged.any():
            self.raised_at_joints |= extrapolate_to_joints(self.mesh, stress, averaged)

    def _without_torsion(self, given: Nodal, stress: Floats) -> Floats:
        """Check an axisymmetric stress for shear out of its plane, and mend its order of
        components.

        Without torque such a model has no yz or xz. If they are there and the file does not name
        its components, the known orders are tried, and the user is told which one removes them.
        """
        mesh = self.mesh
        rows = mesh.rows_of(mesh.elements.chosen & (mesh.elements.behaviours != TWISTED))
        sizes = np.abs(stress[rows]).max(axis=(0, 1), initial=0.0)
        if sizes[4:].max() <= _NO_SHEAR * sizes.max():
            return stress
        found = f"shear stresses yz and xz of up to {sizes[4:].max() / 1e6:.4g} MPa"
        if len(given.assumed_order) != 6 or self.files.fe.stress_system == "cylindrical":
            self.warnings["torsion"] = (
                f"{given.where}: this axisymmetric model has {found}. Unless it carries a torque, "
                "the components are in another order or system; see fe.tensor_order and "
                "fe.stress_system."
            )
            return stress
        columns = [component_of(name) or 0 for name in given.assumed_order]
        places = [
            np.array([columns[order.index(name)] for name in COMPONENTS]) for order in _ORDERS
        ]
        fitting = [
            n
            for n, indices in enumerate(places)
            if sizes[indices[4:]].max() <= _NO_SHEAR * sizes.max()
        ]
        if not fitting or len({tuple(places[n][:3]) for n in fitting}) > 1:
            self.files.refuse(
                "tensor_order",
                f"is missing; in the order {' '.join(given.assumed_order)}, {given.where} has "
                f"{found}, which an axisymmetric model has only under torque. Name the components",
            )
        best = max(fitting, key=lambda n: sizes[places[n][3]])
        self.warnings["order"] = (
            f"{given.where}: in its format's order of components this axisymmetric model would "
            f"have {found}. They are read as {' '.join(_ORDERS[best])}, which gives none. Confirm "
            "that with fe.tensor_order."
        )
        return np.ascontiguousarray(stress[..., places[best]])

    def temperatures(self, steps: list[Step], chosen: list[int]) -> Floats | None:
        files = self.files
        fe = self.files.fe
        fields = [step.temperature for step in steps]
        if fe.temperature is not None:
            return np.full((len(self.mesh.points), len(chosen)), fe.temperature)
        if fe.temperature_file:
            others = files.joined(fe.temperature_file, stress=False, temperature=True)
            self.check_same_mesh(others)
            fields = [
                step.temperature for file in others for step in file.steps if step.temperature
            ]
            if len(fields) not in (1, len(steps)):
                counts = f"{len(fields)} steps with temperatures for the {len(steps)} with stress"
                files.refuse("temperature_file", f"has {counts}; give as many, or one for all")
            fields *= len(steps) // len(fields)
        wanted = [given for index in chosen if (given := fields[index])]
        if not wanted:
            return None
        if len(wanted) < len(chosen):
            raise InputError(
                f"{wanted[0].where}: only some steps have temperatures; write them in every step"
            )
        unit = fe.units.temperature
        if unit is None:
            problem = f"is missing; {wanted[0].where} has temperatures, so give their unit"
            files.refuse("units", "temperature", problem)
            return None
        values = np.hstack([self.values.of(given, "temperature", 1) for given in wanted])
        kelvin = values * unit.size + unit.zero
        if kelvin[self.mesh.needed].min() <= 0:
            files.refuse(
                "units", "temperature", "puts the model at absolute zero; give its own unit"
            )
        return kelvin

    def residual(self) -> Floats | None:
        section = self.files.fe.residual
        if not section:
            return None
        others = self.files.joined(section.file, stress=True, temperature=False)
        self.check_same_mesh(others)
        fields = [step.stress for file in others for step in file.steps if step.stress]
        if (section.step or 1) > len(fields) or (not section.step and len(fields) > 1):
            problem = f"has {len(fields)} steps with stress; choose one with 'step'"
            self.files.refuse("residual", problem)
        return self.stress([fields[(section.step or 1) - 1]])[:, 0]
