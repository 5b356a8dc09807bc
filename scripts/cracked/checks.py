"""Checks of the cracked models against exact solutions, other meshes and another loading."""

import math
from dataclasses import replace

import numpy as np
from scipy.special import ellipe

from cracked.cases import BLOCK, PEAK, PLATE, REMOTE
from cracked.front import Case, Front, solve, uniform
from cracked.geometry import Block, Crack
from cracked.mesh import Stress
from cracked.records import Record, rounded
from cracked.uncracked import ligament_stress

LARGE = Block(thickness=200, width=200, height=100)
REFINEMENTS = (0.7, 1.0, 1.4)
ALLOWED = 0.01


def exact(a: float, c: float, refinement: float = 1.0) -> Record:
    """Compare an ellipse deep in a block with Irwin's solution, and stop if they disagree."""
    crack = Crack("embedded", a, c, LARGE.thickness / 2, LARGE.width / 2)
    front = solve(Case("exact", "", LARGE, crack, uniform(PEAK)), refinement)
    deepest = PEAK * math.sqrt(math.pi * a / 1000) / ellipe(1 - (a / c) ** 2)
    errors = front.k / (deepest * np.sqrt(crack.speed(np.radians(front.angle)) / c)) - 1
    worst = float(np.abs(errors).max())
    if not worst < ALLOWED:
        raise SystemExit(f"K is {worst:.2%} from the exact solution for a/c = {a / c:g}.")
    return {
        "a_mm": a,
        "c_mm": c,
        "refinement": refinement,
        **_compared(front, {"a": deepest, "c": deepest * math.sqrt(a / c)}),
        "largest_error_on_front_percent": round(100 * worst, 3),
    }


def newman_raju(a: float, c: float) -> Record:
    """Compare a surface crack in tension with Newman and Raju's equation, for a ≤ c."""
    crack = Crack("surface", a, c, y=BLOCK.width / 2)
    ratio = a / c
    depth = a / BLOCK.thickness
    m1 = 1.13 - 0.09 * ratio
    m2 = -0.54 + 0.89 / (0.2 + ratio)
    m3 = 0.5 - 1 / (0.65 + ratio) + 14 * (1 - ratio) ** 24
    width = math.cos(math.pi * c / BLOCK.width * math.sqrt(depth)) ** -0.5
    root = math.sqrt(math.pi * a / 1000 / (1 + 1.464 * ratio**1.65))
    deepest = PEAK * root * (m1 + m2 * depth**2 + m3 * depth**4) * width
    reference = {"a": deepest, "c": deepest * (1.1 + 0.35 * depth**2) * math.sqrt(ratio)}
    front = solve(Case("tension", "", BLOCK, crack, uniform(PEAK)))
    return {"a_mm": a, "c_mm": c, **_compared(front, reference)}


def convergence(standard: Front) -> Record:
    """Solve a case again on a coarser and a finer mesh."""
    fronts = [standard if step == 1 else solve(standard.case, step) for step in REFINEMENTS]
    meshes = [
        {"refinement": step, **_compared(front, fronts[-1].tips())}
        for step, front in zip(REFINEMENTS, fronts, strict=True)
    ]
    return {"name": standard.case.name, "reference": "the finest mesh", "meshes": meshes}


def remote_loading(standard: Front) -> Record:
    """Pull the cracked plate's ends, which needs neither the uncracked stress nor superposition."""
    front = solve(replace(standard.case, stress=uniform(0.0)), remote=REMOTE)
    found = _compared(front, standard.tips())
    return {"name": standard.case.name, "reference": "crack-face pressure", **found}


def uncracked_convergence(standard: Stress) -> Record:
    """Compare the stress on the ligament with that of a finer mesh."""
    x, y = np.meshgrid(np.linspace(0, 2 * PLATE.radius, 121), np.linspace(0, PLATE.gauge, 201))
    stress = standard(x, y)
    finer = ligament_stress(PLATE, REMOTE, REFINEMENTS[-1])(x, y)
    return {
        "peak_over_remote": rounded(stress.max() / REMOTE),
        "peak_over_remote_on_finer_mesh": rounded(finer.max() / REMOTE),
        "largest_difference_percent": round(100 * float(np.abs(stress / finer - 1).max()), 3),
    }


def domain_dependence(fronts: list[Front]) -> float:
    """The most that halving the integral's domain changes K, in percent of a front's largest."""
    changes = [np.abs(front.k_inner - front.k).max() / front.k.max() for front in fronts]
    return round(100 * float(max(changes)), 3)


def _compared(front: Front, reference: dict[str, float]) -> Record:
    k = front.tips()
    return {
        "nodes": front.nodes,
        "k": {tip: rounded(k[tip]) for tip in reference},
        "reference_k": {tip: rounded(value) for tip, value in reference.items()},
        "error_percent": {
            tip: round(100 * float(k[tip] / value - 1), 3) for tip, value in reference.items()
        },
    }
