"""Whole lives through every transition, against a plain integration that shares no code."""

import math

import numpy as np
import pytest
import rainflow
from scipy.integrate import solve_ivp

import reference
from cracks import crack_run, mission, plate
from reference import DEEPEST, SIDE
from support import CRACK, refusal, values

CYCLE = {"min_stress": "0 MPa", "max_stress": "200 MPa"}


def lone(a, c):
    """K per unit stress at the a and c tips in an infinite body."""
    base = math.sqrt(math.pi * a) / reference.elliptic_integral(a, c)
    return np.array(
        [base * reference.embedded_factor(a, c, math.inf, phi) for phi in (DEEPEST, SIDE)]
    )


def pull(a, c, distance):
    """The factors of a surface across the a axis, at the a and c tips."""
    near, far = (
        [reference.embedded_factor(a, c, d, phi) for phi in (DEEPEST, SIDE)]
        for d in (distance, math.inf)
    )
    return np.divide(near, far)


class PlainCrack:
    """In metres and MPa, under a uniform stress, with the default closure and toughness factor."""

    def __init__(self, depth, thickness, side, width, history):
        self.depth, self.thickness, self.side, self.width = depth, thickness, side, width
        top = int(np.argmax(history))
        closed = [*history[top:], *history[: top + 1], history[top]]
        self.cycles = [
            (span, mean + span / 2, n)
            for span, mean, n, *_ in rainflow.extract_cycles(closed)
            if span
        ]

    def unit_k(self, kind, a, c):
        t, w = self.thickness, self.width
        base = math.sqrt(math.pi * a) / reference.elliptic_integral(a, c)
        if kind in ("embedded", "surface"):
            through = (2 if kind == "embedded" else 1) * a / t
            sides = np.maximum(pull(c, a, self.side)[::-1], reference.secant(c, self.side, through))
            sides[1] = sides.max()
            if kind == "embedded":
                return lone(a, c) * pull(a, c, self.depth) * sides
            return (
                base * sides * [reference.surface_factor(a, c, t, phi) for phi in (DEEPEST, SIDE)]
            )
        if kind == "corner":
            turned = math.sqrt(math.pi * c) / reference.elliptic_integral(a, c)
            return np.maximum(
                [base * reference.corner_factors(a, c, t, w, phi)[0] for phi in (DEEPEST, SIDE)],
                [turned * reference.corner_factors(c, a, w, t, phi)[0] for phi in (SIDE, DEEPEST)],
            )
        if kind == "centre":
            return np.array([0, math.sqrt(math.pi * c / math.cos(math.pi * c / (2 * self.side)))])
        length, ligament = (c, w) if kind == "side edge" else (a, t)
        angle = math.pi / 2 * min(length / ligament, 0.95)
        fit = 0.752 + 2.02 * length / ligament + 0.37 * (1 - math.sin(angle)) ** 3
        k = math.sqrt(math.pi * length * math.tan(angle) / angle) * fit / math.cos(angle)
        return np.array([0, k] if kind == "side edge" else [k, 0])

    def transitions(self, kind, a, c):
        """For each way out, a measure that turns negative, and the crack that follows."""
        t, w = 0.9 * self.thickness, 0.9 * self.width
        return {
            "embedded": [
                (0.9 * self.depth - a, ("surface", 2 * a, c)),
                (0.9 * self.side - c, ("corner", a + 0.9 * self.depth, 2 * c)),
            ],
            "surface": [(t - a, ("centre", a, c)), (0.9 * self.side - c, ("corner", a, 2 * c))],
            "corner": [(t - a, ("side edge", a, c)), (w - c, ("front edge", a, c))],
            "centre": [(0.9 * self.side - c, ("side edge", a, 2 * c))],
        }.get(kind, [])

    def life(self, kind, a, c):
        cycles, kinds, peak = 0.0, [], max(top for _, top, _ in self.cycles)
        while True:
            kinds.append(kind)
            at_surface = np.array([kind == "corner", kind in ("corner", "surface")])

            def rates(_, axes, kind=kind, at_surface=at_surface):
                total = 0
                for span, top, count in self.cycles:
                    r = max(1 - span / top, 0)
                    closure = np.where(at_surface, 0.9 + 0.2 * r**2 - 0.1 * r**4, 1)
                    total += (
                        count * 1e-11 * (closure * span * self.unit_k(kind, *np.abs(axes))) ** 3
                    )
                return total

            def margins(axes, kind=kind, at_surface=at_surface):
                used = (
                    peak * self.unit_k(kind, *np.abs(axes)) / np.where(at_surface, 88, 80)
                ).max()
                return [1 - used, *(left for left, _ in self.transitions(kind, *np.abs(axes)))]

            def event(_, axes, margins=margins):
                return min(margins(axes))

            event.terminal = True
            due = [left < 1e-9 for left in margins(np.array([a, c]))]
            if not any(due):
                path = solve_ivp(rates, (cycles, 1e9), [a, c], events=event, rtol=1e-9, atol=1e-14)
                cycles, (a, c) = path.t[-1], path.y[:, -1]
                due = [left < 1e-9 for left in margins(np.array([a, c]))]
            if not any(due[1:]):
                return cycles, kinds
            kind, a, c = self.transitions(kind, a, c)[due[1:].index(True)][1]


