"""The flaws that probfm infers from ultrasonic indications, against closed forms."""

import numpy as np
from scipy import stats

import probfm
from verification.plain.ring import THICKNESS, VOLUME
from verification.running import TESTCASES, summary_of
from verification.table import Comparison, Table, comparison_table

_DECK = TESTCASES / "ring-ultrasonic.yaml"
_SCAN = "flaws.ultrasonic"
_QUICK = {"component.voxels": {"size": "30 mm", "tolerance": 0.02}, "sampling.samples": 2e4}
# The values of the deck. Lengths are in mm.
_DENSITY, _DATABASE_POD, _ACCEPTANCE_POD, _LIMIT = 0.1, 0.5, 0.9, 2
_INDICATIONS = stats.lognorm(0.4, scale=1.5)
_CONVERSION = stats.gamma(3.74, scale=0.38)


def table() -> Table:
    before = VOLUME * _DENSITY / _DATABASE_POD
    after = before * (1 - _ACCEPTANCE_POD * _INDICATIONS.sf(_LIMIT))
    counts = [
        Comparison(
            case=f"flaws per component, {stage} the acceptance inspection",
            source="closed form",
            reference=exact,
            value=summary_of(_DECK, _QUICK | settings)["flaws_per_component"],
            tolerance=1e-4,
            style=".5f",
        )
        for stage, exact, settings in (
            ("before", before, {f"{_SCAN}.acceptance": None}),
            ("after", after, {}),
        )
    ]
    return comparison_table([*counts, _large_flaws(), _amanns_example()])


def _large_flaws() -> Comparison:
    result = probfm.run(_DECK, settings=_QUICK)
    diameters = 1e3 * result["flaws/diameter"]
    index = np.searchsorted(diameters, 5)
    return Comparison(
        case=f"indications per m³ whose true diameter exceeds {diameters[index]:.1f} mm",
        source="quadrature",
        reference=_DENSITY
        * _INDICATIONS.expect(lambda ksr: _CONVERSION.sf(diameters[index] / ksr)),
        value=result["flaws/observed"][index],
        tolerance=3e-3,
        style=".3e",
    )


def _amanns_example() -> Comparison:
    """In one cubic metre, every flaw passes the acceptance inspection and fails in the end."""
    scan = {
        "density": "0.1 /m^3",
        "ksr": "1.128 mm",
        "conversion": 1,
        "database_pod": 0.5,
        "acceptance": {"pod": 0.5, "limit": "11.28 mm"},
    }
    settings = {_SCAN: scan, "component.ring.thickness": f"{THICKNESS / VOLUME} m", "cycles": 1e9}
    return Comparison(
        case="expected number of failing flaws",
        source="Amann (2017), who calls it the POF",
        reference=0.2,
        value=summary_of(_DECK, _QUICK | settings)["expected_failing_flaws"],
        tolerance=1e-5,
        style=".4f",
        reference_style=".1f",
    )
