"""Ask the processor to fetch part of an array before a kernel needs it."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload

_LINE = 64  # bytes


def prefetch(array: Any, row: int, lines: int) -> None:
    """Fetch some cache lines from the start of a row. The row need not exist."""


def _prefetch_code(
    _context: Any, array: Any, row: Any, line: Any
) -> tuple[Any, Callable[..., Any]]:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        view = context.make_array(array)(context, builder, arguments[0])
        start = builder.mul(builder.extract_value(view.strides, 0), arguments[1])
        address = cgutils.pointer_add(
            builder, view.data, builder.add(start, arguments[2]), cgutils.voidptr_t
        )
        word = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, word(0), word(3), word(1)])  # read, keep near, data
        return context.get_dummy_value()

    return types.void(array, types.int64, types.int64), generate


_prefetch_line = intrinsic(_prefetch_code)


def _compiled(array: Any, row: int, lines: int) -> None:
    for line in range(lines):
        _prefetch_line(array, row, line * _LINE)


overload(prefetch, jit_options={"forceinline": True, "_nrt": False}, strict=False)(
    lambda *_: _compiled
)
