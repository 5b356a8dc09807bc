"""Quantities with units, as engineers type them, converted to SI.

Only units that make sense for a rotor are known. In a general library `mil` is an angle, `mPa` is
accepted for `MPa`, and `Hz` is one radian per second.
"""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache

from probfm.errors import closest
from probfm.unit_algebra import Definition, powers_of, size_in

_UNITS = {
    "m": Definition(spellings="meter metre"),
    "kg": Definition(),
    "s": Definition(spellings="sec second"),
    "K": Definition(spellings="kelvin"),
    "rev": Definition(spellings="revolution"),
    "cycle": Definition(1, "1", "cyc"),
    "cm": Definition(0.01, "m"),
    "mm": Definition(0.001, "m", "millimeter millimetre"),
    "um": Definition(1e-6, "m", "μm micron micrometer micrometre"),
    "nm": Definition(1e-9, "m"),
    "inch": Definition(0.0254, "m", "in inches"),
    "ft": Definition(12, "inch", "foot feet"),
    "mil": Definition(0.001, "inch", "thou"),
    "g": Definition(0.001, "kg"),
    "t": Definition(1000, "kg", "tonne"),
    "lb": Definition(0.45359237, "kg", "lbm"),
    "minute": Definition(60, "s", "min"),
    "hour": Definition(60, "minute", "h hr hrs"),
    "day": Definition(24, "hour"),
    "year": Definition(365.25, "day", "yr"),
    "million": Definition(1e6, "1"),
    "N": Definition(1, "kg*m/s^2"),
    "kN": Definition(1e3, "N"),
    "MN": Definition(1e6, "N"),
    "lbf": Definition(9.80665, "lb*m/s^2"),
    "kip": Definition(1000, "lbf"),
    "slug": Definition(1, "lbf*s^2/ft"),
    "J": Definition(1, "N*m"),
    "kJ": Definition(1e3, "J"),
    "Pa": Definition(1, "N/m^2"),
    "kPa": Definition(1e3, "Pa"),
    "MPa": Definition(1e6, "Pa"),
    "GPa": Definition(1e9, "Pa"),
    "bar": Definition(1e5, "Pa"),
    "psi": Definition(1, "lbf/inch^2"),
    "ksi": Definition(1e3, "psi", "kpsi"),
    "Msi": Definition(1e6, "psi", "Mpsi"),
    "rad": Definition(1 / math.tau, "rev"),
    "Hz": Definition(1, "rev/s", "rps"),
    "rpm": Definition(1, "rev/minute"),
    "degC": Definition(1, "K", "°C C celsius", zero=273.15),
    "degF": Definition(5 / 9, "K", "°F F fahrenheit", zero=459.67 * 5 / 9),
    "degR": Definition(5 / 9, "K", "°R rankine"),
}

# Each spelling in lower case, with the name of its unit.
_NAMES = {
    spelling.lower(): name
    for name, unit in _UNITS.items()
    for spelling in (name, *unit.spellings.split())
}
_ANOTHER_UNIT_IN_SI = {"mPa": "MPa", "mN": "MN", "Mm": "mm", "Nm": "N*m", "Mg": "t"}

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?"
_NAME = r"°?[^\W\d_]+"
_POWER = r"\^(?:[-+]?\d?\.?\d+|\([-+]?\d?\.?\d+(?:/[1-9])?\))"
_FACTOR = rf"\(*{_NAME}(?:{_POWER})?(?:\)(?:{_POWER})?)*"
_UNIT = re.compile(rf"(?:1/)?{_FACTOR}(?:[*/]{_FACTOR}){{0,6}}")


@dataclass(frozen=True)
class Dimension:
    name: str
    si: str  # the unit of all values inside the program
    example: str  # a usual unit, for messages


