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
from typing import Any, ClassVar

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, lower_cast, models, register_model

from probfm.numerics.arrays import Floats, Ints, Singles
from probfm.numerics.compiled import lane_code as code

# A pair or a group of vectors is one wider value. The processor overlaps the work on its members.
WIDTH, PAIR, GROUP = (1, 1, 1) if numba.config.DISABLE_JIT else (16, 2, 4)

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
    return values.flat[start]  # type: ignore[return-value]


def set_places(out: Ints, starts: Ints, row: Lanes, size: int) -> None:
    """Where a row of that size begins in each lane's table, given where the tables do."""
    out[0] = starts[0] + int(row) * size


def groups_at(values: Singles, places: Ints, offset: int) -> Lanes:
    """In each lane, the `GROUP` neighbours that begin `offset` beyond that lane's place."""
    return values[places[0] + offset]


def transpose(rows: Floats, out: Floats, start: int) -> None:
    """Put lane j of row i into lane i of element `start` + j of `out`, as if that were flat."""
    out.flat[start] = rows[0]


def in_lanes(space: Singles) -> Floats:
    """The memory from `lane_space`, with its last axis as the lanes."""
    return space[..., 0]  # type: ignore[return-value]


def in_pairs(space: Singles) -> Floats:
    """The same, with each `PAIR` of neighbouring vectors as one element."""
    return space[..., 0]  # type: ignore[return-value]


def in_groups(space: Singles) -> Floats:
    """The same, with each `GROUP` of neighbouring vectors as one element."""
    return space[..., 0]  # type: ignore[return-value]


def lane_space(*shape: int) -> Singles:
    """Zeros with a last axis of `WIDTH`, aligned for vector instructions."""
    size = math.prod(shape) * WIDTH
    kind = np.float32 if WIDTH > 1 else np.float64
    memory = np.zeros(size + GROUP * WIDTH, dtype=kind)
    start = -memory.ctypes.data // memory.itemsize % (GROUP * WIDTH)
    return memory[start : start + size].reshape(*shape, WIDTH)  # type: ignore[return-value]


class _VectorType(types.Type):  # type: ignore[misc]
    """A number or a narrower vector is repeated to fill a wider one."""

    def __init__(self, name: str, element: Any, count: int) -> None:
        super().__init__(f"{name}{count}")
        self.count = count
        self.vector = ir.VectorType(element, count)

    def holds(self, other: Any) -> bool:
        if isinstance(other, types.Number):
            return isinstance(self, _LanesType)
        return type(other) is type(self) and other.count <= self.count

    def unify(self, _context: Any, other: Any) -> Any:
        return self if self.holds(other) else None

    def can_convert_from(self, _context: Any, other: Any) -> Any:
        return Conversion.safe if self.holds(other) else None


class _LanesType(_VectorType):
    def __init__(self, count: int) -> None:
        super().__init__("Lanes", ir.FloatType(), count)


class _MaskType(_VectorType):
    def __init__(self, count: int) -> None:
        super().__init__("Mask", ir.IntType(1), count)


_LANES = _LanesType(WIDTH)


@register_model(_LanesType)
@register_model(_MaskType)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, kind.vector)


@lower_cast(types.Number, _LanesType)  # type: ignore[untyped-decorator]
@lower_cast(types.IntegerLiteral, _LanesType)  # type: ignore[untyped-decorator]
def _from_number(context: Any, builder: Any, kind: Any, to: Any, number: Any) -> Any:
    return code.repeated(builder, context.cast(builder, number, kind, types.float32), to.count)


@lower_cast(_VectorType, _VectorType)  # type: ignore[untyped-decorator]
def _widened(_context: Any, builder: Any, _kind: Any, to: Any, vector: Any) -> Any:
    return code.repeated(builder, vector, to.count)


def _count(*kinds: Any) -> int:
    """The lanes of the widest, or 0 if none is a vector."""
    return max((kind.count for kind in kinds if isinstance(kind, _VectorType)), default=0)


def _number_type(*kinds: Any) -> Any:
    return _LanesType(_count(*kinds)) if _count(*kinds) else types.float64


def _truth_type(*kinds: Any) -> Any:
    return _MaskType(_count(*kinds)) if _count(*kinds) else types.boolean


