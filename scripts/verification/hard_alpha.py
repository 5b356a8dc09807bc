"""The inspection examples of AC 33.70-3, appendix B, which probfm does not reproduce."""

import math

import ring_inspections
from verification.running import summary_of
from verification.table import Comparison, Table, comparison_table

_EXAMPLES = {
    "B.2, first pass": "`ut_3fbh` at an early piece-part exposure",
    "B.2, second pass": "`ut_3fbh_half` at the same exposure",
    "B.3, piece part": "`ut_3fbh_half` at a late piece-part exposure",
    "B.3, module": "`ut_3fbh_half` at a module exposure",
    "B.3, soft time": "`ut_3fbh_half` at piece part, or at module after the soft time",
}


def examples() -> Table:
    """The circular sets no band, so only its rounding to two digits is allowed for."""
    cases = summary_of(ring_inspections.DECK)["study"]
    rows = [
        Comparison(
            case=example,
            source=inspection,
            reference=printed,
            value=case["pof"] / case["cycles"],
            tolerance=0.05 * 10 ** math.floor(math.log10(printed) + 1e-9) / printed,
            std_error=case["std_error"] / case["cycles"],
            style=".2e",
            reference_style=".1e",
            known_miss=True,
        )
        for (example, inspection), printed, case in zip(
            _EXAMPLES.items(), ring_inspections.PRINTED.tolist(), cases, strict=True
        )
    ]
    return comparison_table(rows, "example of AC 33.70-3", "inspection")


def causes() -> Table:
    rows = [
        [model, f"{risk.uninspected * 1e9:.2f}", *(f"{x:.2f}" for x in risk.remaining_shares)]
        for model, risk in ring_inspections.risks_by_model()
    ]
    return Table(["model", "uninspected", *_EXAMPLES], rows)
