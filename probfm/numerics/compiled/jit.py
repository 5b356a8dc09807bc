"""The one set of numba options, and a cache that cannot go stale.

Kernels run without numba's reference counting, which would otherwise cost an atomic operation
per array per call. They therefore cannot allocate: callers pass the arrays to be filled.
`NUMBA_DISABLE_JIT=1` runs everything as plain Python.
"""

import hashlib
import os
import pickle
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding as llvm
import numba
from numba.core.caching import CompileResultCacheImpl, FunctionCache, IndexDataCacheFile
from numba.core.registry import CPUDispatcher
from numba.core.runtime import rtsys

from probfm.deep_calls import with_room
from probfm.numerics.compiled.linking import EntryCompiler, LinkOnlyCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

NUMBA_VERSION: str = numba.__version__

_OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": False,  # or a kernel would take it from whichever caller is compiled first
    "_nrt": False,
    "no_cfunc_wrapper": True,
}
_DAMAGE = (OSError, EOFError, pickle.UnpicklingError)
_ROOT = Path(__file__).parents[3]  # the folder that holds the package
_IMPORT = re.compile(rb"\nfrom (probfm[\w.]*) import (\([^)]*\)|.*)")


def kernel(function: Function, inline: bool = False, fuse: bool = False) -> Function:
    """Compile a function for other kernels to call. Called from Python, it runs as Python."""
    options = {"no_cpython_wrapper": True, "pipeline_class": LinkOnlyCompiler, **_OPTIONS}
    if fuse:
        options["fastmath"] = {"contract"}
    compiled = numba.njit(forceinline=inline, **options)(function)
    if not numba.config.DISABLE_JIT:
        compiled.__class__ = _InnerKernel
    return cast(Function, compiled)


def hot_kernel(function: Function) -> Function:
    """A `kernel` that is always inlined. A call would copy every field of its arguments."""
    return kernel(function, inline=True)


def fused_kernel(function: Function) -> Function:
    """A `hot_kernel` that may multiply and add in one instruction, which rounds only once."""
    return kernel(function, inline=True, fuse=True)


class _InnerKernel(CPUDispatcher):  # type: ignore[misc]
    """Compiles sooner for having no entry from Python, where calling it would crash."""

    def __call__(self, *arguments: Any) -> Any:
        return self.py_func(*arguments)

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        # numba would compile once more for each constant that is passed, or that starts a loop.
        return super().get_call_template(tuple(map(numba.types.unliteral, arguments)), keywords)


def entry_kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep it on disk for later runs.

    numba checks only the function's own file for changes. The cache folder is therefore named
    after the source of every module that the function's module imports.
    """
    compiled = numba.njit(pipeline_class=EntryCompiler, **_OPTIONS)(function)
    folder = None if numba.config.DISABLE_JIT else _cache_folder(function.__module__)
    if folder:
        compiled.__class__ = _EntryKernel
        previous = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(folder)
        try:
            compiled._cache = _Cache(function)
        finally:
            numba.config.CACHE_DIR = previous
    return cast(Function, compiled)


def awaits_cache(entry: Any) -> bool:
    """Whether an `entry_kernel` is neither loaded nor on disk, and has a cache to be put into."""
    if not isinstance(entry, _EntryKernel) or entry.overloads:
        return False
    return not entry._cache.has_code_for(entry.targetctx.codegen())


class _EntryKernel(CPUDispatcher):  # type: ignore[misc]
    def _compilation_chain_init_hook(self) -> None:
        """numba would search every installed package for extensions, even to load a kernel."""

    def compile(self, signature: Any) -> Any:
        return with_room(super().compile, signature)


class _Loader(CompileResultCacheImpl):  # type: ignore[misc]
    def rebuild(self, context: Any, payload: Any) -> Any:
        """Leave the bitcode unread until another kernel links it.

        numba would spend most of the load on it, only to learn the name of the entry.
        """
        (name, kind, (machine_code, bitcode)), description, *rest = payload
        if b"NRT_" in machine_code:  # numba's runtime is compiled on every start, if it is needed
            rtsys.initialize(context)
        context.codegen()._engine._defined_symbols.add(description.llvm_cpython_wrapper_name)
        library = name, kind, (machine_code, llvm.parse_assembly("").as_bitcode())
        loaded = super().rebuild(context, (library, description, *rest))
        loaded.library._get_module_for_linking = partial(llvm.parse_bitcode, bitcode)
        return loaded


class _CheckedFiles(IndexDataCacheFile):  # type: ignore[misc]
    """Each file of code holds its key.

    Two processes that save at once can give one file name to code for different processors or
    arguments, and leave the index of one with the code of the other.
    """

    def save(self, key: Any, data: Any) -> None:
        super().save(key, (key, data))

    def load(self, key: Any) -> Any:
        saved_key, data = super().load(key) or (None, None)
        return data if saved_key == key else None


class _Cache(FunctionCache):  # type: ignore[misc]
    """numba's cache, made quicker to load from and harmless when damaged or full."""

    _impl_class = _Loader

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        self._cache_file.__class__ = _CheckedFiles

    def has_code_for(self, codegen: Any) -> bool:
        try:
            return any(key[1] == codegen.magic_tuple() for key in self._cache_file._load_index())
        except _DAMAGE:
            return False

    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba would first import its whole compiler, half a second that loading has no use for.
        try:
            return self._load_overload(signature, context)
        except _DAMAGE:
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, data)


@cache
def _cache_folder(module: str) -> Path | None:
    """A writable folder for this version of the module, or None to compile on every run."""
    digest = hashlib.sha256(NUMBA_VERSION.encode())
    for name in sorted(imported_modules(module)):
        digest.update(_source(name))
    try:
        folder = _cache_root() / "probfm" / digest.hexdigest()[:16]
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return None
    return folder if os.access(folder, os.W_OK) else None


def _cache_root() -> Path:
    chosen = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME")
    return Path(chosen) if chosen else Path.home() / ".cache"


def imported_modules(module: str) -> set[str]:
    """The module and all the probfm modules that it imports, directly or not."""
    found = set()
    pending = [module]
    while pending:
        name = pending.pop()
        if name not in found and _source(name):
            found.add(name)
            pending += _imports(name)
    return found


@cache
def _imports(module: str) -> list[str]:
    """All that the module imports from probfm, be it a module or a name in one."""
    found = []
    for parent, names in _IMPORT.findall(b"\n" + _source(module)):
        found += [parent, *(b"%b.%b" % (parent, name) for name in re.findall(rb"\w+", names))]
    return [name.decode() for name in found]


@cache
def _source(module: str) -> bytes:
    path = _ROOT.joinpath(*module.split(".")).with_suffix(".py")
    return path.read_bytes() if path.is_file() else b""
