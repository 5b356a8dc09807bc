"""The base of every part of the schema. It reports all of a section's problems at once."""

import re
from collections.abc import Iterator
from typing import Any, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    ValidationError,
    ValidatorFunctionWrapHandler,
    model_validator,
)
from pydantic_core import ErrorDetails, InitErrorDetails, PydanticCustomError

from probfm.errors import closest, suggestion
from probfm.io.deck.document import Location

Problem = tuple[Location, str]
Raw = dict[str, Any]  # a section as it was typed


def problems_error(problems: list[Problem]) -> ValidationError:
    details: list[InitErrorDetails] = [
        {"type": PydanticCustomError("deck", "{text}", {"text": text}), "loc": at, "input": None}
        for at, text in problems
    ]
    return ValidationError.from_exception_data("deck", details)


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        """Problems with which keys are given. They are found even if values are wrong too."""
        return iter(())

    def problems(self) -> Iterator[Problem]:
        """Problems between values that are each valid."""
        return iter(())

    @model_validator(mode="wrap")
    @classmethod
    def _validate_whole(cls, raw: Any, handler: ValidatorFunctionWrapHandler) -> Self:
        if isinstance(raw, cls):
            return raw
        if not isinstance(raw, dict):
            raise ValueError(f"must be a mapping with keys from: {', '.join(cls.model_fields)}")
        known, typed_as, problems = cls._sort_keys(raw)
        of_known_keys = list(cls.conflicts(known))
        try:
            section = handler({key: value for key, value in known.items() if value is not None})
        except ValidationError as error:
            of_known_keys += [(detail["loc"], cls._explain(detail)) for detail in error.errors()]
        for location, text in of_known_keys:
            if not location or known.get(str(location[0]), "") is not None:
                head = [typed_as.get(str(step), step) for step in location[:1]]
                problems.append(((*head, *location[1:]), text))
        if problems := problems or list(section.problems()):
            raise problems_error(problems)
        return section

    @classmethod
    def _sort_keys(cls, raw: Raw) -> tuple[Raw, dict[str, str], list[Problem]]:
        """The known keys with their values, how each misspelt key was typed, and the problems.

        A misspelt key is taken for the one that was meant, so that its content is checked as well.
        """
        known = {key: value for key, value in raw.items() if key in cls.model_fields}
        problems: list[Problem] = [
            ((key,), "has no value; give one or remove the key")
            for key, value in known.items()
            if value is None
        ]
        typed_as = {}
        for key in (key for key in raw if key not in cls.model_fields):
            hint = suggestion(key, cls.model_fields)
            if key[:1].isdigit():
                hint = "a comma starts a new key here; write numbers with a decimal point"
            problems.append(((key,), f"unknown key; {hint}"))
            meant = closest(key, cls.model_fields)
            if meant and meant not in known:
                known[meant] = raw[key]
                typed_as[meant] = key
        return known, typed_as, problems

    @classmethod
    def _explain(cls, detail: ErrorDetails) -> str:
        """Pydantic's account of an error, reworded for the author of a deck."""
        kind = detail["type"]
        context = detail.get("ctx", {})
        if kind == "missing" and len(detail["loc"]) == 1:
            return f"is missing; give {cls.model_fields[str(detail['loc'][0])].description}"
        if kind == "literal_error":
            choices = re.findall(r"'([^']*)'", context["expected"])
            return f"is not a choice here; {suggestion(str(detail['input']), choices)}"
        if kind == "value_error":
            return str(context["error"])
        if kind.startswith("bool"):
            return "must be true or false"
        return re.sub(r"^\w+ should", "must", detail["msg"]).replace(" after validation", "")


def exactly_one(raw: Raw, *keys: str) -> Iterator[Problem]:
    """The problems of a section that must have one of these keys, and only one."""
    present = [key for key in keys if key in raw]
    if not present and len(keys) == 1:
        yield keys, "is missing; give it"
    elif not present:
        yield (), f"needs one of: {', '.join(keys)}"
    for key in present[1:]:
        yield (key,), f"cannot go with '{present[0]}'; keep one of them"


def nested(raw: Any, *keys: str) -> Any:
    """A value deep in a section as it was typed, or None."""
    for key in keys:
        raw = raw.get(key) if isinstance(raw, dict) else None
    return raw


def entries(raw: Raw, key: str) -> list[Any]:
    """The entries of a list as it was typed. There are none if the key holds no list."""
    value = raw.get(key)
    return value if isinstance(value, list) else []


def is_false(value: Any) -> bool:
    """Whether a value, as it was typed, is one of the spellings of false."""
    return str(value).lower() in ("false", "no", "off", "0", "f", "n")
