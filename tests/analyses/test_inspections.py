"""Where and when inspections look, against closed forms and plain simulations."""

import math

import numpy as np
import pytest
from scipy import stats

import ring_inspections
import titanium as ti
from probfm.compute.escapes import escapes
from probfm.fracture.model import EMBEDDED
from probfm.fracture.trace import crack_at
from probfm.fracture.vector.result_columns import DEPTH
from support import DISK, ROOT, SECTOR, SLOT, analysis_of, assert_agrees, refusal, run, sampler_of
from titanium import BULK, TITANIUM

COARSE = BULK[1]
SAMPLES = "sampling={samples: 3e4}"
TABLES = ROOT / "testcases" / "tables"
AREAS, COUNTS = np.loadtxt(TABLES / "ac33-70-3-exceedance.csv", delimiter=",", skiprows=2).T
POD = np.loadtxt(TABLES / "ac33-14-1-ut-pod.csv", delimiter=",", skiprows=2).T
EARLY, MODULE, PIECE_PART = (5000, 2500), (13000, 3000), (19000, 7000)


def normal(visits):
    return "{{distribution: normal, mean: {}, std: {}}}".format(*visits)


class Plain:
    """Circular cracks in the ring, drawn one by one from those that burst it if nobody looks."""

    def __init__(self, count=60_000):
        self.random = np.random.default_rng(1)
        self.radius = ti.radii(self.random.random(count))
        self.stress = ti.hoop(self.radius)
        fatal = ti.area(ti.grown(ti.critical(self.stress), self.stress, -20000))
        larger = ti.log_log(fatal, AREAS, COUNTS)
        area = ti.log_log(larger * self.random.random(count), COUNTS[::-1], AREAS[::-1])
        self.a = np.sqrt(area * ti.SQUARE_MIL / math.pi)
        self.life, self.weights = ti.life(self.a, self.stress), larger * ti.MILLION_POUNDS

    def visits(self, mean, std):
        intervals = stats.truncnorm(-mean / std, np.inf, mean, std)
        return intervals.ppf(self.random.random((len(self.a), 10))).cumsum(axis=1)

    def found(self, time):
        pod = np.interp(ti.area(ti.grown(self.a, self.stress, time)), *POD, left=0)
        return (time < self.life) & (self.random.random(len(self.a)) < pod)

    def check(self, found, entry, *settings):
        failed = self.weights * ~found
        inspection = f"inspections=[{{pod: ut_3fbh, {entry}}}]"
        summary = run(TITANIUM, *BULK, SAMPLES, inspection, *settings).summary
        error = math.hypot(summary["std_error"], failed.std() / math.sqrt(len(failed)))
        assert summary["pof_uninspected"] - summary["pof"] > 10 * error
        assert_agrees(summary["pof"], error, failed.mean())


def test_one_inspection_at_a_random_time():
    plain = Plain()
    first = stats.truncnorm(-2, np.inf, *EARLY).rvs(len(plain.a), random_state=plain.random)
    plain.check(plain.found(first), f"shop_visits: {normal(EARLY)}, once: true")


@pytest.mark.parametrize("once", [True, False])
def test_piece_part_and_module_opportunities(once):
    plain, module, piece_part, soft_time = Plain(), (4000, 1000), (14000, 7000), 9000
    times = np.hstack([plain.visits(*module), plain.visits(*piece_part)[:, :5]])
    last, found = np.zeros(len(times)), np.zeros(len(times), dtype=bool)
    for column in times.argsort(axis=1).T:
        time = times[np.arange(len(times)), column]
        due = ((column >= 10) | (time - last >= soft_time)) & ((last == 0) | (not once))
        found |= due & plain.found(time)
        last = np.where(due, time, last)
    entry = f"shop_visits: {normal(module)}, piece_part: {normal(piece_part)}"
    plain.check(found, f"{entry}, soft_time: {soft_time}, once: {once}")


