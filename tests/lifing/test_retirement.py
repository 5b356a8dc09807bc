import math

import numpy as np
import pytest
from scipy import integrate, special, stats

from probfm.fracture.geometry.hole import bowie
from probfm.inspection.default_curves import DEFAULT_PODS
from support import ROOT, assert_agrees, refusal, run, values

TF33 = ROOT / "testcases" / "tf33.yaml"
DECK = ROOT / "decks" / "retirement.yaml"
INITIATION = stats.lognorm(0.3, scale=20000 / 2)  # in hours


@pytest.mark.parametrize("cracks", [1, 2])
@pytest.mark.parametrize("biaxiality", [0, 1])
def test_a_long_crack_at_a_hole_acts_as_one_with_the_hole_in_its_length(cracks, biaxiality):
    for x in (5, 20, 1e6):
        assert bowie(x, biaxiality, cracks) == pytest.approx(
            ((cracks * x + 2) / (2 * x)) ** 0.5, rel=0.05
        )


def test_tf33_is_within_a_quarter_of_both_lives_and_labelled():
    result = run(TF33)
    assert [row["life_cycles"] for row in result.summary["compared"]] == [15090, 13860]
    assert all(0.75 < row["ratio"] < 1.25 for row in result.summary["compared"])
    assert result.summary["final_a_m"] == pytest.approx(0.335 * 0.0254, rel=0.01)
    assert "assumed" in result.notes.assumptions[0]


def plain_life(blocks):
    """Cycle by cycle, in inches and ksi, with the report's equations 1 and 2."""
    a, q = 0.35 * 0.052, special.ellipe(1 - 0.7**2) ** 2
    for cycle, (low, high, biaxiality) in enumerate(blocks):
        through = a / 0.35 >= 0.75 * 0.75
        k = math.sqrt(math.pi * a / (1 if through else q)) * bowie(a / 0.3, biaxiality, 1)
        if k * high >= 110:
            return cycle
        a += 1.537e-10 * (k * (high - low)) ** 2.937 / (1 - low / high) ** 0.5
    raise AssertionError("the crack never failed")


@pytest.mark.parametrize("repeat", [False, True])
def test_blocks_agree_with_a_count_cycle_by_cycle(repeat):
    first, second = (30, 95, 0.5), (5, 80, 0.9)
    counts = (3, 7) if repeat else (3000, 1)
    loads = ", ".join(
        f"{{min_stress: {low} ksi, max_stress: {high} ksi, biaxiality: {share}, cycles: {n}}}"
        for (low, high, share), n in zip((first, second), counts, strict=True)
    )
    hole = "hole={radius: 0.3 in, thickness: 0.75 in}"
    found = run(TF33, "study=null", hole, f"loads=[{loads}]", f"repeat={repeat}").summary
    blocks = ([first] * 3 + [second] * 7) * 9999 if repeat else [first] * 3000 + [second] * 99999
    assert found["life_cycles"] == pytest.approx(plain_life(blocks), rel=1e-3)
    assert found["final_type"] == "through"


def test_the_interval_and_the_chances():
    found = run(DECK, "fleet=null", "inspection={detectable_length: 2 mm, share: 0.3}").summary
    life = run(DECK, "fleet=null", "crack.length=2 mm").summary["life_cycles"]
    assert (found["interval_cycles"], found["chances"]) == (pytest.approx(0.3 * life), 3)


def policy(result, name):
    return next(row for row in result.summary["policies"] if row["name"] == name)


@pytest.mark.parametrize("share", [0.8, 1.6])
def test_perfect_inspection_has_its_closed_form(share):
    """A crack bursts only if it starts at least its own life before the next inspection."""
    life = run(DECK, "fleet=null").summary["life_cycles"] / 5
    settings = [
        "fleet.pod=1",
        "material.growth.scatter=1",
        "fleet.costs=null",
        f"fleet.retire_at={4 * share * life} h",
    ]
    found = policy(run(DECK, *settings, f"inspection={{interval: {5 * share * life}}}"), "fixed")
    starts, exposed = share * life * np.arange(4), max(share - 1, 0) * life
    bursts = (INITIATION.cdf(starts + exposed) - INITIATION.cdf(starts)).sum()
    flown = sum(
        integrate.quad(
            lambda t, s=s: INITIATION.sf(max(t - life, s)), s, s + share * life, points=[s + life]
        )[0]
        for s in starts
    )
    assert found["failures"] / found["parts_replaced"] == pytest.approx(bursts, rel=0.01, abs=1e-15)
    assert found["parts_replaced"] == pytest.approx(200 * 20000 / flown, rel=1e-3)


