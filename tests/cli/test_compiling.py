"""The line that says that kernels are being compiled. Tiny kernels stand for the real ones."""

import json

import pytest

from support import CRACK, RING, command

LINE = "compiling kernels"
PROGRAM = """
import numba
from probfm.cli import guard
from probfm.cli.app import main

@numba.njit(cache=True)
def twice(value):
    return 2 * value

def ending_early(work, *arguments):
    def instead(engine, _signals):
        print('{"sum": %s}' % (twice(1) + twice(1.5)))
        return 0
    return guarded(instead, *arguments)

serve = guard.Engine.serve
guard.Engine.serve = lambda engine: (numba.njit(lambda: 1)(), serve(engine))[1]
guarded, guard.guarded = guard.guarded, ending_early
main()
"""


def said(folder, *arguments, ranks=None):
    program = folder / "tiny.py"
    if not program.exists():
        program.write_text(PROGRAM)
    done = command(*arguments, cwd=folder, ranks=ranks, program=[program])
    assert json.loads(done.stdout) == {"sum": 5}
    return done.stderr.splitlines()


@pytest.mark.parametrize("arguments", [("check", RING), ("replay", RING, 1), ("calibrate",)])
def test_each_command_says_it_once(tmp_path, arguments):
    (line,) = said(tmp_path, *arguments)
    assert line.startswith(LINE)


def test_only_the_first_rank_says_it_and_only_the_first_time(tmp_path):
    (line,) = said(tmp_path, "run", RING, ranks=2)
    assert line.startswith(LINE) and said(tmp_path, "run", RING) == []


def test_a_real_run_from_the_cache_does_not_say_it(probfm, tmp_path):
    assert probfm("run", CRACK).exit_code == 0  # fills the cache, if need be
    done = command("run", CRACK, cwd=tmp_path)
    assert done.returncode == 0 and LINE not in done.stderr