@pytest.mark.parametrize(
    ("where", "inner", "outer", "share"),
    [
        ("radius: [0.31 m, 0.35 m]", 0.31, 0.35, 1),
        ("regions: bore", 0.3, 0.33, 1),
        ("regions: [rest]", 0.33, 1, 1),
        ("regions: [bore, rest], axial: [-5 mm, 60 mm]", 0, 1, 0.6),
    ],
)
def test_a_part_of_the_ring(where, inner, outer, share):
    plain = Plain()
    covered = (inner < plain.radius) & (plain.radius < outer)
    covered &= plain.random.random(len(covered)) < share
    regions = "regions=[{name: bore, radius: [0.3 m, 0.33 m]}]"
    plain.check(covered & plain.found(10000), f"at: 10000, {where}", regions)


def in_plain_geometry(point, crack):
    """The nearest face of the ring's section, where a crack there is, and its two depths."""
    radius, axial = point
    gaps = {
        "inward": radius - ti.INNER,
        "outward": ti.OUTER - radius,
        "axial_minus": axial,
        "axial_plus": ti.THICKNESS - axial,
    }
    face = min(gaps, key=gaps.get)
    if crack.kind != EMBEDDED:
        radius = {"inward": ti.INNER, "outward": ti.OUTER}.get(face, radius)
        return face, radius, 0.0, 0.0
    side = min(gap for way, gap in gaps.items() if ("axial" in way) != ("axial" in face))
    return face, radius, gaps[face], min(gaps[face] - crack.a, side - crack.c)


@pytest.mark.parametrize(
    ("where", "rule"),
    [
        ("dead_zone: 2 mm", lambda face, radius, centre, tip: tip >= 2e-3),
        ("max_depth: 6 mm", lambda face, radius, centre, tip: centre <= 6e-3),
        ("facing: axial_plus", lambda face, radius, centre, tip: face == "axial_plus"),
        (
            "facing: [inward], surface_only: true",
            lambda face, radius, centre, tip: face == "inward" and centre == 0,
        ),
        ("radius: [0.2 m, 0.3 m]", lambda face, radius, centre, tip: radius <= 0.3001),
    ],
)
def test_each_crack_by_its_surface_and_depth_at_the_inspection(where, rule):
    sampler = sampler_of(TITANIUM, COARSE, f"inspections=[{{at: 9000, pod: 0.75, {where}}}]")
    batch = sampler.simulate(np.arange(0, 30_000, 15))
    corners = sampler.problem.layout.corner_points[batch.flaws.voxels].astype(float)
    u, v = batch.flaws.places[:2, :, None]
    points = (
        corners[:, 0] + u * (corners[:, 1] - corners[:, 0]) + v * (corners[:, 2] - corners[:, 0])
    )
    lives, expected = batch.failures.lives[:, 0], []
    rows = np.flatnonzero((lives > 9000) & (lives < np.inf))
    for row in rows:
        crack = crack_at(batch.paths.steps[row, : batch.paths.counts[row]], 9000.0)
        expected.append(rule(*in_plain_geometry(points[row, :2], crack)))
    wrong = batch.failures.escape_probabilities[rows, 0] != np.where(expected, 0.25, 1.0)
    assert 20 < sum(expected) < len(rows) - 20
    assert wrong.sum() <= 0.01 * sum(expected)  # depths are interpolated in voxels


def test_the_bore_of_a_solid_sector_faces_inward_and_cracks_open_onto_it():
    entry = "inspections=[{at: 1, pod: 1, facing: inward}]"
    sampler = sampler_of(SECTOR, "component.voxels={size: 30 mm, tolerance: 0.02}", entry)
    batch, layout = sampler.simulate(np.arange(5000)), sampler.problem.layout
    bore = layout.radius(layout.corner_points).min()
    radius, _, mouth, _, facing = batch.paths.places[:, :5].T
    at_bore = np.isclose(batch.grown.results.table[:, DEPTH], radius - bore, rtol=0.01)
    assert at_bore.sum() > 100 and (facing[at_bore] == 0).mean() > 0.97
    assert np.median(np.abs(mouth[at_bore] - bore)) < 1e-4