LENGTH = Dimension("length", "m", "mm")
AREA = Dimension("area", "m^2", "mm^2")
STRESS = Dimension("stress", "Pa", "MPa")
GRADIENT = Dimension("stress per length", "Pa/m", "MPa/mm")
INTENSITY = Dimension("stress intensity", "Pa*m^0.5", "MPa*m^0.5")
TEMPERATURE = Dimension("temperature", "K", "degC")
DENSITY = Dimension("mass per volume", "kg/m^3", "kg/m^3")
PER_VOLUME = Dimension("number per volume", "1/m^3", "/m^3")
PER_AREA = Dimension("number per area", "1/m^2", "/in^2")
PER_LENGTH = Dimension("number per length", "1/m", "/mm")
PER_MASS = Dimension("number per mass", "1/kg", "per million lb")
VOLUME = Dimension("volume", "m^3", "m^3")
SPEED = Dimension("rotational speed", "Hz", "rpm")
TIME = Dimension("time", "s", "h")
ROOT_LENGTH = Dimension("root of length", "m^0.5", "m^0.5")
ACCELERATION = Dimension("speed per time", "Hz/s", "rpm/s")
HEATING = Dimension("temperature per time", "K/s", "K/s")
THERMAL_STRESS = Dimension("stress per degree", "Pa/K", "MPa/K")
ENERGY = Dimension("energy per area", "J/m^2", "kJ/m^2")


@dataclass(frozen=True)
class Unit:
    """A value v in this unit is `v * size + zero` in SI."""

    text: str
    size: float
    zero: float


def tidy(text: str) -> str:
    """Replace what word processors put in: raised digits, odd spaces, dashes and degree signs."""
    if text.isascii():
        return text.strip()
    text = re.sub(r"[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", r"^\g<0>", text).replace("º", "°").replace("˚", "°")
    return re.sub("[−–]", "-", unicodedata.normalize("NFKC", text)).strip()


def parse_number(text: str) -> float:
    text = tidy(text)
    _refuse_separators(text)
    if not re.fullmatch(NUMBER, text):
        raise ValueError("must be a plain number, such as 0.25 or 1e-6")
    value = to_float(text)
    if not math.isfinite(value):
        raise ValueError("is too large; check the exponent")
    return value


def to_float(number: str) -> float:
    """A text that matches `NUMBER`, which allows Fortran's exponent."""
    return float(number.replace("d", "e").replace("D", "e"))


def _refuse_separators(text: str) -> None:
    if re.match(r"[-+]?[\d.]*(?:[,'_]\d|\d \d{3})", text):
        raise ValueError("write the number with a decimal point and no thousands separator")


def parse_quantity(text: str, dimension: Dimension, plausible: bool = True) -> float:
    """A number and its unit, as a value in SI."""
    text = tidy(text)
    _refuse_separators(text)
    match = re.fullmatch(rf"({NUMBER})\s*(.*)", text, re.DOTALL)
    if not match:
        raise ValueError(f"must be a number and a unit, such as '1 {dimension.example}'")
    number, unit_text = match.groups()
    if not unit_text:
        raise ValueError(
            f"needs a unit of {dimension.name}, such as '{number} {dimension.example}'"
        )
    unit = parse_unit(unit_text, dimension)
    value = parse_number(number) * unit.size + unit.zero
    if plausible and (abs(value) > 1e20 or 0 < abs(value) < 1e-20):
        raise ValueError(f"is no plausible {dimension.name}; check the exponent and the unit")
    return value


@cache
def parse_unit(text: str, dimension: Dimension) -> Unit:
    expression = _plain_expression(text)
    if dimension == SPEED and expression == "1/min":
        expression = "rpm"
    remedy = f"use a unit of {dimension.name}, such as '{dimension.example}'"
    if not _UNIT.fullmatch(expression) or not _balanced(expression):
        raise ValueError(f"cannot read the unit '{text}'; {remedy}")
    expression = re.sub(_NAME, lambda name: _unit_name(name[0], remedy), expression)
    expression = re.sub(r"/cycle$", "", expression)
    powers = powers_of(expression)
    try:
        size = size_in(powers, powers_of(dimension.si), _UNITS)
    except OverflowError:
        size = None
    if size is None or not 0 < size < math.inf:
        raise ValueError(f"'{text}' does not fit here; {remedy}")
    # Within a product, a degree is a difference of temperature.
    zero = _UNITS[next(iter(powers))].zero if list(powers.values()) == [1] else 0.0
    return Unit(text, float(f"{size:.12g}") if zero else size, zero)


