"""The LLVM instructions behind `probfm.lanes`: arithmetic on vectors of single-precision numbers.

The elementary functions are polynomials, good to about 2 × 10⁻⁷. Every lane runs the same
instructions, so a lane's result never depends on its neighbours.
"""

import math
from collections.abc import Sequence
from typing import Any

from llvmlite import ir
from numba.core import cgutils

WIDTH = 16

INDEX = ir.IntType(32)
VECTOR = ir.VectorType(ir.FloatType(), WIDTH)
WHOLES = ir.VectorType(INDEX, WIDTH)
MASK = ir.VectorType(ir.IntType(1), WIDTH)
FUSED = ("contract",)

_LOG_TWO_HIGH = 0.693359375  # has so few digits that its multiples are exact
_ROOT_HALF_BITS = 0x3F3504F3
_MANTISSA = 23


def constant(value: float) -> Any:
    return ir.Constant(VECTOR, [value] * WIDTH)


def _wholes(value: int) -> Any:
    return ir.Constant(WHOLES, [value] * WIDTH)


def spread(builder: Any, number: Any) -> Any:
    """The same number in every lane."""
    kind = ir.VectorType(number.type, WIDTH)
    first = builder.insert_element(ir.Constant(kind, ir.Undefined), number, INDEX(0))
    return builder.shuffle_vector(first, first, _wholes(0))


def intrinsic(builder: Any, name: str, *vectors: Any) -> Any:
    kind = ir.FunctionType(VECTOR, [VECTOR] * len(vectors))
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f32")
    return builder.call(function, vectors)


def larger(builder: Any, one: Any, other: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", other, one), other, one)


def smaller(builder: Any, one: Any, other: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", other, one), other, one)


def _polynomial(builder: Any, x: Any, coefficients: Sequence[float]) -> Any:
    total = constant(coefficients[-1])
    for coefficient in reversed(coefficients[:-1]):
        total = intrinsic(builder, "fmuladd", total, x, constant(coefficient))
    return total


def exp(builder: Any, x: Any) -> Any:
    """It is held at about 10⁻³⁷ and 10³⁷."""
    x = smaller(builder, larger(builder, x, constant(-85.0)), constant(85.0))
    doublings = intrinsic(builder, "rint", builder.fmul(x, constant(1 / math.log(2))))
    for part in (_LOG_TWO_HIGH, math.log(2) - _LOG_TWO_HIGH):
        x = intrinsic(builder, "fmuladd", doublings, constant(-part), x)
    power = builder.add(builder.fptosi(doublings, WHOLES), _wholes(127))
    scale = builder.bitcast(builder.shl(power, _wholes(_MANTISSA)), VECTOR)
    return builder.fmul(_polynomial(builder, x, [1 / math.factorial(n) for n in range(7)]), scale)


def log(builder: Any, x: Any) -> Any:
    """ln x = n ln 2 + 2 artanh((r − 1) / (r + 1)), where x = 2ⁿ r and r is near 1."""
    bits = builder.bitcast(x, WHOLES)
    doublings = builder.ashr(builder.sub(bits, _wholes(_ROOT_HALF_BITS)), _wholes(_MANTISSA))
    rest = builder.bitcast(builder.sub(bits, builder.shl(doublings, _wholes(_MANTISSA))), VECTOR)
    s = builder.fdiv(builder.fsub(rest, constant(1.0)), builder.fadd(rest, constant(1.0)))
    series = builder.fmul(s, _polynomial(builder, builder.fmul(s, s), [2, 2 / 3, 2 / 5, 2 / 7]))
    whole = builder.sitofp(doublings, VECTOR)
    return intrinsic(builder, "fmuladd", whole, constant(math.log(2)), series)


def cos(builder: Any, x: Any) -> Any:
    """Within a quarter of a turn from zero."""
    terms = [(-1) ** n / math.factorial(2 * n) for n in range(7)]
    return _polynomial(builder, builder.fmul(x, x), terms)


def sin(builder: Any, x: Any) -> Any:
    """Within a quarter of a turn from zero."""
    terms = [(-1) ** n / math.factorial(2 * n + 1) for n in range(6)]
    return builder.fmul(x, _polynomial(builder, builder.fmul(x, x), terms))


def whole_power(builder: Any, x: Any, exponent: int) -> Any:
    if exponent == 1:
        return x
    half = whole_power(builder, x, exponent // 2)
    square = builder.fmul(half, half)
    return builder.fmul(square, x) if exponent % 2 else square


def transposed(builder: Any, rows: list[Any]) -> list[Any]:
    """Exchange ever smaller blocks across the diagonal."""
    block = WIDTH // 2
    while block:
        upper = [WIDTH + n - block if n & block else n for n in range(WIDTH)]
        for row in (row for row in range(WIDTH) if not row & block):
            pair = rows[row], rows[row + block]
            for offset in (0, block):
                picks = ir.Constant(WHOLES, [pick + offset for pick in upper])
                rows[row + offset] = builder.shuffle_vector(*pair, picks)
        block //= 2
    return rows