def test_paths_without_places_are_not_judged_by_place():
    paths = sampler_of(TITANIUM, *BULK).simulate(np.arange(10)).paths
    plan = sampler_of(TITANIUM, *BULK, "inspections.0.radius=[0 m, 1 m]").problem.inspections
    with pytest.raises(ValueError, match="places"):
        escapes(plan, paths)


def test_one_random_inspection_of_a_slot():
    def pof(entry):
        return run(SLOT, f"inspections=[{{{entry}, pod: fpi_directed}}]").summary

    cycles = analysis_of(SLOT).deck.cycles
    early, late = cycles // 4, 3 * cycles // 4
    either = pof(f"shop_visits: {{distribution: empirical, values: [{early}, {late}]}}, once: true")
    mean = (pof(f"at: {early}")["pof"] + pof(f"at: {late}")["pof"]) / 2
    assert_agrees(either["pof"], either["std_error"], mean, 0.001)


@pytest.mark.parametrize(
    ("deck", "entry", "setting", "message"),
    [
        (SLOT, "at: 9, pod: 1, regions: bore", None, "is for 'analysis: volume'"),
        (SLOT, "at: 9, pod: 1, dead_zone: 1 mm", None, "is for 'analysis: volume'"),
        (TITANIUM, "at: 9, pod: 1, regions: bore", None, "needs the deck's regions"),
        (TITANIUM, "at: 9, pod: 1, regions: bor", "regions=[{name: bore, radius: [0 m, 1 m]}]", "bore"),
        (TITANIUM, "at: 9, pod: 1, regions: []", None, "is empty"),
        (TITANIUM, "at: 9, pod: 1, dead_zone: 1 mm", BULK[0], "free_surface"),
        (TITANIUM, "at: 9, pod: 1, facing: inward", "fracture.simplified=true", "full crack model"),
        (TITANIUM, "at: 9, pod: fpi_directed, dead_zone: 1 mm", None, "sees none"),
        (TITANIUM, "at: 9, pod: 1, dead_zone: 2 mm, max_depth: 1 mm", None, "more than dead_zone"),
        (TITANIUM, "at: 9, pod: 1, once: true", None, "without shop_visits"),
        (TITANIUM, f"at: {normal(MODULE)}, pod: 1", None, "'once: true'"),
        (TITANIUM, "shop_visits: 900, piece_part: 1, pod: 1", None, "check the interval"),
    ],
)  # fmt: skip
def test_refusals(deck, entry, setting, message):
    assert message in refusal(deck, f"inspections=[{{{entry}}}]", *filter(None, [setting]))


def test_warnings_of_nothing_covered_and_of_a_mirrored_half():
    def warnings(deck, where):
        entry = f"inspections=[{{at: 9, pod: 1, {where}}}]"
        return " ".join(analysis_of(deck, COARSE, entry).notes.warnings)

    assert "covers no part" in warnings(TITANIUM, "radius: [1 mm, 2 mm]")
    assert "covers no part" in warnings(TITANIUM, "dead_zone: 60 mm")
    assert not warnings(TITANIUM, "dead_zone: 6 mm, facing: axial_plus")
    assert "mirrored" in warnings(DISK, "facing: axial_plus")
    assert "mirrored" not in warnings(DISK, "facing: [axial_plus, axial_minus]")


def test_no_pod_reaches_the_third_example_of_appendix_b():
    def left_by_a_perfect_pod(*settings):
        cracks = ring_inspections.sampled(ring_inspections.ring(*settings), 1 << 15)
        perfect = ring_inspections.perfect(ring_inspections.examples()[2])
        return ring_inspections.judged(cracks, [perfect]).remaining_shares[0]

    plain, error = Plain(), 0.005
    too_late = np.average(stats.norm(*PIECE_PART).sf(plain.life), weights=plain.weights)
    assert_agrees(left_by_a_perfect_pod(*BULK), error, too_late)
    assert left_by_a_perfect_pod(COARSE) - 4 * error > 1.25 / 1.85  # the most that rounding allows
