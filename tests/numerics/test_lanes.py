import math

import numba
import numpy as np
import pytest

from probfm.numerics.compiled import lanes
from support import COARSE, RING_SURFACES, command, summary_of

FUNCTIONS = {
    "exp": (math.exp, np.linspace(-80, 80, 4096)),
    "log": (math.log, np.geomspace(1e-30, 1e30, 4096)),
    "cos": (math.cos, np.linspace(0, 0.45 * math.pi, 4096)),
    "sin": (math.sin, np.linspace(1e-9, 0.5 * math.pi, 4096)),
}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_elementary_functions_have_single_precision(name):
    function, x = FUNCTIONS[name]

    @numba.njit
    def apply(space):
        rows = lanes.in_lanes(space)
        for row in range(len(rows)):
            rows[row] = function(rows[row])

    space = lanes.lane_space(len(x) // lanes.WIDTH)
    space.flat = x
    exact = [function(float(own)) for own in space.flat]
    apply(space)
    assert space.ravel() == pytest.approx(exact, rel=1e-6)


def test_rows_and_groups_reach_their_lanes():
    @numba.njit
    def gather(values, starts, block, rows, groups):
        for lane in range(lanes.WIDTH):
            lanes.in_lanes(block)[lane] = lanes.run_of(values, starts[lane])
        lanes.transpose(lanes.in_lanes(block), lanes.in_lanes(rows), 0)
        lanes.set_places(starts, starts, lanes.spread(1.0), 3)
        lanes.in_groups(groups)[0] = lanes.groups_at(values, starts, -2)

    values = np.arange(1, 101, dtype=np.float32)
    starts = np.append(np.random.default_rng(1).integers(0, 80, lanes.WIDTH - 1), 95)
    block, rows, groups = (lanes.lane_space(n) for n in (lanes.WIDTH, lanes.WIDTH, lanes.GROUP))
    gather(values, starts.copy(), block, rows, groups)
    wanted = np.pad(values, (0, lanes.WIDTH))[starts + np.arange(lanes.WIDTH)[:, None]]
    assert np.array_equal(rows, wanted) and np.array_equal(groups, wanted[1 : 1 + lanes.GROUP])


def test_plain_python_gives_the_compiled_result(tmp_path):
    run = ("run", RING_SURFACES, "--json")
    coarse = ("--set", COARSE.replace("30 mm", "1 m").replace("0.02", "1"))
    ring = (
        "--set",
        "component={ring: {inner_radius: 100 mm, outer_radius: 150 mm, thickness: 50 mm,"
        " density: 7800 kg/m^3, poisson_ratio: 0.3, speed: 18000 rpm}}",
    )
    direct = ("--set", "sampling={method: direct, samples: 60, screen: false}")
    words = (*run, *ring, *coarse, *direct, "--set", "cycles=17000")
    compiled, plain = (
        summary_of(command(*words, cwd=tmp_path, env={"NUMBA_DISABLE_JIT": flag})) for flag in "01"
    )
    assert 5 < compiled["failures"] == plain["failures"] < 55
