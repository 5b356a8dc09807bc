"""The figures that describe a model to its user, with warnings where they look wrong."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from probfm.analyses.material_use import celsius
from probfm.fea.bodies import SetSummary, measure_sets
from probfm.fea.critical import step_peaks
from probfm.fea.extrusion import Part, joint_area
from probfm.fea.model import FeModel
from probfm.fea.stress_checks import loaded_faces, unresolved_fall
from probfm.fea.surface import FreeSurface
from probfm.io.result import Notes, Summary
from probfm.numerics.arrays import Floats

_MOST_LISTED = 200
_CUT_SHARE = 0.02
_PULLED_SHARE = 0.05
_LOST_BY_AVERAGING = 0.05


def describe(model: FeModel, parts: Sequence[tuple[Part, FreeSurface]], notes: Notes) -> Summary:
    """`parts` are those of the model, each with its free surface."""
    peaks = step_peaks(model.stress)
    main, surface = parts[0]
    row, step = map(int, np.unravel_index(peaks.argmax(), peaks.shape))
    notes.warnings.extend([*model.warnings, *surface.warnings])
    _check_units(model, float(peaks.max()), notes)
    main_peaks = peaks if main.model is model else step_peaks(main.model.stress)
    _check_faces(main, surface, step, main_peaks[:, step], notes)
    if model.format:  # a residual stress has its own steep skin, which no mesh is asked to find
        residual = model.residual
        of_load = peaks if residual is None else step_peaks(model.stress - residual[:, None])
        _check_peak(model, of_load[:, of_load.max(axis=0).argmax()], notes)
        _check_averaging(model, of_load, notes)

    elements: Counter[str] = Counter()
    for block in model.all_blocks:
        elements[block.type.name] += len(block.nodes)
    area = sum(free.area * free.copies for _, free in parts) - joint_area(model) * surface.copies
    temperature = model.temperature
    nodes = model.node_of_row
    return {
        "fe_format": model.format,
        "nodes": len(model.points) if nodes is None else len(np.unique(nodes)),
        "elements": dict(elements),
        "load_steps": model.steps,
        "mesh_copies": surface.copies,
        "bounds_m": [model.points.min(axis=0).tolist(), model.points.max(axis=0).tolist()],
        "free_surface_m2": area,
        "peak_stress_pa": float(peaks.max()),
        "peak_stress_at_m": model.points[row].tolist(),
        "temperature_range_degc": None
        if temperature is None
        else [celsius(float(temperature.min())), celsius(float(temperature.max()))],
    }


def bodies_and_sets(model: FeModel, copies: int) -> Summary:
    """List the largest bodies and sets. A set that is also a body is listed only as a body."""
    sets = {name: labels for name, labels in model.sets.items() if name not in model.bodies}
    measured = measure_sets(model, {**model.bodies, **sets}, step_peaks(model.stress).max(axis=1))

    def listed(found: list[SetSummary]) -> list[Summary]:
        largest = {
            entry.name for entry in sorted(found, key=lambda entry: -entry.volume)[:_MOST_LISTED]
        }
        return [
            {
                "name": entry.name,
                "elements": entry.elements,
                "volume_m3": entry.volume * copies,
                "peak_stress_pa": entry.peak,
                "peak_stress_at_m": entry.peak_at.tolist(),
            }
            for entry in found
            if entry.name in largest
        ]

    return {
        "bodies": listed([entry for entry in measured if entry.name in model.bodies]),
        "sets": listed([entry for entry in measured if entry.name in sets]),
    }


def _check_units(model: FeModel, peak: float, notes: Notes) -> None:
    span = float(np.ptp(model.points, axis=0).max())
    temperature = model.temperature
    if not 2e-3 < span < 20:
        notes.warnings.append(f"The mesh spans {span:.4g} m. Check the unit of length.")
    if not 1e6 < peak < 1e10:
        notes.warnings.append(f"The peak stress is {peak / 1e6:.4g} MPa. Check the load and unit.")
    if temperature is not None and not 150 < temperature.min() <= temperature.max() < 1800:
        ends = " to ".join(
            f"{celsius(float(t)):.4g}" for t in (temperature.min(), temperature.max())
        )
        notes.warnings.append(f"The temperature runs from {ends} °C. Check its unit.")


def _check_faces(part: Part, surface: FreeSurface, step: int, peaks: Floats, notes: Notes) -> None:
    model = part.model
    turns = [motion for motion in part.motions if np.linalg.det(motion) > 0]
    axis = 1 if model.dimension == 2 else int(turns[0].diagonal()[:3].argmax()) if turns else None
    loaded = loaded_faces(model, surface.faces, step, peaks, axis)
    if loaded.across_cuts > _CUT_SHARE:
        notes.warnings.append(
            "Some faces that count as free carry the largest principal stress. If they are cuts, "
            "give fe.sectors or symmetry_planes, or the volume and risk are too small."
        )
    elif loaded.pulled > _PULLED_SHARE and model.format:
        notes.warnings.append(
            f"{loaded.pulled:.0%} of the highly stressed faces that count as free carry a traction "
            "in tension or shear. Unless loads act there, they are cuts, or the stress is in "
            "another order or system: see fe.sectors, fe.tensor_order and fe.stress_system."
        )


def _place(model: FeModel, row: int) -> str:
    return f"({', '.join(f'{x:.4g}' for x in 1e3 * model.points[row, : model.dimension])}) mm"


def _check_peak(model: FeModel, peaks: Floats, notes: Notes) -> None:
    if fall := unresolved_fall(model, peaks):
        place = _place(model, int(peaks.argmax()))
        notes.warnings.append(
            f"The mesh may be too coarse for its peak stress at {place}, which falls by "
            f"{fall:.0%} across one element. The true peak may be higher. Refine the mesh "
            "there."
        )


def _check_averaging(model: FeModel, peaks: Floats, notes: Notes) -> None:
    """`peaks` is the largest principal stress of each row, without any residual stress."""
    unaveraged = model.unaveraged
    if unaveraged is not None and unaveraged.max() > peaks.max() * (1 + _LOST_BY_AVERAGING) > 0:
        place = _place(model, int(unaveraged.argmax()))
        notes.warnings.append(
            f"One element has {unaveraged.max() / 1e6:.4g} MPa at {place}, but "
            f"the means at the nodes, which are used, reach only {peaks.max() / 1e6:.4g} MPa. If "
            "materials meet there, give them as bodies, element sets or regions. If not, the mesh "
            "is too coarse for its peak stress."
        )
