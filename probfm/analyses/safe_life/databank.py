"""Databank lifing: the flaw that each test implies, their distribution, and the life it gives."""

import math
from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from probfm.analyses.cracks import options, validity
from probfm.analyses.cracks.plate_model import PlateProblem, note_steep_gradient, shakedown_errors
from probfm.analyses.material_use import checked_material, stated
from probfm.fracture.history import History, history
from probfm.fracture.integrator import FINE
from probfm.fracture.model import FOR_EVER, SURFACE, SURVIVED, Crack, Section
from probfm.fracture.sites import CrackModel
from probfm.io.deck.fracture import FractureSection
from probfm.io.deck.material import MaterialSection
from probfm.io.deck.reader import Source
from probfm.io.deck.safe_life import Databank, DatabankTest, Feature
from probfm.io.result import Dataset, Result
from probfm.lifing import databank
from probfm.lifing.damage import RELEASED_SHARE

_SMALLEST, _LARGEST = 1e-9, 0.1  # metres
_WEAKEST = 1 / 750
_FEW = 20


def _initial_depth(test: DatabankTest, path_from: Callable[[float], History]) -> float | None:
    """The depth from which a crack takes the test's cycles, if there is one."""

    def excess(log_depth: float) -> float:
        path = path_from(math.exp(log_depth))
        return float(np.interp(test.final_depth or math.inf, path.a, path.cycles)) - test.cycles

    ends = math.log(_SMALLEST), math.log(test.final_depth or _LARGEST)
    if not excess(ends[0]) > 0 > excess(ends[1]):
        return None
    found = brentq(excess, *ends, xtol=1e-8)
    return math.exp(found) if abs(excess(found)) < 0.01 * test.cycles else None


def databank_life(
    section: Databank,
    material: MaterialSection,
    fracture: FractureSection,
    source: Source,
    result: Result,
) -> None:
    heat = stated(feature.temperature for feature in (*section.tests, section.part))
    remedy = "give the part and every test one"
    nominal = checked_material(material, fracture, source, heat, remedy, result.notes)
    notes = result.notes
    rules = options.crack_rules(fracture, nominal.growth, FINE)
    scatter = options.median_scatter(material, notes)
    options.note_fracture_model(fracture, notes)
    options.note_unused(fracture, notes, *options.FOR_EMBEDDED, *options.FOR_VOLUME)

    def model_of(feature: Feature, simplified: bool = fracture.simplified) -> CrackModel:
        thickness, width = options.plate_of(fracture)
        thickness = feature.thickness or thickness
        width = feature.width or width
        plate = Section(0.0, thickness, width / 2, width)
        problem = PlateProblem(fracture, material, nominal, rules, SURFACE, plate)
        with shakedown_errors(source):
            return (problem.simplified() if simplified else problem).under_cycle(
                feature.max_stress, feature.min_stress, feature.gradient, feature.temperature
            )

    def paths(feature: Feature, model: CrackModel) -> Callable[[float], History]:
        return lambda a: history(
            model, Crack(SURFACE, a, a / feature.aspect_ratio), FOR_EVER, scatter
        )

    depths = [_initial_depth(test, paths(test, model_of(test))) for test in section.tests]
    problem = "no initial flaw gives this life; check its stress and cycles, and the growth law"
    source.refuse([(("databank", "tests", n), problem) for n, a in enumerate(depths) if not a])
    inverse = 1 / np.array(depths, dtype=float)
    if np.ptp(inverse) < 1e-6 * inverse.max():
        source.refuse([(("databank", "tests"), "all give the same flaw; a fit needs scatter")])
    fit = databank.fit_shifted_weibull(inverse)
    best = 1 / float(fit.below(np.array(_WEAKEST)))
    bound = databank.lower_bound(inverse, _WEAKEST)
    part = model_of(section.part)
    fitted, safe = (
        paths(section.part, part)(min(a, _LARGEST)) for a in (best, max(best, 1 / bound))
    )
    if safe.outcome == SURVIVED:
        source.refuse([(("databank", "part"), "never fails from the design flaw; check its load")])

    what = "the databank's life"
    note_steep_gradient(part, safe, "databank.part.gradient", notes)
    result.summary["material"] = material.name
    result.summary.update(validity.crack_validity(fracture, part, safe, what, notes))
    if fracture.simplified:
        full = paths(section.part, model_of(section.part, simplified=False))(float(safe.a[0]))
        ratio = validity.life_ratio(full.life, safe.life)
        result.summary.update(validity.judge_simplification(ratio, what, notes))
    result.summary["databank"] = {
        "tests": len(depths),
        "weibull": {"location_per_m": fit.location, "shape": fit.shape, "scale_per_m": fit.scale},
        "fitted_flaw_m": best,
        "fitted_life_cycles": float(fitted.cycles[-1]),
        "design_flaw_m": float(safe.a[0]),
        "life_cycles": float(safe.cycles[-1]),
        "safe_life_cycles": RELEASED_SHARE * float(safe.cycles[-1]),
    }
    result.notes.assumptions.append(
        "The databank's flaw sizes are fitted, and hold only with this growth law and crack model."
    )
    if len(depths) < _FEW:
        result.notes.warnings.append(
            f"With under {_FEW} tests the design flaw is very uncertain, and its life short."
        )
    shares = np.geomspace(_WEAKEST / 2, 0.995, 200)
    ranks = databank.median_ranks(len(inverse))[inverse.argsort().argsort()]
    datasets = {
        "depth": Dataset(1 / inverse, "m", "each test's equivalent initial flaw"),
        "rank": Dataset(ranks, "1", "the share of flaws that is deeper, by median ranks"),
        "fit_depth": Dataset(1 / fit.below(shares), "m", "the fitted distribution's depths"),
        "fit_exceedance": Dataset(shares, "1", "the share that is deeper"),
    }
    result.datasets.update({f"databank/{name}": dataset for name, dataset in datasets.items()})
