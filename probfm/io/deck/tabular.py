"""Lists in a deck that may instead come from a file."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any, Literal, get_args

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    GetCoreSchemaHandler,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
)
from pydantic_core import CoreSchema, core_schema

from probfm.errors import InputError
from probfm.io.deck import values as v
from probfm.io.deck.section import Section, problems_error
from probfm.io.tables.outcomes import OUTCOME, Marks, run_outs
from probfm.io.tables.table import Options, Table, open_table

_MOST_PROBLEMS = 8


class TableFile(Section):
    file: v.File = Field(
        description="the path of a text file or an xlsx workbook that holds the table"
    )
    sheet: v.Text | None = Field(None, description="the name of the sheet to read from a workbook")
    columns: dict[str, v.Text] = Field(
        {}, description="the headings in the file, by the names that probfm has for those columns"
    )
    units: dict[str, v.Text] = Field(
        {}, description="the units of columns whose headings give none, by column name"
    )
    ignore: Annotated[list[v.Text], v.one_or_more] | None = Field(
        None, description="the headings of columns that are not to be read"
    )
    decimal: Literal["point", "comma"] | None = Field(
        None, description="the decimal mark of the numbers in the file"
    )

    def options(self, wanted: Sequence[str]) -> Options:
        unknown = sorted({*self.columns, *self.units} - {*wanted})
        if unknown:
            raise InputError(f"{self.file}: '{unknown[0]}' is none of {', '.join(wanted)}")
        return Options(self.sheet, self.columns, self.units, self.decimal, tuple(self.ignore or ()))


def _as_section(value: Any) -> Any:
    return {"file": value} if isinstance(value, str) else value


TablePath = Annotated[TableFile, BeforeValidator(_as_section), v.Kind("table file")]


class MarkedLives(list[float]):
    """The cycles in a file of tests, and which of them the file marks as run-outs."""

    def __init__(self, lives: list[float], marks: Marks, table: Table, content: bytes) -> None:
        super().__init__(lives)
        self.marks = marks
        # A copy of the file has the same origin. Another sheet or column of it does not.
        self.origin = hash(content), table.sheet.page, table.columns["cycles"].index


@dataclass(frozen=True)
class Tabular:
    """Marks a list of rows, or of the values of one column, that a table file may replace."""

    column: str | None = None
    may_be_empty: bool = False
    opener: Callable[..., Table] = open_table
    of_tests: bool = False  # whether the file may mark run-outs; it then gives `MarkedLives`

    def __get_pydantic_core_schema__(
        self, source: Any, handler: GetCoreSchemaHandler
    ) -> CoreSchema:
        fields = {} if self.column else get_args(source)[0].model_fields
        wanted = [self.column] if self.column else list(fields)
        required = [name for name in wanted if self.column or fields[name].is_required()]
        wanted += [OUTCOME] * self.of_tests

        def read(value: Any, validate: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
            if value == [] and not self.may_be_empty:
                raise ValueError("is empty; give rows or the path of a table")
            if isinstance(value, list):
                return validate(value)
            context = info.context or {}
            table_file = TableFile.model_validate(_as_section(value), context=context)
            try:
                options = table_file.options(wanted)
                content = context["read"](table_file.file)
                needed = list(dict.fromkeys([*required, *table_file.columns]))
                table = self.opener(str(table_file.file), content, wanted, needed, options)
                marks = run_outs(table, wanted[0]) if self.of_tests else None
                rows = self._validate(table, validate)
                context["record"](table)
                return rows if marks is None else MarkedLives(rows, marks, table, content)
            except InputError as error:
                raise problems_error([((), problem) for problem in error.problems]) from None

        return core_schema.with_info_wrap_validator_function(read, handler(source))

    def _validate(self, table: Table, validate: ValidatorFunctionWrapHandler) -> Any:
        lines, rows = zip(*table.rows(words=("name", OUTCOME)), strict=True)
        try:
            return validate([row.get(self.column, "") if self.column else row for row in rows])
        except ValidationError as error:
            problems: dict[tuple[str, str], str] = {}
            for detail in error.errors():
                index, *keys = detail["loc"]
                name = self.column or (str(keys[0]) if keys else "")
                cell = rows[int(index)].get(name)
                where = f"{name} = '{cell}': " if cell else f"{name}: " if name else ""
                text = detail["msg"].removeprefix("Value error, ")
                problem = str(table.error(lines[int(index)], where + text))
                problems.setdefault((name, text[:12]), problem)
            raise InputError(*list(problems.values())[:_MOST_PROBLEMS]) from None


def ordered_by(key: str, least: int = 2) -> AfterValidator:
    """Put rows in rising order. Falling ones are reversed, and any other order is refused."""

    def check(rows: list[Any]) -> list[Any]:
        rows = rows if getattr(rows[0], key) <= getattr(rows[-1], key) else rows[::-1]
        rising = [getattr(a, key) < getattr(b, key) for a, b in pairwise(rows)]
        if len(rows) < least or not all(rising):
            raise ValueError(f"needs {least} rows or more, in order of {key}, with none repeated")
        return rows

    return AfterValidator(check)


def same_keys(rows: list[Any]) -> list[Any]:
    """Refuse rows that do not all give the same keys."""
    for index, row in enumerate(rows):
        differing = sorted(row.model_fields_set ^ rows[0].model_fields_set)
        if differing:
            raise ValueError(
                f"rows 1 and {index + 1} differ: give '{differing[0]}' in all rows or none"
            )
    return rows


uniform = AfterValidator(same_keys)