def test_the_fleet_matches_parts_drawn_one_by_one():
    scatter = "material.toughness.scatter={distribution: lognormal, sigma: 0.1}"
    settings = [
        "fleet.dependence=0.5",
        "fleet.pod=fpi_full_field",
        "fleet.costs=null",
        "fleet.retire_at=11000 h",
    ]
    found = policy(run(DECK, scatter, *settings, "inspection={interval: 10000}"), "fixed")
    path = run(DECK, "fleet=null", "material.toughness.value=200 MPa*m^0.5")
    cycles, c, k = (values(path, f"history/{name}") for name in ("cycles", "c", "k_a"))

    random, count = np.random.default_rng(4), 400_000
    z = random.multivariate_normal([0, 0], [[1, -0.5], [-0.5, 1]], count).T
    start, speed = 10000 * np.exp(0.3 * z[0]), 5 * np.exp(0.23 * z[1])
    burst = start + np.interp(100e6 * random.lognormal(0, 0.1, count), k, cycles) / speed
    end, inspections = np.minimum(burst, 11000), np.zeros(count)
    for time in range(2000, 11000, 2000):
        inspections += end > time
        length = 2 * np.interp((time - start) * speed, cycles, c, left=0)
        end[(end > time) & (random.random(count) < DEFAULT_PODS["fpi_full_field"].at(length))] = (
            time
        )
    drawn = {"failures": end == burst, "inspections": inspections, "cracks_found": end % 2000 == 0}
    for name, each in drawn.items():
        assert_agrees(each.mean(), stats.sem(each), found[name] / found["parts_replaced"])
    assert_agrees(end.mean(), stats.sem(end), found["mean_service_hours"])


def test_risk_set_intervals_shorten_and_hold_the_limit_while_they_pay():
    result = run(DECK)
    found = policy(result, "risk")
    ends = [*found["inspection_hours"], found["retirement_hours"]]
    assert len(ends) > 5
    lengths = np.diff(ends, prepend=0)
    assert (lengths[2:] < lengths[:-2]).all()  # missed cracks make them alternate as they shorten
    perfect = policy(run(DECK, "fleet.pod=1", "fleet.retire_at=12000 h"), "risk")[
        "inspection_hours"
    ]
    assert len(perfect) > 3
    assert (np.diff(perfect, 2, prepend=0) < 0).all()
    assert 0.99e-7 < values(result, "policies/risk/risk").max() <= 1e-7
    assert not policy(result, "fixed")["holds_limit"]
    assert found["life_used"] > 2 * policy(result, "safe_life")["life_used"]
    cost = np.array(values(result, "policies/risk/cost"))
    assert found["ended_by"] == "cost"
    assert cost[len(ends) - 2] > cost[len(ends) - 1] < cost[len(ends)]
    spent = 60000 * found["parts_replaced"] + 5000 * found["inspections"] + 2e7 * found["failures"]
    assert found["cost"] == pytest.approx(spent)
    assert policy(run(DECK, "fleet.costs.inspection=5e4"), "risk")["retirement_hours"] < ends[-1]


def test_an_inspection_that_finds_nothing_extends_nothing():
    assert policy(run(DECK, "fleet.pod=0"), "risk")["inspection_hours"] == []


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("fleet.initiation=5000", "smooth distribution"),
        ("crack.length=-1 mm", "more than zero"),
        ("crack.length=100 mm", "grows and then fails"),
        ("repeat=true", "only the last block"),
        ("hole.radius=null", "must be given unless"),
    ],
)
def test_impossible_input(setting, message):
    assert message in refusal(DECK, setting)
