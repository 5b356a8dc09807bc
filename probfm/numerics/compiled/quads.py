"""Four double-precision numbers that one instruction works on at once.

They hold the four tips of one crack, or four stress fields at one node. In a kernel a quad is a
vector register. Run as plain Python it is an array of four.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from probfm.numerics.arrays import Floats, Singles

Quad = Floats

_VECTOR = ir.VectorType(ir.DoubleType(), 4)
_LANE = ir.IntType(32)
_PLACE = (types.Array, types.int64)


class _QuadType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__("Quad")


_QUAD = _QuadType()


@register_model(_QuadType)
class _QuadModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def load(values: Floats | Singles, start: int) -> Quad:
    """Four neighbours of a contiguous array, counted as if it were flat."""
    return values.ravel()[start : start + 4].astype(np.float64)


def store(values: Floats, start: int, quad: Quad) -> None:
    values.ravel()[start : start + 4] = quad


def quad_of(a: float, b: float, c: float, d: float) -> Quad:
    return np.array([a, b, c, d])


def lanes(quad: Quad) -> tuple[float, float, float, float]:
    return quad[0], quad[1], quad[2], quad[3]


def larger(one: Quad, other: Quad) -> Quad:
    return np.maximum(one, other)


def _pointer(context: Any, builder: Any, kind: Any, array: Any, start: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    element = context.get_data_type(kind.dtype)
    return builder.bitcast(builder.gep(data, [start]), ir.VectorType(element, 4).as_pointer())


def _vector(builder: Any, numbers: Any) -> Any:
    vector = ir.Constant(_VECTOR, ir.Undefined)
    for lane, number in enumerate(numbers):
        vector = builder.insert_element(vector, number, _LANE(lane))
    return vector


def _compile(function: Any, typer: Callable[..., Any], *kinds: Any) -> Callable[[Any], Any]:
    """Register the type of a function's result, and return the decorator for its code."""
    type_callable(function)(lambda _context: typer)
    return lower_builtin(function, *kinds)


@_compile(load, lambda values, _start: _QUAD if values.layout == "C" else None, *_PLACE)
def _load(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    loaded = builder.load(_pointer(context, builder, signature.args[0], *arguments), align=4)
    return loaded if loaded.type == _VECTOR else builder.fpext(loaded, _VECTOR)


@_compile(store, lambda _values, _start, _quad: types.none, *_PLACE, _QuadType)
def _store(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    pointer = _pointer(context, builder, signature.args[0], *arguments[:2])
    builder.store(arguments[2], pointer, align=8)
    return context.get_dummy_value()


@_compile(quad_of, lambda _a, _b, _c, _d: _QUAD, *[types.float64] * 4)
def _quad_of(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
    return _vector(builder, arguments)


@_compile(lanes, lambda _quad: types.UniTuple(types.float64, 4), _QuadType)
def _lanes(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
    numbers = [builder.extract_element(arguments[0], _LANE(lane)) for lane in range(4)]
    return cgutils.pack_array(builder, numbers)


def _binary(function: Any, emit: Callable[[Any, Any, Any], Any]) -> None:
    """Let kernels apply a function to two quads, or to a number and a quad."""

    def generate(_context: Any, builder: Any, _signature: Any, both: Any) -> Any:
        first = both[0] if both[0].type == _VECTOR else _vector(builder, [both[0]] * 4)
        return emit(builder, first, both[1])

    def typer(one: Any, other: Any) -> Any:
        return _QUAD if other == _QUAD and one in (_QUAD, types.float64) else None

    _compile(function, typer, _QuadType, _QuadType)(generate)
    lower_builtin(function, types.float64, _QuadType)(generate)


_binary(operator.add, lambda builder, a, b: builder.fadd(a, b))
_binary(operator.sub, lambda builder, a, b: builder.fsub(a, b))
_binary(operator.mul, lambda builder, a, b: builder.fmul(a, b))
_binary(larger, lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
