"""From a deck's `flaws` to their number in each voxel and the distribution of their size."""

import math
from dataclasses import dataclass

import numpy as np

from probfm import units
from probfm.analyses.volume.crack_sites import cylindrical
from probfm.fea.voxels import Voxels
from probfm.inspection import hard_alpha, ultrasonic
from probfm.inspection.schedule import AREA
from probfm.inspection.ultrasonic import Detection
from probfm.io.deck.flaws import (
    Exceedance,
    Indication,
    Threshold,
    Ultrasonic,
    exceedance_curve,
)
from probfm.io.deck.inspection import PodTable
from probfm.io.deck.reader import Source
from probfm.io.deck.scatter import distribution_of
from probfm.io.deck.values import Amount
from probfm.io.deck.volume import VolumeDeck
from probfm.io.result import Dataset, Notes
from probfm.numerics.arrays import Floats
from probfm.numerics.distributions import Constant, Curve, Distribution, Empirical

_STAGES = {
    "indications": "indications per volume with a larger KSR",
    "observed": "the same indications with a larger true diameter",
    "expected": "larger flaws per volume, with those that were missed",
    "exceedance": "larger flaws per volume in the component",
}
_MOST_MISSED = 1000  # flaws per indication


@dataclass(frozen=True)
class Population:
    density: float  # before any radial factor
    diameter: Distribution
    datasets: dict[str, Dataset]


def population(deck: VolumeDeck, source: Source, notes: Notes) -> Population:
    flaws = deck.flaws
    if flaws.ultrasonic:
        return _from_indications(flaws.ultrasonic, deck.assessment == "clean_scan", source, notes)
    diameter: Distribution = distribution_of(flaws.diameter or 0.0)
    density = flaws.density or 0.0
    if flaws.exceedance:
        count, diameter = _exceedance(flaws.exceedance, notes)
        density = _per_volume(count, flaws.exceedance, deck, source)
    grid = _plot_grid(diameter)
    return Population(
        density, diameter, _datasets(grid, exceedance=density * diameter.exceedance(grid))
    )


def _exceedance(section: Exceedance, notes: Notes) -> tuple[Amount, Curve]:
    """The number of all flaws in an amount of material, and the curve of their diameters."""
    if section.table:
        count = section.table[0].exceedance
        curve = exceedance_curve(section.table)
    else:
        assert section.billet and section.forging
        per_mass, curve = hard_alpha.default_curve(section.billet, section.forging)
        count = Amount(per_mass, units.PER_MASS)
        notes.assumptions.append(
            f"The flaws are hard alpha by AC 33.70-3, Table C-2, for a #{section.billet} "
            f"flat-bottom hole in the billet and a #{section.forging} in the forging. That holds "
            "for titanium that is melted three times by vacuum arc remelting (triple VAR), or in "
            "a cold hearth and then by VAR."
        )
    if section.table and not section.extrapolate:
        notes.assumptions.append("Flaws beyond the end of the exceedance curve have its last size.")
        return count, curve
    curve = hard_alpha.extrapolated(curve)
    notes.assumptions.append(
        "The exceedance curve goes on with its last slope, up to a diameter of "
        f"{curve.sizes[-1] * 1e3:.3g} mm. Flaws beyond that have that size."
    )
    return count, curve


def _per_volume(count: Amount, section: Exceedance, deck: VolumeDeck, source: Source) -> float:
    ring = deck.component.ring
    if count.dimension == units.PER_VOLUME:
        return count.value
    density = section.material_density or (ring.density if ring else 0.0)
    if not density:
        at = ("flaws", "exceedance", "material_density")
        source.refuse([(at, "is missing; a curve per mass needs it, such as '4450 kg/m^3'")])
    return count.value * density


def _plot_grid(*distributions: Distribution) -> Floats:
    low = min(d.below(np.array([0.01]))[0] for d in distributions)
    high = max(d.above(np.array([1e-9]))[0] for d in distributions)
    return np.geomspace(low / 1.5, high * 1.1, 300)


