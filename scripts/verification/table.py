"""A table of the manual, and the comparison of one of probfm's values with its reference."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

STANDARD_ERRORS = 4  # by which a sampled value may differ from its reference
KNOWN_MISS = "**missed**"
UNEXPECTED = "**FAILED**"


@dataclass(frozen=True)
class Table:
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]

    def markdown(self) -> str:
        lines = [self.headings, ["---"] * len(self.headings), *self.rows]
        return "\n".join(" ".join(f"| {' | '.join(cells)} |".split()) for cells in lines)


def number(value: float, style: str) -> str:
    """Format a number, with an exponent written as in 1.5e-9."""
    return f"{value:{style}}".replace("e-0", "e-").removesuffix(".")


def percent(share: float, decimals: int = 1) -> str:
    """A signed percentage. Zero has no sign, so that rounding errors cannot change the text."""
    rounded = round(100 * share, decimals)
    return f"{rounded:+.{decimals}f}%".replace("-", "−") if rounded else f"{0:.{decimals}f}%"


def verdict(allowed: str, is_within: bool, known_miss: bool = False) -> str:
    """The cell of the allowed difference. A known miss that no longer misses is unexpected too."""
    if is_within == known_miss:
        return f"{allowed}, {UNEXPECTED}"
    return f"{allowed}, {KNOWN_MISS}" if known_miss else allowed


@dataclass(frozen=True, kw_only=True)
class Comparison:
    case: str
    source: str  # of the reference
    reference: float
    value: float
    tolerance: float = 0.0  # as a share of the reference
    std_error: float = 0.0  # of the difference, if either value is sampled
    style: str = ",.0f"
    reference_style: str | None = None  # for a published value that has fewer digits
    known_miss: bool = False

    @property
    def difference(self) -> float:
        return self.value / self.reference - 1

    @property
    def allowed(self) -> float:
        return self.tolerance + STANDARD_ERRORS * self.std_error / abs(self.reference)

    def cells(self) -> list[str]:
        decimals = max(1, -math.floor(math.log10(100 * self.allowed) + 1e-9) + 1)
        allowed = f"{100 * self.allowed:.{decimals}f}"
        if not self.std_error:
            allowed = allowed.rstrip("0").rstrip(".")
        return [
            self.case,
            self.source,
            number(self.reference, self.reference_style or self.style),
            number(self.value, self.style),
            percent(self.difference, decimals),
            verdict(f"{allowed}%", abs(self.difference) <= self.allowed, self.known_miss),
        ]


def worst(comparisons: Iterable[Comparison]) -> Comparison:
    """The one that uses most of its allowed difference. `{count}` in its case becomes how many."""
    everyone = list(comparisons)
    chosen = max(everyone, key=_share_of_allowed)
    return replace(chosen, case=chosen.case.format(count=len(everyone)))


def _share_of_allowed(comparison: Comparison) -> float:
    share = abs(comparison.difference) / comparison.allowed
    return math.inf if math.isnan(share) else share


def comparison_table(
    comparisons: Iterable[Comparison], case: str = "case", source: str = "reference from"
) -> Table:
    headings = (case, source, "reference", "probfm", "difference", "allowed")
    return Table(headings, [comparison.cells() for comparison in comparisons])