def _register(function: Any, typer: Callable[..., Any], *kinds: Any) -> Callable[[Emit], Any]:
    """Register the signature that `typer` gives, and return the decorator for the code."""

    class Template(AbstractTemplate):  # type: ignore[misc]
        metadata: ClassVar = {"target": "cpu"}  # so that it is tried before numba's many others

        def generic(self, arguments: Any, keywords: Any) -> Any:
            return None if keywords else typer(*arguments)

    infer_global(function)(Template)
    return lower_builtin(function, *kinds)


def _elementwise(
    function: Any, emit: Emit, count: int, kind: Any = _LanesType, result: Any = _LanesType
) -> None:
    def typer(*arguments: Any) -> Any:
        lanes = _count(*arguments)
        applies = lanes and len(arguments) == count and all(map(kind(lanes).holds, arguments))
        return result(lanes)(*[kind(lanes)] * count) if applies else None

    _register(function, typer, *[kind] * count)(
        lambda _c, builder, _s, values: emit(builder, *values)
    )


def _arithmetic(name: str) -> Emit:
    return lambda builder, a, b: getattr(builder, name)(a, b, flags=code.FUSED)


def _comparison(sign: str) -> Emit:
    """Only != is true for a NaN."""
    name = "fcmp_unordered" if sign == "!=" else "fcmp_ordered"
    return lambda builder, a, b: getattr(builder, name)(sign, a, b)


def _intrinsic(name: str) -> Emit:
    return lambda builder, x: code.intrinsic(builder, name, x)


for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _elementwise(getattr(operator, _name), _arithmetic(_instruction), 2)
    _elementwise(getattr(operator, f"i{_name}"), _arithmetic(_instruction), 2)
for _name, _sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}.items():
    _elementwise(getattr(operator, _name), _comparison(_sign), 2, result=_MaskType)
for _name in ("exp", "log", "cos", "sin"):
    _elementwise(getattr(math, _name), getattr(code, _name), 1)
_elementwise(operator.neg, lambda builder, x: builder.fneg(x), 1)
_elementwise(max, code.larger, 2)
_elementwise(min, code.smaller, 2)
_elementwise(abs, _intrinsic("fabs"), 1)
_elementwise(math.sqrt, _intrinsic("sqrt"), 1)
_elementwise(math.floor, _intrinsic("floor"), 1)
_elementwise(operator.and_, lambda builder, a, b: builder.and_(a, b), 2, _MaskType, _MaskType)
_elementwise(operator.or_, lambda builder, a, b: builder.or_(a, b), 2, _MaskType, _MaskType)


def _power_type(base: Any, exponent: Any) -> Any:
    whole = isinstance(base, _LanesType) and isinstance(exponent, types.IntegerLiteral)
    return base(base, exponent) if whole else None


