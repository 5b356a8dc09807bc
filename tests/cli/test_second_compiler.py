"""The process that compiles the largest kernel during the preparation."""

import os
import subprocess
import sys
from types import SimpleNamespace

import numba
import pytest

from probfm.cli import second_compiler
from probfm.cli.compiling import compiling_announced
from probfm.cli.second_compiler import SecondCompiler
from probfm.compute import precompile
from probfm.compute.ranks import Ranks
from probfm.fracture.vector import lives
from probfm.numerics import threads
from probfm.numerics.compiled.events import report_compile_elsewhere
from support import RING

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")

VOLUME = SimpleNamespace(analysis="volume")


@pytest.fixture
def children(monkeypatch, tmp_path):
    """Those that are started, on two cores with an empty cache."""
    started = []

    class Noted(subprocess.Popen):
        def __init__(self, *arguments, **options):
            super().__init__(*arguments, **options)
            started.append(self)

    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(subprocess, "Popen", Noted)
    monkeypatch.setattr(threads, "cores", lambda: 2)
    monkeypatch.setattr(precompile, "awaits_cache", lambda _kernel: True)
    return started


def test_it_compiles_the_kernel_that_a_run_needs(probfm):
    assert probfm("run", RING, "--set", "sampling.samples=1e4").exit_code == 0
    precompile.load()
    assert len(lives._grow.signatures) == 1 and not precompile.is_missing()


@pytest.mark.parametrize(
    ("launched", "workers", "analysis"),
    [(True, None, "volume"), (False, 1, "volume"), (False, None, "crack")],
)
def test_it_starts_only_where_it_helps(children, launched, workers, analysis):
    with threads.at_most(workers), SecondCompiler(Ranks(launched=launched)) as compiler:
        compiler.start(SimpleNamespace(analysis=analysis))
        compiler.finish()
    assert not children


def test_it_is_announced_once_and_ends_with_an_interrupt(children, capfd):
    with pytest.raises(KeyboardInterrupt), compiling_announced(), SecondCompiler(Ranks()) as own:
        own.start(VOLUME)
        report_compile_elsewhere()
        raise KeyboardInterrupt
    out, error = capfd.readouterr()
    assert children[0].returncode < 0
    assert not out and error.startswith("compiling") and error.count("\n") == 1


def test_it_gives_up_when_its_parent_is_gone(children, tmp_path):
    with SecondCompiler(Ranks()) as compiler:
        compiler.start(VOLUME)
        children[0].stdin.close()
        assert children[0].wait(120) == 1
    assert (tmp_path / "probfm").is_dir() and not list(tmp_path.rglob("*.nbc"))


def test_one_that_hangs_is_ended(children, monkeypatch):
    monkeypatch.setattr(second_compiler, "_PATIENCE", 0.0)
    with SecondCompiler(Ranks()) as compiler:
        compiler.start(VOLUME)
        compiler.finish()
        assert children[0].returncode < 0


def test_one_that_cannot_start_is_no_error(children, monkeypatch):
    monkeypatch.setattr(sys, "executable", os.devnull)
    with SecondCompiler(Ranks()) as compiler:
        compiler.start(VOLUME)
        compiler.finish()
    assert not children
