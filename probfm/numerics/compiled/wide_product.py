"""The 128-bit product of two 64-bit words, which numba lacks."""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, overload

Word = np.uint64


def wide_product(a: Word, b: Word) -> tuple[Word, Word]:
    """The high and the low 64 bits of a product."""
    high, low = divmod(int(a) * int(b), 1 << 64)
    return Word(high), Word(low)


def _wide_product_code(_context: Any, a: Any, b: Any) -> tuple[Any, Callable[..., Any]]:
    def generate(context: Any, builder: Any, signature: Any, words: Any) -> Any:
        wide = ir.IntType(128)
        narrow = ir.IntType(64)
        product = builder.mul(builder.zext(words[0], wide), builder.zext(words[1], wide))
        halves = [builder.trunc(p, narrow) for p in (builder.lshr(product, wide(64)), product)]
        return context.make_tuple(builder, signature.return_type, halves)

    return types.UniTuple(types.uint64, 2)(types.uint64, types.uint64), generate


_compiled_wide_product = intrinsic(_wide_product_code)
overload(wide_product)(lambda a, b: lambda a, b: _compiled_wide_product(a, b))
