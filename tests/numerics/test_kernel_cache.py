"""Kernels that come back from the cache on disk."""

import numba
import pytest

from probfm.numerics.compiled import jit

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")


def halve(number):
    return number / 2


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(jit, "_cache_folder", lambda _module: tmp_path)
    return tmp_path


def test_a_loaded_kernel_serves_python_and_other_kernels():
    assert jit.entry_kernel(halve)(3.0) == 1.5
    loaded = jit.entry_kernel(halve)
    assert loaded(5.0) == 2.5 and loaded.stats.cache_hits
    assert numba.njit(lambda number: loaded(number) + 1)(7.0) == 4.5


def test_code_that_was_saved_for_other_arguments_is_not_used(folder):
    first = jit.entry_kernel(halve)
    assert (first(3.0), first(3)) == (1.5, 1.5)
    for_floats, for_wholes = sorted(folder.rglob("*.nbc"))
    for_floats.write_bytes(for_wholes.read_bytes())
    again = jit.entry_kernel(halve)
    assert again(3.0) == 1.5 and not again.stats.cache_hits


def test_a_kernel_awaits_the_cache_until_it_is_there_whole(folder):
    first = jit.entry_kernel(halve)
    assert jit.awaits_cache(first)
    first(3.0)
    assert not jit.awaits_cache(first) and not jit.awaits_cache(jit.entry_kernel(halve))
    next(folder.rglob("*.nbi")).write_bytes(b"")
    assert jit.awaits_cache(jit.entry_kernel(halve))


def test_a_kernel_without_a_cache_does_not_await_one(monkeypatch):
    monkeypatch.setattr(jit, "_cache_folder", lambda _module: None)
    assert not jit.awaits_cache(jit.entry_kernel(halve))
