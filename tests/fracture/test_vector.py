"""The crack model in vector lanes, against the plain one at a fine tolerance."""

import numpy as np
import pytest

from cracks import settings, write_ring
from probfm.fracture import model as m
from probfm.fracture.history import Scatter, history, lives
from probfm.fracture.integrator import FINE
from probfm.fracture.model import MODELS, TRANSITIONS, Crack
from probfm.fracture.sites import Place
from probfm.fracture.spectrum import AT_HOTTER_END, AT_HOTTEST, AT_WORSE
from probfm.fracture.trace import crack_at
from probfm.fracture.vector import flaw_columns, result_columns
from probfm.fracture.vector.lives import grow_flaws
from probfm.fracture.vector.tips import is_proportional
from probfm.material.properties import Factors
from support import (
    COARSE,
    DISK,
    DUTY,
    EDGE,
    LAWS,
    RING,
    RING_SURFACES,
    ROOT,
    SECTOR,
    SLOT,
    TABULATED,
    TENSILE,
    analysis_of,
)

SCATTER = Scatter(Factors(0.9, 1.0, 0.95, 1.05, 1.1), 1.1)
# Later, cracks on a plateau reach the depth at which K is zero, where the rate jumps to nothing.
HORIZON = 1e7
FAST = "component.ring.speed=3300 rpm"
CASES = {
    **{law: [RING_SURFACES, f"material.growth={text}"] for law, text in LAWS.items()},
    **{model: [RING_SURFACES, f"fracture={{model: {model}}}"] for model in MODELS},
    **{
        name: [RING_SURFACES, f"fracture={{transition: {name}, surface_layer: 4 mm}}"]
        for name in TRANSITIONS
    },
    "fixed shape": [RING_SURFACES, "fracture.shape=fixed"],
    "no surfaces": [RING],
    "simplified": [DUTY, "fracture.simplified=true"],
    "thin": [RING, "fracture={model: irwin}", "component.ring.thickness=12 mm"],
    "narrow": [RING_SURFACES, "fracture.plate={thickness: 20 mm, width: 12 mm}"],
    "local Lr": [RING, FAST, "fracture={model: fad, lr: local, overspeed: 1.1}"],
    "transient": [DISK],
    "tabulated": [TABULATED],
    "duty": [DUTY],
    "bolt hole": [SECTOR],
}


def problem_of(deck, *more):
    volume = (COARSE, TENSILE) * ("analysis: volume" in deck.read_text())
    return analysis_of(deck, *volume, *more).problems[0]


def random_flaws(problem, count, horizon=HORIZON):
    random = np.random.default_rng(1)
    table = np.empty((count, flaw_columns.COUNT))
    table[:, flaw_columns.SITE] = random.integers(0, problem.first_site[-1], count)
    table[:, flaw_columns.U : flaw_columns.W + 1] = random.random((count, 3))
    table[:, flaw_columns.A] = random.lognormal(np.log(2e-4 if problem.kind else 1e-3), 0.7, count)
    table[:, flaw_columns.C] = table[:, flaw_columns.A] / random.uniform(0.25, 1.2, count)
    table[:, flaw_columns.HORIZON] = horizon
    table[:, flaw_columns.STRESS_FACTOR] = SCATTER.stress
    table[:, flaw_columns.TOUGHNESS_FACTOR :] = np.delete(SCATTER.material, 1)
    return table


def assert_same_lives(problem, model=None, count=1500):
    """A few may lie where life jumps, as when a crack just fails or just reaches a surface."""
    model = model or problem.model
    flaws = random_flaws(problem, count)
    found = grow_flaws(model, problem.kind, flaws).table
    cracks = np.column_stack(
        [np.full(count, problem.kind), flaws[:, [flaw_columns.A, flaw_columns.C]]]
    )
    fine = model._replace(rules=model.rules._replace(tolerance=FINE / 10))
    plain = lives(fine, cracks, flaws[:, : flaw_columns.W + 1], HORIZON, SCATTER)
    assert ((plain.cycles > 0) & (plain.cycles < np.inf)).sum() > count / 10
    same = np.isclose(found[:, result_columns.CYCLES], plain.cycles, rtol=1e-3, atol=0.1)
    assert (same & (found[:, result_columns.OUTCOME] == plain.outcome)).mean() >= 0.995


@pytest.mark.parametrize("case", CASES)
def test_lives_are_those_of_the_plain_model(case):
    assert_same_lives(problem_of(*CASES[case]))


@pytest.mark.parametrize("deck", [SLOT, EDGE, ROOT / "decks" / "slot.yaml"], ids=lambda d: d.stem)
def test_lives_in_a_slot_are_those_of_the_plain_model(deck):
    assert_same_lives(problem_of(deck))


@pytest.mark.parametrize("rule", [AT_HOTTEST, AT_WORSE, AT_HOTTER_END])
def test_a_rough_mission_with_holds_is_counted_alike(tmp_path, rule):
    random = np.random.default_rng(rule)
    levels = np.repeat(random.uniform(-200, 600, 14), random.integers(1, 3, 14))
    held = (np.diff(levels, prepend=0) == 0) | (np.diff(levels, append=0) == 0)
    wobble = random.normal(0, 60, len(levels)) * ~held
    temperatures = random.uniform(20, 400, len(levels)).round().tolist()
    fe = write_ring(
        tmp_path, (0, 5, 40), (0, 50), lambda x, _: levels + wobble * x / 20, temperatures
    )
    growth = (
        "material.growth={law: walker, gamma: 0.6, gamma_negative: 0.1, units: {rate: mm,"
        " stress_intensity: MPa*m^0.5}, table: [{temperature: 20 degC, C: 3e-8, m: 3},"
        " {temperature: 200 degC, C: 1e-8, m: 3}, {temperature: 400 degC, C: 4e-8, m: 2.7}]}"
    )
    problem = problem_of(RING_SURFACES, *settings(component={"fe": fe}), COARSE, growth)
    model = problem.model
    assert_same_lives(problem, model._replace(rules=model.rules._replace(growth_temperature=rule)))


