"""Databank lifing: the flaw that each test implies, their distribution, and the life it gives."""

from collections.abc import Callable

import numpy as np

from probfm.analyses.cracks import options, validity
from probfm.analyses.cracks.plate_model import note_steep_gradient, plate_problem, shakedown_errors
from probfm.analyses.material_use import checked_material, stated
from probfm.fracture.history import History, history
from probfm.fracture.integrator import FINE
from probfm.fracture.model import FOR_EVER, SURFACE, SURVIVED, Crack, Section
from probfm.fracture.sites import CrackModel
from probfm.io.deck.fracture import FractureSection
from probfm.io.deck.material import MaterialSection
from probfm.io.deck.reader import Source
from probfm.io.deck.safe_life import Databank, Feature
from probfm.io.result import Dataset, Result
from probfm.lifing import databank
from probfm.lifing.databank import DEEPEST_FLAW, DESIGN_SHARE
from probfm.lifing.spin_tests import RELEASED_SHARE

_FEW = 20  # tests


def databank_life(
    section: Databank,
    material: MaterialSection,
    fracture: FractureSection,
    source: Source,
    result: Result,
) -> None:
    """Add to the result the design flaw that the tests imply, and the part's life from it."""
    temperatures = stated(feature.temperature for feature in (*section.tests, section.part))
    remedy = "give the part and every test one"
    nominal = checked_material(material, fracture, source, temperatures, remedy, result.notes)
    notes = result.notes
    rules = options.crack_rules(fracture, nominal.growth, FINE)
    scatter = options.median_scatter(material, notes)
    options.note_fracture_model(fracture, notes)
    options.note_unused(fracture, notes, *options.FOR_EMBEDDED, *options.FOR_VOLUME)

    def model_of(feature: Feature, simplified: bool = fracture.simplified) -> CrackModel:
        thickness, width = options.plate_of(fracture)
        thickness = feature.thickness or thickness
        width = feature.width or width
        plate = Section(depth=0.0, thickness=thickness, side=width / 2, width=width)
        problem = plate_problem(fracture, material, nominal, rules, SURFACE, plate)
        with shakedown_errors(source):
            return (problem.simplified() if simplified else problem).under_cycle(
                feature.max_stress, feature.min_stress, feature.gradient, feature.temperature
            )

    def paths(feature: Feature, model: CrackModel) -> Callable[[float], History]:
        return lambda a: history(
            model, Crack(SURFACE, a, a / feature.aspect_ratio), FOR_EVER, scatter
        )

    depths = [
        databank.equivalent_initial_flaw(paths(test, model_of(test)), test.cycles, test.final_depth)
        for test in section.tests
    ]
    problem = "no initial flaw gives this life; check its stress and cycles, and the growth law"
    source.refuse([(("databank", "tests", n), problem) for n, a in enumerate(depths) if not a])
    inverse_depths = 1 / np.array(depths, dtype=float)
    if np.ptp(inverse_depths) < 1e-6 * inverse_depths.max():
        source.refuse([(("databank", "tests"), "all give the same flaw; a fit needs scatter")])
    fit = databank.fit_shifted_weibull(inverse_depths)
    fitted_flaw = 1 / float(fit.below(np.array(DESIGN_SHARE)))
    design_flaw = max(fitted_flaw, 1 / databank.lower_bound(inverse_depths, DESIGN_SHARE))
    part = model_of(section.part)
    fitted = paths(section.part, part)(min(fitted_flaw, DEEPEST_FLAW))
    safe = paths(section.part, part)(min(design_flaw, DEEPEST_FLAW))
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
        "fitted_flaw_m": fitted_flaw,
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
    shares = np.geomspace(DESIGN_SHARE / 2, 0.995, 200)
    ranks = databank.median_ranks(len(inverse_depths))[inverse_depths.argsort().argsort()]
    datasets = {
        "depth": Dataset(1 / inverse_depths, "m", "each test's equivalent initial flaw"),
        "rank": Dataset(ranks, "1", "the share of flaws that is deeper, by median ranks"),
        "fit_depth": Dataset(1 / fit.below(shares), "m", "the fitted distribution's depths"),
        "fit_exceedance": Dataset(shares, "1", "the share that is deeper"),
    }
    result.datasets.update({f"databank/{name}": dataset for name, dataset in datasets.items()})