@_register(operator.pow, _power_type, _LanesType, types.IntegerLiteral)
def _power(_context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return code.whole_power(builder, arguments[0], signature.args[1].literal_value)


def _where_type(mask: Any, *sides: Any) -> Any:
    kind = _number_type(mask, *sides)
    return kind(_truth_type(kind) if _count(mask) else types.boolean, kind, kind)


@_register(where, _where_type, types.Any, types.Any, types.Any)
def _where(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
    return builder.select(*arguments)


@_register(some, lambda mask: types.boolean(_truth_type(mask)), types.Any)
def _some(_context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    bits = ir.IntType(_count(*signature.args) or 1)
    return builder.icmp_unsigned("!=", builder.bitcast(arguments[0], bits), bits(0))


@_register(unless, lambda mask, _exception: mask(mask, mask), _MaskType, _MaskType)
def _unless(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
    return builder.and_(arguments[0], builder.xor(arguments[1], code.filled(arguments[1], 1)))


@_register(spread, lambda _number: _LANES(_LANES), _LanesType)
@_register(
    like, lambda other, _n: _number_type(other)(other, _number_type(other)), *[types.Any] * 2
)
def _last(_context: Any, _builder: Any, _signature: Any, arguments: Any) -> Any:
    return arguments[-1]


def _data(context: Any, builder: Any, signature: Any, arguments: Any) -> list[Any]:
    """The pointers to the elements of the arguments that are arrays."""
    return [
        context.make_array(kind)(context, builder, array).data
        for kind, array in zip(signature.args, arguments, strict=True)
        if isinstance(kind, types.Array)
    ]


def _take_type(table: Any, index: Any) -> Any:
    return _number_type(index)(table, index if _count(index) else types.int64)


@_register(take, _take_type, types.Array, types.Any)
def _take(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    (data,) = _data(context, builder, signature, arguments)
    if _count(signature.args[1]):
        return code.gather(builder, data, arguments[1])
    return builder.load(builder.gep(data, [arguments[1]]))


@_register(run_of, lambda values, _start: _LANES(values, types.int64), types.Array, types.int64)
def _run_of(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    vector = ir.VectorType(context.get_data_type(signature.args[0].dtype), WIDTH)
    first = builder.gep(array.data, [arguments[1]])
    left = builder.sub(array.nitems, arguments[1])
    spare = cgutils.alloca_once(builder, vector)
    cut = builder.icmp_signed("<", left, left.type(WIDTH))
    with builder.if_then(cut, likely=False):
        builder.store(ir.Constant(vector, None), spare)
        cgutils.memcpy(builder, builder.bitcast(spare, first.type), first, left)
    loaded = builder.load(builder.select(cut, spare, builder.bitcast(first, spare.type)), align=4)
    return loaded if vector == _LANES.vector else builder.fptrunc(loaded, _LANES.vector)


def _places_type(out: Any, starts: Any, _row: Any, _size: Any) -> Any:
    return types.none(out, starts, _LANES, types.int32)


@_register(set_places, _places_type, types.Array, types.Array, _LanesType, types.int32)
def _set_places(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    short, long = (ir.VectorType(ir.IntType(bits), WIDTH) for bits in (32, 64))
    pointers = _data(context, builder, signature, arguments)
    out, starts = (builder.bitcast(pointer, long.as_pointer()) for pointer in pointers)
    row = builder.fptosi(arguments[2], short)
    size = code.repeated(builder, arguments[3], WIDTH)
    within = builder.sext(builder.mul(row, size), long)
    builder.store(builder.add(builder.load(starts, align=8), within), out, align=8)
    return context.get_dummy_value()


def _groups_type(values: Any, places: Any, _offset: Any) -> Any:
    return _LanesType(GROUP * WIDTH)(values, places, types.int64)


@_register(groups_at, _groups_type, types.Array, types.Array, types.int64)
def _groups_at(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    values, places = _data(context, builder, signature, arguments)
    values = builder.gep(values, [arguments[2]])
    four = ir.VectorType(ir.FloatType(), GROUP)
    starts = [builder.load(builder.gep(places, [code.INDEX(lane)])) for lane in range(WIDTH)]
    pointers = [builder.bitcast(builder.gep(values, [at]), four.as_pointer()) for at in starts]
    return code.by_element(builder, [builder.load(pointer, align=4) for pointer in pointers])


def _transpose_type(rows: Any, out: Any, _start: Any) -> Any:
    return types.none(rows, out, types.int64)


@_register(transpose, _transpose_type, types.Array, types.Array, types.int64)
def _transpose(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    source, target = _data(context, builder, signature, arguments)
    target = builder.gep(target, [arguments[2]])
    rows = [builder.load(builder.gep(source, [code.INDEX(row)])) for row in range(WIDTH)]
    for index, row in enumerate(code.transposed(builder, rows)):
        builder.store(row, builder.gep(target, [code.INDEX(index)]), align=4 * WIDTH)
    return context.get_dummy_value()


def _view_type(group: int) -> Callable[[Any], Any]:
    return lambda space: types.Array(_LanesType(group * WIDTH), space.ndim - 1, "C")(space)


@_register(in_lanes, _view_type(1), types.Array)
@_register(in_pairs, _view_type(PAIR), types.Array)
@_register(in_groups, _view_type(GROUP), types.Array)
def _view(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    space = context.make_array(signature.args[0])(context, builder, arguments[0])
    view = context.make_array(signature.return_type)(context, builder)
    count = signature.return_type.dtype.count
    *shape, last = cgutils.unpack_tuple(builder, space.shape)[:-1]
    context.populate_array(
        view,
        data=builder.bitcast(space.data, view.data.type),
        shape=[*shape, builder.udiv(last, last.type(count // WIDTH))],
        strides=[*cgutils.unpack_tuple(builder, space.strides)[:-2], last.type(4 * count)],
        itemsize=4 * count,
        meminfo=None,
    )
    return view._getvalue()
