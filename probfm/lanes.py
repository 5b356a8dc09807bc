"""Numbers side by side in the lanes of a vector register, one for each of several cracks.

In a kernel such a value takes the usual arithmetic, `min`, `max`, `abs`, powers by a whole constant
and the common functions of `math`. A comparison gives a mask, for `where` and `some`. These two
take plain numbers too, so one formula serves a single crack in double precision and `WIDTH` cracks
in single precision. Both sides of a `where` are evaluated, so both must be safe. Run as plain
Python, there is one lane.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, lower_cast, models, register_model

from probfm import lane_code as code
from probfm.arrays import Floats, Singles

WIDTH = 1 if numba.config.DISABLE_JIT else code.WIDTH

Lanes = float
Mask = bool

Emit = Callable[..., Any]


def where(mask: Mask, chosen: Lanes, other: Lanes) -> Lanes:
    return chosen if mask else other


def some(mask: Mask) -> bool:
    """Whether it holds in any lane. A branch on this must change nothing in the other lanes."""
    return bool(mask)


def unless(mask: Mask, exception: Mask) -> Mask:
    return mask and not exception


def spread(number: float) -> Lanes:
    return np.float64(number)


def like(other: Lanes, number: float) -> Lanes:
    """The number, in lanes if `other` is."""
    return number


def take(table: Floats, index: Lanes) -> Lanes:
    """Each lane's element of a contiguous array, counted as if it were flat."""
    return table.flat[int(index)]


def run_of(values: Floats | Singles, start: int) -> Lanes:
    """`WIDTH` neighbours of a contiguous array, counted as if it were flat, and zeros beyond it."""
    return values.flat[start]


def transpose(rows: Floats, out: Floats, start: int) -> None:
    """Put lane j of row i into lane i of element `start` + j of `out`, as if that were flat."""
    out.flat[start] = rows[0]


def in_lanes(space: Singles) -> Floats:
    """The memory from `lane_space`, with its last axis as the lanes."""
    return space[..., 0]


def lane_space(*shape: int) -> Singles:
    """Zeros with a last axis of `WIDTH`, aligned for vector instructions."""
    size, kind = math.prod(shape) * WIDTH, np.float32 if WIDTH > 1 else np.float64
    memory = np.zeros(size + WIDTH, dtype=kind)
    start = -memory.ctypes.data // memory.itemsize % WIDTH
    return memory[start : start + size].reshape(*shape, WIDTH)  # type: ignore[return-value]


class _LanesType(types.Type):  # type: ignore[misc]
    def unify(self, _context: Any, other: Any) -> Any:
        return self if isinstance(other, types.Number) else None

    def can_convert_from(self, _context: Any, other: Any) -> Any:
        return numba.core.typeconv.Conversion.safe if isinstance(other, types.Number) else None


class _MaskType(types.Type):  # type: ignore[misc]
    pass


_LANES, _MASK = _LanesType("Lanes"), _MaskType("Mask")


@register_model(_LanesType)
@register_model(_MaskType)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, code.VECTOR if kind == _LANES else code.MASK)


@lower_cast(types.Number, _LanesType)
@lower_cast(types.IntegerLiteral, _LanesType)
def _from_number(context: Any, builder: Any, kind: Any, _to: Any, number: Any) -> Any:
    return code.spread(builder, context.cast(builder, number, kind, types.float32))


def _teach(function: Any, typer: Callable[..., Any], *kinds: Any) -> Callable[[Emit], Any]:
    """Register the signature that `typer` gives, and return the decorator for the code."""

    class Template(AbstractTemplate):  # type: ignore[misc]
        def generic(self, arguments: Any, keywords: Any) -> Any:
            return None if keywords else typer(*arguments)

    infer_global(function)(Template)
    return lower_builtin(function, *kinds)  # type: ignore[no-any-return]


def _elementwise(function: Any, emit: Emit, count: int, result: Any = _LANES) -> None:
    def typer(*arguments: Any) -> Any:
        fits = all(kind == _LANES or isinstance(kind, types.Number) for kind in arguments)
        applies = fits and len(arguments) == count and _LANES in arguments
        return result(*[_LANES] * count) if applies else None

    _teach(function, typer, *[_LanesType] * count)(lambda _c, builder, _s, own: emit(builder, *own))


def _logical(function: Any, emit: Emit) -> None:
    def typer(*arguments: Any) -> Any:
        return _MASK(_MASK, _MASK) if arguments == (_MASK, _MASK) else None

    _teach(function, typer, _MaskType, _MaskType)(lambda _c, builder, _s, own: emit(builder, *own))


def _arithmetic(name: str) -> Emit:
    return lambda builder, a, b: getattr(builder, name)(a, b, flags=code.FUSED)


def _comparison(sign: str) -> Emit:
    return lambda builder, a, b: builder.fcmp_ordered(sign, a, b)


def _intrinsic(name: str) -> Emit:
    return lambda builder, x: code.intrinsic(builder, name, x)


for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _elementwise(getattr(operator, _name), _arithmetic(_instruction), 2)
    _elementwise(getattr(operator, f"i{_name}"), _arithmetic(_instruction), 2)
for _name, _sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=="}.items():
    _elementwise(getattr(operator, _name), _comparison(_sign), 2, _MASK)