@lru_cache(1024)
def is_unit(text: str) -> bool:
    """Whether the text is a unit of any kind."""
    expression = _plain_expression(text)
    try:
        re.sub(_NAME, lambda name: _unit_name(name[0], ""), expression)
    except ValueError:
        return False
    return bool(_UNIT.fullmatch(expression))


def measures(text: str, dimension: Dimension) -> bool:
    """Whether the text is a unit of this dimension."""
    try:
        parse_unit(text, dimension)
    except ValueError:
        return False
    return True


def differ(one: str, other: str) -> bool:
    """Whether two units measure the same thing differently, as MPa and ksi do."""
    for dimension in (LENGTH, AREA, STRESS, GRADIENT, INTENSITY, TEMPERATURE, SPEED, TIME):
        if one and other and measures(one, dimension) and measures(other, dimension):
            a = parse_unit(one, dimension)
            b = parse_unit(other, dimension)
            return not (math.isclose(a.size, b.size) and math.isclose(a.zero, b.zero))
    return False


def _balanced(expression: str) -> bool:
    while re.search(r"\([^()]*\)", expression):
        expression = re.sub(r"\([^()]*\)", "", expression)
    return not re.search(r"[()]", expression)


def _plain_expression(text: str) -> str:
    """Reduce the ways of writing roots, powers and products to `^` and `*`."""
    text = tidy(text).replace("**", "^").replace("ᐟ", "/")
    for pattern, replacement in (
        (r"(?<=[^\W\d])\s*\((mm?|in)\)(?=\^|\d)", r" \1"),
        (r"\^\s*\{([^{}]*)\}", r"^(\1)"),
        (r"(?<=[^\W\d])\s*\^?\s*(?:(-?[13])\^?[/⁄]\^?2\b|\((-?[13])[/⁄]2\))", r"^(\1\2/2)"),
        (r"(?<=[^\W\d])\^?(-?[01])\^?[.,·]\^?5\b", r"^\1.5"),
        (r"(?i)\b(MPa|ksi|psi)(?=(?:mm|m|in)\^)", r"\1*"),
        (r"(?i)(?<![^\W\d])(?:root|rt)[ .-]*(?=\(?(?:m|in))", "√"),
        (r"\s*[*·⋅×.-]\s*(?=√|(?i:sqrt))", " "),
        (r"(?i)(?:°|deg(?:rees?)?)[ _]?([CFR])\b", r"deg\1"),
        (rf"(?i)(?:√|sqrt)\s*(?:\(\s*({_NAME})\s*\)|({_NAME}))", r" \1\2^0.5"),
        (rf"(?i)\b(?:sq|square)[ .]+({_NAME})", r"\1^2"),
        (rf"(?i)\b(?:cu|cubic)[ .]+({_NAME})", r"\1^3"),
        (rf"(?i)\bmillion ({_NAME})", r"(million*\1)"),
        (r"^per\b|\sper\s", "/"),
        (r"(?<=[^\W\d])(-?\d)", r"^\1"),
        (r"\s*([*/^])\s*", r"\1"),
        (r"\s*[·⋅×∙•]\s*|\s+|(?<=[^\W\d])[.-](?=[^\W\d])", "*"),
        (r"^/", "1/"),
    ):
        text = re.sub(pattern, replacement, text)
    return text


def _unit_name(spelling: str, remedy: str) -> str:
    if spelling in _ANOTHER_UNIT_IN_SI:
        meant = _ANOTHER_UNIT_IN_SI[spelling]
        raise ValueError(f"'{spelling}' is probably a slip; did you mean '{meant}'?")
    lower = spelling.lower()
    singular = lower.removesuffix("s") if len(lower) > 3 else lower
    name = _NAMES.get(lower) or _NAMES.get(singular)
    if name is None:
        guess = closest(spelling, _NAMES)
        hint = f"did you mean '{_NAMES[guess]}'?" if guess else remedy
        raise ValueError(f"unknown unit '{spelling}'; {hint}")
    return name
