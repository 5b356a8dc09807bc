"""One crack's history as the figures and datasets of a result."""

import numpy as np

from probfm.fracture import criterion, fad
from probfm.fracture import model as m
from probfm.fracture.geometry.catalogue import OUTLINE_OF, TYPE_NAMES
from probfm.fracture.history import History, effective_toughness
from probfm.fracture.model import OUTCOMES, Crack
from probfm.fracture.sites import CrackModel
from probfm.io.result import Dataset, Summary
from probfm.numerics.arrays import Floats

K_UNITS = "Pa*m^0.5"

ResultPart = tuple[Summary, dict[str, Dataset]]  # a part of a result's summary, and of its datasets


def shown_axes(kind: Floats, a: Floats, c: Floats) -> tuple[Floats, Floats]:
    """The a and c that a result shows, which differ from the crack model's for through cracks.

    A through crack's a is the length that grows. If it spans the width, c is half of that width.
    """
    outline = OUTLINE_OF[kind.astype(int)]
    spans_thickness = (outline == m.THROUGH) | (outline == m.SIDE_EDGE)
    return np.where(spans_thickness, c, a), np.where(outline == m.FRONT_EDGE, c / 2, c)


def shown_crack(when: str, crack: Crack) -> Summary:
    a, c = shown_axes(*np.array(crack, dtype=float))
    return {
        f"{when}_type": TYPE_NAMES[crack.kind],
        f"{when}_a_m": float(a),
        f"{when}_c_m": float(c),
    }


def path_datasets(path: History) -> dict[str, Dataset]:
    a, c = shown_axes(path.kind.astype(float), path.a, path.c)
    outline = OUTLINE_OF[path.kind]
    through = outline >= m.THROUGH
    k_a, k_c = (np.where(through, np.maximum(path.k_a, path.k_c), k) for k in (path.k_a, path.k_c))
    datasets = {
        "cycles": Dataset(path.cycles, "cycle", "cycles since the start"),
        "a": Dataset(a, "m", "the depth, the semi-axis towards the surface, or a through length"),
        "c": Dataset(c, "m", "the semi-axis along the surface"),
        "k_a": Dataset(k_a, K_UNITS, "K of the failure check at the worse a tip"),
        "k_c": Dataset(k_c, K_UNITS, "K of the failure check at the worse c tip"),
        "delta_k_a": Dataset(path.delta_k_a, K_UNITS, "the largest effective range of K at a"),
        "delta_k_c": Dataset(path.delta_k_c, K_UNITS, "the largest effective range of K at c"),
        "surface": Dataset((outline > m.EMBEDDED).astype(int), "1", "1 once it is open"),
        "corner": Dataset((outline == m.CORNER).astype(int), "1", "1 for a corner crack"),
        "through": Dataset(through.astype(int), "1", "1 for a through crack"),
    }
    return {f"history/{name}": dataset for name, dataset in datasets.items()}


def crack_result(model: CrackModel, crack: Crack, path: History) -> ResultPart:
    transitions = path.cycles[path.kind != crack.kind]
    stress = path.stress[: model.spectrum.ends[-1]]
    ranges = [np.ptp(mission) for mission in np.split(stress, model.spectrum.ends[:-1])]
    datasets = path_datasets(path)
    k_a, k_c = (float(np.asarray(datasets[f"history/k_{tip}"].values)[0]) for tip in "ac")
    summary = {
        "life_cycles": path.life,
        "outcome": OUTCOMES[path.outcome],
        "cycles": float(path.cycles[-1]),
        **shown_crack("initial", crack),
        "initial_k_a_pa_sqrt_m": k_a,
        "initial_k_c_pa_sqrt_m": k_c,
        "section": _section_summary(path.section),
        "transition_cycles": float(transitions[0]) if len(transitions) else None,
        **shown_crack("final", path.last),
        "max_stress_pa": float(stress.max()),
        "stress_range_pa": float(max(ranges)),
        "k_ic_pa_sqrt_m": float(path.critical_point[criterion.K_IC]),
        "toughness_pa_sqrt_m": effective_toughness(path, model),
        "lr": path.lr if model.rules.model == m.FAD else None,
    }
    return summary, datasets | _assessment_diagram(model, path.critical_point)


def _section_summary(section: m.Section) -> Summary:
    """The lengths that a check of K by hand needs. An infinite one is None."""
    lengths = {
        "depth_m": section.depth,
        "thickness_m": section.thickness,
        "edge_distance_m": section.side,
        "width_m": section.width,
    }
    return {key: float(length) if np.isfinite(length) else None for key, length in lengths.items()}


def _assessment_diagram(model: CrackModel, point: Floats) -> dict[str, Dataset]:
    """The curve f(Lr) with the material of one point of the mission, down to zero at collapse."""
    if model.rules.model != m.FAD:
        return {}
    collapse = fad.collapse_limit(
        point[criterion.YIELD_STRENGTH], point[criterion.ULTIMATE_STRENGTH]
    )
    lr = np.append(np.linspace(0, collapse * (1 - 1e-9), 120), collapse * (1 + 1e-9))
    safe = [criterion.allowable_kr(x, point) for x in lr]
    return {
        "fad/lr": Dataset(lr, "1", "the load parameter"),
        "fad/kr": Dataset(safe, "1", "the safe K over K_Ic"),
    }
