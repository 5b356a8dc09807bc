"""`fracture.simplified` gives what release 0.1.0 gave for the shipped decks."""

import math

import pytest

from support import ROOT, assert_agrees, run

SIMPLIFIED = "fracture.simplified=true"


@pytest.mark.parametrize(
    ("deck", "pof", "std_error"),
    [
        ("decks/disk", 7.2396e-05, 1.7e-07),
        ("decks/disk-duty", 4.9915e-06, 2.4e-08),
        ("decks/disk-transient", 1.1447e-05, 2.4e-08),
        ("decks/disk-indication", 5.0584e-03, 1.6e-05),
        ("decks/rings", 7.6700e-05, 3.0e-07),
        ("testcases/titanium-ring", 2.6677e-05, 7.4e-08),
    ],
)
def test_the_released_pof(deck, pof, std_error):
    alone = ["study=null"] * deck.endswith("rings")
    summary = run(ROOT / f"{deck}.yaml", SIMPLIFIED, *alone, "sampling={samples: 1e5}").summary
    assert summary["std_error"] < 0.015 * pof
    assert_agrees(summary["pof"], math.hypot(summary["std_error"], std_error), pof)
    if "deterministic" in summary:
        assert summary["deterministic"]["life_cycles"] == pytest.approx(1866.44, rel=1e-4)


@pytest.mark.parametrize(
    ("deck", "life"),
    [("decks/crack", 16669.6), ("decks/retirement", 12984.5), ("testcases/tf33", 13783.6)],
)
def test_the_released_life(deck, life):
    summary = run(ROOT / f"{deck}.yaml", SIMPLIFIED).summary
    assert summary["life_cycles"] == pytest.approx(life, rel=2e-4)