_elementwise(operator.ne, lambda builder, a, b: builder.fcmp_unordered("!=", a, b), 2, _MASK)
_elementwise(operator.neg, lambda builder, x: builder.fsub(code.constant(0.0), x), 1)
_elementwise(max, code.larger, 2)
_elementwise(min, code.smaller, 2)
_elementwise(abs, _intrinsic("fabs"), 1)
_elementwise(math.sqrt, _intrinsic("sqrt"), 1)
_elementwise(math.floor, _intrinsic("floor"), 1)
for _name in ("exp", "log", "cos", "sin"):
    _elementwise(getattr(math, _name), getattr(code, _name), 1)
_logical(operator.and_, lambda builder, a, b: builder.and_(a, b))
_logical(operator.or_, lambda builder, a, b: builder.or_(a, b))


def _power_type(base: Any, exponent: Any) -> Any:
    whole = base == _LANES and isinstance(exponent, types.IntegerLiteral)
    return _LANES(_LANES, exponent) if whole else None


@_teach(operator.pow, _power_type, _LanesType, types.IntegerLiteral)
def _power(_context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return code.whole_power(builder, arguments[0], signature.args[1].literal_value)


def _where_type(mask: Any, *sides: Any) -> Any:
    whole = all(isinstance(side, types.Integer) for side in sides)
    plain = types.int64 if whole else types.float64
    kind = _LANES if mask == _MASK or _LANES in sides else plain
    return kind(mask if mask == _MASK else types.boolean, kind, kind)


@_teach(where, _where_type, types.Any, types.Any, types.Any)
def _where(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
    return builder.select(*arguments)


@_teach(some, lambda mask: types.boolean(types.unliteral(mask)), types.Any)
def _some(_context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    if signature.args[0] != _MASK:
        return arguments[0]
    bits = ir.IntType(code.WIDTH)
    return builder.icmp_unsigned("!=", builder.bitcast(arguments[0], bits), bits(0))


@_teach(unless, lambda mask, _exception: mask(mask, mask), types.Any, types.Any)
def _unless(_context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    true = ir.Constant(code.MASK, [1] * code.WIDTH) if signature.args[0] == _MASK else cgutils.true_bit
    return builder.and_(arguments[0], builder.xor(arguments[1], true))


@_teach(spread, lambda _number: _LANES(_LANES), _LanesType)
def _spread(_context: Any, _builder: Any, _signature: Any, arguments: Any) -> Any:
    return arguments[0]


def _like_type(other: Any, _number: Any) -> Any:
    kind = _LANES if other == _LANES else types.float64
    return kind(kind, kind)


@_teach(like, _like_type, types.Any, types.Any)
def _like(_context: Any, _builder: Any, _signature: Any, arguments: Any) -> Any:
    return arguments[1]


def _take_type(table: Any, index: Any) -> Any:
    return _LANES(table, _LANES) if index == _LANES else types.float64(table, types.int64)


@_teach(take, _take_type, types.Array, types.Any)
def _take(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    if signature.args[1] != _LANES:
        return builder.load(builder.gep(data, [arguments[1]]))
    # A lane that holds no number reads the first element.
    indices = builder.fptosi(code.larger(builder, code.constant(0.0), arguments[1]), code.WHOLES)
    found = ir.Constant(ir.VectorType(ir.DoubleType(), code.WIDTH), ir.Undefined)
    for lane in map(code.INDEX, range(code.WIDTH)):
        element = builder.load(builder.gep(data, [builder.extract_element(indices, lane)]))
        found = builder.insert_element(found, element, lane)
    return builder.fptrunc(found, code.VECTOR)


@_teach(run_of, lambda values, _start: _LANES(values, types.int64), types.Array, types.int64)
def _run_of(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array, start = context.make_array(signature.args[0])(context, builder, arguments[0]), arguments[1]
    element = context.get_data_type(signature.args[0].dtype)
    vector, left = ir.VectorType(element, code.WIDTH), builder.sub(array.nitems, start)
    spare = cgutils.alloca_once(builder, vector)
    first = builder.gep(array.data, [start])
    cut = builder.icmp_signed("<", left, left.type(code.WIDTH))
    with builder.if_then(cut, likely=False):
        builder.store(ir.Constant(vector, None), spare)
        cgutils.memcpy(builder, builder.bitcast(spare, first.type), first, left)
    source = builder.select(cut, spare, builder.bitcast(first, spare.type))
    loaded = builder.load(source, align=4)
    return loaded if vector == code.VECTOR else builder.fptrunc(loaded, code.VECTOR)


def _transpose_type(rows: Any, out: Any, _start: Any) -> Any:
    return types.none(rows, out, types.int64)


@_teach(transpose, _transpose_type, types.Array, types.Array, types.int64)
def _transpose(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    source, target = (
        context.make_array(kind)(context, builder, array).data
        for kind, array in zip(signature.args[:2], arguments[:2], strict=True)
    )
    target = builder.gep(target, [arguments[2]])
    rows = [builder.load(builder.gep(source, [code.INDEX(row)])) for row in range(code.WIDTH)]
    for index, row in enumerate(code.transposed(builder, rows)):
        builder.store(row, builder.gep(target, [code.INDEX(index)]))
    return context.get_dummy_value()


@_teach(in_lanes, lambda space: types.Array(_LANES, space.ndim - 1, "C")(space), types.Array)
def _in_lanes(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    space = context.make_array(signature.args[0])(context, builder, arguments[0])
    view = context.make_array(signature.return_type)(context, builder)
    context.populate_array(
        view,
        data=builder.bitcast(space.data, view.data.type),
        shape=cgutils.unpack_tuple(builder, space.shape)[:-1],
        strides=cgutils.unpack_tuple(builder, space.strides)[:-1],
        itemsize=4 * code.WIDTH,
        meminfo=None,
    )
    return view._getvalue()
