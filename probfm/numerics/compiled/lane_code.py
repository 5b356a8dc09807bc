"""The LLVM instructions behind `lanes.py`: arithmetic on vectors of single-precision numbers.

The elementary functions are polynomials, good to about 2 × 10⁻⁷. Every lane runs the same
instructions, so a lane's result never depends on its neighbours.
"""

import math
from collections.abc import Sequence
from typing import Any

from llvmlite import ir
from numba.core import cgutils

INDEX = ir.IntType(32)
FUSED = ("contract", "arcp")  # multiply and add at once, and divide by a known reciprocal

_LOG_TWO_HIGH = 0.693359375  # has so few digits that its multiples are exact
_ROOT_HALF_BITS = 0x3F3504F3
_MANTISSA = 23


def filled(vector: Any, value: float) -> Any:
    """A constant of a vector's type."""
    return ir.Constant(vector.type, [value] * vector.type.count)


def _wholes(vector: Any) -> Any:
    return ir.VectorType(INDEX, vector.type.count)


def repeated(builder: Any, value: Any, count: int) -> Any:
    """A number or a vector, over and over until there are `count` lanes."""
    if not isinstance(value.type, ir.VectorType):
        empty = ir.Constant(ir.VectorType(value.type, 1), ir.Undefined)
        value = builder.insert_element(empty, value, INDEX(0))
    return _picked(builder, value, value, [lane % value.type.count for lane in range(count)])


def intrinsic(builder: Any, name: str, *vectors: Any) -> Any:
    kind = vectors[0].type
    signature = ir.FunctionType(kind, [kind] * len(vectors))
    name = f"llvm.{name}.v{kind.count}f32"
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), vectors)


def gather(builder: Any, data: Any, index: Any) -> Any:
    """Each lane's element of an array of doubles. A lane that holds no number reads the first."""
    indices = builder.fptosi(larger(builder, filled(index, 0.0), index), _wholes(index))
    stored, found = (cgutils.alloca_once(builder, vector.type) for vector in (indices, index))
    builder.store(indices, stored)
    with cgutils.for_range(builder, INDEX(index.type.count), intp=INDEX) as loop:
        at = builder.load(builder.gep(builder.bitcast(stored, INDEX.as_pointer()), [loop.index]))
        value = builder.fptrunc(builder.load(builder.gep(data, [at])), index.type.element)
        lanes = builder.bitcast(found, index.type.element.as_pointer())
        builder.store(value, builder.gep(lanes, [loop.index]))
    return builder.load(found)


def larger(builder: Any, one: Any, other: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", other, one), other, one)


def smaller(builder: Any, one: Any, other: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", other, one), other, one)


def _polynomial(builder: Any, x: Any, coefficients: Sequence[float]) -> Any:
    total = filled(x, coefficients[-1])
    for coefficient in reversed(coefficients[:-1]):
        total = intrinsic(builder, "fmuladd", total, x, filled(x, coefficient))
    return total


def exp(builder: Any, x: Any) -> Any:
    """Emit eˣ = 2ⁿ eʳ with a Taylor series for r. The result is held between 10⁻³⁷ and 10³⁷."""
    x = smaller(builder, larger(builder, x, filled(x, -85.0)), filled(x, 85.0))
    doublings = intrinsic(builder, "rint", builder.fmul(x, filled(x, 1 / math.log(2))))
    for part in (_LOG_TWO_HIGH, math.log(2) - _LOG_TWO_HIGH):
        x = intrinsic(builder, "fmuladd", doublings, filled(x, -part), x)
    power = builder.fptosi(doublings, _wholes(x))
    power = builder.add(power, filled(power, 127))
    scale = builder.bitcast(builder.shl(power, filled(power, _MANTISSA)), x.type)
    return builder.fmul(_polynomial(builder, x, [1 / math.factorial(n) for n in range(7)]), scale)


def log(builder: Any, x: Any) -> Any:
    """ln x = n ln 2 + 2 artanh((r − 1) / (r + 1)), where x = 2ⁿ r and r is near 1."""
    bits = builder.bitcast(x, _wholes(x))
    mantissa = filled(bits, _MANTISSA)
    doublings = builder.ashr(builder.sub(bits, filled(bits, _ROOT_HALF_BITS)), mantissa)
    rest = builder.bitcast(builder.sub(bits, builder.shl(doublings, mantissa)), x.type)
    s = builder.fdiv(builder.fsub(rest, filled(x, 1.0)), builder.fadd(rest, filled(x, 1.0)))
    series = builder.fmul(s, _polynomial(builder, builder.fmul(s, s), [2, 2 / 3, 2 / 5, 2 / 7]))
    whole = builder.sitofp(doublings, x.type)
    return intrinsic(builder, "fmuladd", whole, filled(x, math.log(2)), series)


def cos(builder: Any, x: Any) -> Any:
    """Emit the Taylor series of the cosine, for |x| ≤ π/2."""
    terms = [(-1) ** n / math.factorial(2 * n) for n in range(7)]
    return _polynomial(builder, builder.fmul(x, x), terms)


def sin(builder: Any, x: Any) -> Any:
    """Emit the Taylor series of the sine, for |x| ≤ π/2."""
    terms = [(-1) ** n / math.factorial(2 * n + 1) for n in range(6)]
    return builder.fmul(x, _polynomial(builder, builder.fmul(x, x), terms))


def whole_power(builder: Any, x: Any, exponent: int) -> Any:
    if exponent == 1:
        return x
    half = whole_power(builder, x, exponent // 2)
    square = builder.fmul(half, half)
    return builder.fmul(square, x) if exponent % 2 else square


def transposed(builder: Any, rows: list[Any]) -> list[Any]:
    """Transpose a square of vectors by exchanging ever smaller blocks across the diagonal."""
    width = len(rows)
    block = len(rows) // 2
    while block:
        upper = [width + n - block if n & block else n for n in range(width)]
        for row in (row for row in range(width) if not row & block):
            pair = rows[row], rows[row + block]
            for offset in (0, block):
                rows[row + offset] = _picked(builder, *pair, [pick + offset for pick in upper])
        block //= 2
    return rows


def _picked(builder: Any, one: Any, other: Any, picks: Sequence[int]) -> Any:
    return builder.shuffle_vector(one, other, ir.Constant(ir.VectorType(INDEX, len(picks)), picks))


def _joined(builder: Any, vectors: list[Any]) -> Any:
    while len(vectors) > 1:
        picks = range(2 * vectors[0].type.count)
        pairs = zip(vectors[::2], vectors[1::2], strict=True)
        vectors = [_picked(builder, one, other, list(picks)) for one, other in pairs]
    return vectors[0]


def by_element(builder: Any, fours: list[Any]) -> Any:
    """From four numbers for each lane, one vector with every lane's first, then second, and so on.

    The numbers are put where no shuffle has to leave its quarter of a register.
    """
    width = len(fours)

    def in_quarters(one: Any, other: Any, picks: tuple[int, ...]) -> Any:
        order = [
            quarter + n + (width - 4) * (n > 3) for quarter in range(0, width, 4) for n in picks
        ]
        return _picked(builder, one, other, order)

    rows = [_joined(builder, fours[first::4]) for first in range(4)]
    halves = [
        [in_quarters(rows[first], rows[first + 1], picks) for first in (0, 2)]
        for picks in ((0, 4, 1, 5), (2, 6, 3, 7))
    ]
    ends = ((0, 1, 4, 5), (2, 3, 6, 7))
    return _joined(builder, [in_quarters(a, b, picks) for a, b in halves for picks in ends])