def _datasets(grid: Floats, **stages: Floats) -> dict[str, Dataset]:
    curves = {f"flaws/{name}": Dataset(c, "1/m^3", _STAGES[name]) for name, c in stages.items()}
    return {"flaws/diameter": Dataset(grid, "m", "diameter, or KSR")} | curves


def detection(pod: float | Threshold | PodTable, conversion: Distribution) -> Detection:
    """The POD as a function of the true diameter."""
    if isinstance(pod, Threshold):
        return ultrasonic.above_threshold(conversion, pod.threshold)
    if isinstance(pod, PodTable):
        curve = pod.build()
        return lambda d: curve.at(math.pi / 4 * d**2 if curve.measure == AREA else d)
    return lambda diameters: np.full_like(diameters, pod)


def _from_indications(scan: Ultrasonic, clean: bool, source: Source, notes: Notes) -> Population:
    """The flaws that an ultrasonic scan implies, as numbers per volume of each true diameter d:

        expected(d) = observed(d) / POD(d),    accepted(d) = expected(d) P_accept(d)

    The observed flaws are the indications, with each KSR converted to a true size. POD is that of
    the scan behind the database, and P_accept the probability that a flaw passes the acceptance
    inspection (Amann 2017, 2.8).
    """
    ksr = distribution_of(scan.ksr or 0.0)
    density = scan.density or 0.0
    if scan.database:
        ksr = Empirical(np.sort(scan.database.ksr))
        density = len(scan.database.ksr) / scan.database.volume
    conversion = distribution_of(scan.conversion)
    shares = ultrasonic.true_sizes(ksr, conversion)
    observed = shares.times(np.array(density))

    pod = detection(scan.database_pod, conversion)(observed.diameters)
    pod = np.maximum(pod, scan.pod_floor or 1e-100)
    expected = observed.times((observed.diameters >= (scan.smallest or 0)) / pod)
    if not 0 < expected.amounts.sum() < _MOST_MISSED * density:
        problem = f"must give from over 0 to {_MOST_MISSED} flaws per indication"
        remedy = "check database_pod, or set pod_floor or smallest"
        source.refuse([(("flaws", "ultrasonic"), f"{problem}; {remedy}")])
    accepted = expected
    if section := scan.acceptance:
        limit = (section.noise_threshold if clean else section.limit) or math.inf
        rule = ultrasonic.Acceptance(detection(section.pod, conversion), limit, section.correlated)
        accepted = expected.times(ultrasonic.accepted_share(ksr, conversion, shares, rule))
        notes.assumptions.append(
            f"The component has no indication above a KSR of {limit * 1e3:.4g} mm"
            + (", apart from any that the deck lists." if clean else ", or it would be scrapped.")
        )
    grid = _plot_grid(ksr, expected.distribution())
    datasets = _datasets(
        grid,
        indications=density * ksr.exceedance(grid),
        observed=observed.exceedance(grid),
        expected=expected.exceedance(grid),
        exceedance=accepted.exceedance(grid),
    )
    total = float(accepted.amounts.sum())
    return Population(total, (accepted if total else expected).distribution(), datasets)


def indication_diameter(deck: VolumeDeck, indication: Indication) -> Distribution:
    scan = deck.flaws.ultrasonic
    if indication.ksr and scan:
        sizes = ultrasonic.true_sizes(Constant(indication.ksr), distribution_of(scan.conversion))
        return sizes.distribution()
    return distribution_of(indication.diameter or 0.0)


def radial_factors(deck: VolumeDeck, voxels: Voxels) -> Floats:
    """The factor on each voxel's density of flaws.

    With `outer_diameter`, its mean over that circle is 1.
    """
    section = deck.flaws.radial
    if not section:
        return np.ones(len(voxels))
    knots, values = np.array(section.points()).T
    factors = np.interp(cylindrical(deck, voxels.centre)[0], knots, values)
    if section.outer_diameter:
        equal_areas = section.outer_diameter / 2 * np.sqrt((np.arange(100_000) + 0.5) / 100_000)
        factors /= np.interp(equal_areas, knots, values).mean() or 1
    return factors
