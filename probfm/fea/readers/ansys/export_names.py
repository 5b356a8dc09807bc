"""Which quantity each column of ANSYS Mechanical's exports is."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from probfm.errors import InputError
from probfm.fea.readers.ansys.export import Column
from probfm.fea.readers.contents import COMPONENTS, Request, component_of

TEMPERATURE = "temperature"
_TEMPERATURES = r"(?:imported |body )*temperature?|bfe(?:temp)?|temp"
# The headings that do not say which component they are, with those that they may be.
_OPEN = {
    r"normal ?stress|normalspannung": COMPONENTS[:3],
    r"shear ?stress|schubspannung|scherspannung": COMPONENTS[3:],
    r"user defined result|benutzerdefiniertes ergebnis": COMPONENTS,
}
_AXES = re.compile(
    r"(?<![a-z])(?:(?:s|t|sig|sigma|tau|(?:normal|shear)?(?:stress)?)([xyz]{1,2})(?![a-z])"
    r"|s([123]{2})(?!\d))"
)


@dataclass(frozen=True)
class Meaning:
    quantity: str = ""  # a component or TEMPERATURE; none if it is unknown or of no use
    by: str = ""  # where the quantity was found, unless that was the heading
    choices: Sequence[str] = ()  # the components that fit its heading
    rest: str = ""  # its path without the component, which the files of one step may share


def meanings(columns: Sequence[Column], request: Request) -> list[Meaning]:
    """Identify each column by its heading, the file's name or fe.tensor_order, in that order."""
    found = [_meaning(column, request) for column in columns]
    order = [
        place for name in request.tensor_order or () if (place := component_of(name)) is not None
    ]
    stresses = [
        index
        for index, meaning in enumerate(found)
        if meaning.choices or meaning.quantity in COMPONENTS
    ]
    for position, index in enumerate(stresses if order else ()):
        if not found[index].quantity:
            component = COMPONENTS[order[position % len(order)]]
            found[index] = Meaning(component, "fe.tensor_order", found[index].choices)
    for column, meaning in zip(columns, found, strict=True):
        if meaning.by and meaning.quantity not in meaning.choices:
            raise InputError(
                f"{column.path}: by {meaning.by} this is the component {meaning.quantity}, but "
                f"it holds '{column.heading}'; export it again, or name it rightly"
            )
    return found


def _meaning(column: Column, request: Request) -> Meaning:
    heading = column.heading.lower()
    wanted = request.temperature_field
    if re.fullmatch(re.escape(wanted.lower()) if wanted else _TEMPERATURES, heading):
        return Meaning(TEMPERATURE)
    if (place := component_of(heading)) is not None:
        return Meaning(COMPONENTS[place], rest=_named(column)[1])
    named = _components(heading)
    words = _AXES.sub(" ", heading)
    words = " ".join(re.sub(r"\baxis\b|\bcomponent\b|\bplane\b|[^a-z]", " ", words).split())
    choices = next(
        (components for pattern, components in _OPEN.items() if re.fullmatch(pattern, words)), ()
    )
    if len(named) == 1 and named[0] in choices:
        return Meaning(named[0], rest=_named(column)[1])
    if not choices:
        return Meaning()
    component, rest = _named(column)
    return Meaning(component, "the file's name" if component else "", choices, rest)


def _named(column: Column) -> tuple[str, str]:
    """The component in the file's name, and the rest of its path."""
    stem = column.path.stem.lower()
    named = _components(stem)
    rest = re.sub(r"normal|shear|stress|[\W_]", "", _AXES.sub("", stem))
    return named[0] if len(named) == 1 else "", f"{column.path.parent}/{rest}"


def _components(text: str) -> list[str]:
    places = {component_of("s" + (axes or digits)) for axes, digits in _AXES.findall(text)}
    return [COMPONENTS[place] for place in places if place is not None]