def test_a_mission_of_one_field_is_counted_once_and_alike(tmp_path):
    """The stress changes its sign with depth, and so turns the mission upside down."""
    levels = np.array([0, 500, 100, 420, -350, 300, 50])
    fe = write_ring(tmp_path, (0, 10, 40), (0, 50), lambda x, _: levels * (1 - x / 20))
    walker = f"material.growth={LAWS['walker']}"
    problem = problem_of(RING_SURFACES, *settings(component={"fe": fe}), COARSE, walker)
    assert is_proportional(problem.model) and not is_proportional(problem_of(DISK).model)
    assert_same_lives(problem)


def test_a_users_geometry_factors_are_read_alike():
    problem = problem_of(RING_SURFACES, "fracture.simplified=true")
    factors = np.random.default_rng(1).uniform(0.6, 0.9, (3, 3, 3, 3)) * [[[1]], [[1]], [[0.3]]]
    tables = m.UserTables(
        (True, True, True), np.array([-2.0, 0, 1]), np.array([0, 0.5, 1]), factors
    )
    model = problem.model
    assert_same_lives(problem, model._replace(rules=model.rules._replace(user_tables=tables)))


@pytest.mark.parametrize("case", ["duty", "nasgro", "local Lr"])
def test_no_life_depends_on_the_other_lanes_or_on_the_horizon(case):
    problem = problem_of(*CASES[case])
    flaws = random_flaws(problem, 2000)
    order = np.random.default_rng(2).permutation(2000)[:1501]
    whole = grow_flaws(problem.model, problem.kind, flaws).table
    shuffled = grow_flaws(problem.model, problem.kind, flaws[order], traced=True).table
    assert np.array_equal(whole[order], shuffled)
    life = whole[:, result_columns.CYCLES]
    flaws[:, flaw_columns.HORIZON] = horizon = (
        np.quantile(life[(life > 0) & (life < np.inf)], 0.4) + 1
    )
    shorter = grow_flaws(problem.model, problem.kind, flaws).table[:, result_columns.CYCLES]
    assert np.array_equal(shorter, np.where(life <= horizon, life, np.inf))


def test_a_trace_follows_the_plain_path():
    problem = problem_of(RING_SURFACES)
    flaws = random_flaws(problem, 40)
    kinds = set()
    results = grow_flaws(problem.model, m.EMBEDDED, flaws, traced=True)
    fine = problem.model._replace(rules=problem.model.rules._replace(tolerance=FINE))
    for flaw, steps, count, result in zip(flaws, *results[1:], results.table, strict=True):
        crack = Crack(m.EMBEDDED, *flaw[4:6])
        place = Place(int(flaw[0]), *flaw[1:4])
        path = history(fine, crack, HORIZON, SCATTER, place)
        # The share is interpolated over whole steps, and errs high where these are long.
        assert -0.03 < result[result_columns.EXTRAPOLATED] - path.extrapolated < 0.1
        assert result[result_columns.ABOVE_YIELD] == path.above_yield
        for row in range(2, len(path.a) - 2, 5):
            if (
                path.kind[row - 2] == path.kind[row + 2]
                and path.cycles[row] < 0.97 * path.cycles[-1]
            ):
                found = crack_at(steps[:count], path.cycles[row])
                assert found == pytest.approx((path.kind[row], path.a[row], path.c[row]), rel=0.01)
                kinds.add(found.kind)
    assert len(kinds) > 1


def test_a_stress_that_is_no_number_stops_the_run():
    problem = problem_of(RING_SURFACES)
    flaws = random_flaws(problem, 20)
    flaws[7, flaw_columns.STRESS_FACTOR] = np.nan
    with pytest.raises(ArithmeticError):
        grow_flaws(problem.model, m.EMBEDDED, flaws)


def test_the_plain_models_closed_form_gives_its_integrators_lives():
    problem = problem_of(RING, "fracture.shape=fixed")
    model = problem.model._replace(rules=problem.model.rules._replace(tolerance=FINE))
    flaws = random_flaws(problem, 100)
    cracks = np.column_stack([np.full(100, m.EMBEDDED), flaws[:, [flaw_columns.A, flaw_columns.C]]])
    quick = lives(model, cracks, flaws[:, : flaw_columns.W + 1], HORIZON, SCATTER).cycles
    stepped = [  # a history needs the crack's path, and so the integrator
        history(
            model, Crack(m.EMBEDDED, *flaw[4:6]), HORIZON, SCATTER, Place(int(flaw[0]), *flaw[1:4])
        )
        for flaw in flaws
    ]
    stepped = np.array([np.inf if path.life is None else path.life for path in stepped])
    assert np.isfinite(quick).sum() > 50 and not np.array_equal(quick, stepped)
    assert quick == pytest.approx(stepped, rel=1e-4)