@pytest.mark.parametrize(
    ("aspect", "section", "kinds"),
    [
        (1, (2, 60, 8, 200), ["embedded", "surface", "corner"]),
        (0.2, (3, 60, 3.2, 200), ["embedded", "corner"]),
        (0.5, (1.5, 6, 60, 200), ["embedded", "surface", "centre"]),
        (0.5, (1.5, 5, 10, 300), ["embedded", "surface", "centre", "side edge"]),
        (1, (1, 6, 2, 200), ["embedded", "surface", "corner", "side edge"]),
        (1, (1, 200, 2, 7), ["embedded", "surface", "corner", "front edge"]),
    ],
    ids=lambda value: "-".join(value) if isinstance(value, list) else "",
)
def test_each_chain_of_transitions(aspect, section, kinds):
    history = [0, 120, 40, 100, -20, 60]
    if len(kinds) < 4:
        history = [2.5 * stress for stress in history]
    depth, thickness, side, width = section
    crack = {"type": "embedded", "a": "0.5 mm", "aspect_ratio": aspect}
    crack |= {"depth": f"{depth} mm", "edge_distance": f"{side} mm"}
    found = crack_run(
        crack, {"mission": mission(history)}, fracture={"plate": plate(thickness, width)}
    )
    cycles, passed = PlainCrack(*np.divide(section, 1000), history).life(
        "embedded", 5e-4, 5e-4 / aspect
    )
    assert passed == kinds
    assert found.summary["life_cycles"] == pytest.approx(cycles, rel=0.002)
    assert found.summary["final_type"] == ("corner" if kinds[-1] == "corner" else "through")


def test_a_through_crack_in_a_wide_plate_has_the_closed_form():
    result = crack_run({"type": "through", "a": "3 mm"}, CYCLE)
    critical = (80 / 200) ** 2 / math.pi
    exact = 2 * (0.003**-0.5 - critical**-0.5) / (1e-11 * (200 * math.pi**0.5) ** 3)
    assert result.summary["life_cycles"] == pytest.approx(exact, rel=1e-5)
    assert (result.summary["initial_a_m"], result.summary["final_a_m"]) == pytest.approx(
        (0.003, critical)
    )
    assert values(result, "history/through").all()


def test_a_corner_crack_is_sized_by_its_own_area():
    summary = crack_run({"type": "corner", "area": "2 mm^2", "aspect_ratio": 0.5}, CYCLE).summary
    assert math.pi / 4 * summary["initial_a_m"] * summary["initial_c_m"] == pytest.approx(2e-6)


def test_a_users_table_replaces_the_corner_crack():
    rows = [{"aspect_ratio": 1, "y_a": 0.8, "y_c": 0.8}]
    fracture = {
        "solutions": {"corner": rows},
        "surface_closure": False,
        "surface_toughness_factor": 1,
    }
    crack = {"type": "corner", "a": "1 mm", "aspect_ratio": 1}
    summary, k = crack_run(crack, CYCLE, fracture=fracture).summary, 160 * math.pi**0.5
    assert summary["life_cycles"] == pytest.approx(
        2 * (1e-3**-0.5 - k / 80) / (1e-11 * k**3), rel=1e-5
    )
    assert summary["extrapolated_share"] == 0


def test_the_share_of_a_life_outside_the_fitted_range():
    """An embedded crack is outside it from 80% of its depth until it opens."""
    crack = {"type": "embedded", "a": "1 mm", "aspect_ratio": 1, "depth": "1.3 mm"}
    result = crack_run(crack, CYCLE | {"max_stress": "900 MPa"})
    cycles, a, is_open = (values(result, f"history/{name}") for name in ("cycles", "a", "surface"))
    inside = np.interp(0.8 * 1.3e-3, a[is_open == 0], cycles[is_open == 0])
    share = (result.summary["transition_cycles"] - inside) / cycles[-1]
    assert result.summary["extrapolated_share"] == pytest.approx(share, rel=0.02)
    slender = crack_run({"type": "surface", "a": "1 mm", "aspect_ratio": 0.05}, CYCLE)
    assert any("outside the range" in line for line in slender.notes.warnings)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("crack={type: through, area: 1 mm^2}", "give half its length"),
        ("crack={type: through, a: 1 mm, aspect_ratio: 0.5}", "no meaning for a through crack"),
        ("crack={type: corner, a: 1 mm}", "aspect_ratio: is missing"),
        ("crack={type: corner, a: 1 mm, aspect_ratio: 1, depth: 2 mm}", "places an embedded"),
        ("crack.edge_distance=9 mm", "needs the crack's depth too"),
        ("load={max_stress: 1 MPa}", "min_stress: is missing"),
        ("load.mission=[{point: 1, stress: 0 MPa}, {point: 2, stress: 9 MPa}]", "cannot go with"),
        ("load={mission: [{point: 1, stress: 9 MPa}]}", "the stress never changes"),
        (
            "load={mission: [{point: 1, stress: 0 MPa}, {point: 1, depth: 1 mm, stress: 0 MPa},"
            " {point: 2, stress: 9 MPa}, {point: 2, depth: 1 mm, stress: 5 MPa}]}",
            "depth",
        ),
        ("fracture.shakedown=true", "shakedown needs rows"),
    ],
)
def test_a_crack_that_cannot_be_placed_or_loaded_is_refused(setting, message):
    assert message in refusal(CRACK, setting)
