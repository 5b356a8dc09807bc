"""The default of a key, written as a user would type it in a deck."""

from pydantic.fields import FieldInfo

from probfm import units
from probfm.io.deck import values as v


def typed_default(field: FieldInfo) -> str | bool | float | None:
    """The default with its unit, if it has one. None if the default is no single value."""
    value = field.default
    if not isinstance(value, str | bool | int | float) or value == "":
        return None
    dimensions = [mark.dimension for mark in field.metadata if isinstance(mark, v.Measures)]
    return _with_unit(float(value), dimensions[0]) if dimensions else value


def _with_unit(value: float, dimension: units.Dimension) -> str:
    """Write a value in its usual unit if a short number gives it exactly, or else in SI."""
    usual = units.parse_unit(dimension.example, dimension)
    text = f"{value / usual.size:g} {dimension.example}"
    if units.parse_quantity(text, dimension) == value:
        return text
    return f"{value!r}".removesuffix(".0") + f" {dimension.si}"
