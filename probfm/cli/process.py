"""Settings of the whole process that shorten a run. The Python interface leaves them alone."""

import ctypes
import gc
import importlib.util
import os
import platform
import sys

# The numbers of two parameters of glibc's mallopt.
_TRIM_THRESHOLD = -1
_MMAP_THRESHOLD = -3
_UNUSED_PARTS_OF_NUMPY = ("f2py", "testing")


def tune() -> None:
    """Call this before numpy is imported."""
    # Start-up makes a million objects that all stay in use. Searching them for garbage, again
    # and again and then once more at exit, would take a quarter of a short run.
    gc.set_threshold(1_000_000)
    # The matrices are small, and the idle threads of BLAS would spin on the cores that ours need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def tune_for_arrays() -> None:
    """Call this before scipy is imported."""
    _keep_freed_memory()
    _defer_unused_numpy()


def _keep_freed_memory() -> None:
    """Stop glibc from handing each temporary array back to the system, which is slow.

    The thresholds are the highest that glibc would ever reach by itself.
    """
    if platform.libc_ver()[0] == "glibc":
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_MMAP_THRESHOLD, 32 << 20)
        mallopt(_TRIM_THRESHOLD, 64 << 20)


def _defer_unused_numpy() -> None:
    """Load some parts of numpy lazily, since scipy's copying of numpy's names would import them."""
    numpy = importlib.import_module("numpy")
    for part in _UNUSED_PARTS_OF_NUMPY:
        name = f"numpy.{part}"
        spec = None if name in sys.modules else importlib.util.find_spec(name)
        if spec and spec.loader:
            spec.loader = importlib.util.LazyLoader(spec.loader)
            sys.modules[name] = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(sys.modules[name])
            setattr(numpy, part, sys.modules[name])
