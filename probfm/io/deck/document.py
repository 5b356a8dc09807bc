"""A deck as nested dictionaries and lists of text, with the line of every key.

Values stay text until the schema says what they are. YAML's own guesses would make `1e-6` a
string, `010` an octal number and a title of `no` false.
"""

from dataclasses import dataclass, field
from typing import Any

import yaml

from probfm.errors import InputError

Location = tuple[str | int, ...]

MOST_BYTES = 8 << 20
_MOST_VALUES = 200_000  # after expanding aliases
_DEEPEST = 30


@dataclass
class Document:
    name: str
    data: Any = None
    lines: dict[Location, int] = field(default_factory=dict)
    overridden: set[Location] = field(default_factory=set)
    problems: list[tuple[int, str]] = field(default_factory=list)  # with their lines
    values: int = 0
    included: dict[Location, str] = field(default_factory=dict)  # the file behind a key
    context: str = ""  # says which variation of the deck this is

    def complain(self, location: Location, problem: str, line: int | None = None) -> None:
        """Note a problem with a key, naming its line and, if it is short, its value."""
        prefixes = [location[:n] for n in range(len(location), -1, -1)]
        key = ".".join(map(str, location))
        value = self.value_at(location)
        if line is None and isinstance(value, str):
            key += f" = '{value if len(value) < 80 else value[:77] + '...'}'"
        if any(prefix in self.overridden for prefix in prefixes):
            self.problems.append((0, f"{self.context or '--set '}{key}: {problem}"))
            return
        line = line or self.line_of(location)
        name = next((self.included[at] for at in prefixes if at in self.included), self.name)
        text = f"{self.context}{name}:{line}: {key}{': ' if key else ''}{problem}"
        self.problems.append((line, text))

    def line_of(self, location: Location) -> int:
        """The line of a key, or else of the nearest section around it that the file has."""
        prefixes = (location[:n] for n in range(len(location), -1, -1))
        return next((self.lines[prefix] for prefix in prefixes if prefix in self.lines), 1)

    def include(self, at: Location, other: "Document") -> None:
        """Put another file's content in place of a value."""
        self.value_at(at[:-1])[at[-1]] = other.data
        self.included[at] = other.name
        self.lines |= {(*at, *location): line for location, line in other.lines.items()}
        self.lines[at] = 1
        self.overridden.discard(at)
        self.problems += other.problems

    def raise_problems(self) -> None:
        if self.problems:
            ordered = sorted(dict.fromkeys(self.problems), key=lambda problem: problem[0])
            raise InputError(*(text for _, text in ordered))

    def override(self, setting: str) -> None:
        """Apply `a.b=value`. The value is YAML, and `null` removes the key."""
        path, equals, text = setting.partition("=")
        if not equals or not text.strip():
            self.problems.append((0, f"--set {setting}: write it as key.subkey=value"))
            return
        try:
            value = parse(f"--set {path}", text)
            value.raise_problems()
        except InputError as error:
            self.problems += [(0, problem) for problem in error.problems]
        else:
            self.put(path, value.data, f"--set {setting}")

    def put(self, path: str, value: Any, label: str) -> None:
        """Replace the value at a dotted key, or remove it if the value is None."""
        keys = path.strip().split(".")
        label = self.context + label
        parent: Any = self.data
        location: list[str | int] = []
        for key in keys:
            step = _step_into(parent, key) if key else None
            if step is None:
                inside = ".".join(map(str, location))
                problem = f"'{inside}' has no part '{key}'; set '{inside}' whole"
                self.problems.append((0, f"{label}: {problem if key else 'write key.subkey'}"))
                return
            location.append(step)
            if len(location) < len(keys):
                parent = parent.setdefault(key, {}) if isinstance(parent, dict) else parent[step]
        for replaced in [at for at in self.included if at[: len(location)] == tuple(location)]:
            del self.included[replaced]
        if value is not None:
            parent[step] = value
        elif isinstance(step, int) or step in parent:
            del parent[step]
        else:
            self.problems.append((0, f"{label}: the deck has no such key to remove"))
        self.overridden.add(tuple(location))
        self.overridden |= {
            tuple(location[:n])
            for n in range(1, len(location))
            if tuple(location[:n]) not in self.lines
        }

    def value_at(self, location: Location) -> Any:
        value: Any = self.data
        for step in location:
            try:
                value = None if isinstance(value, str) else value[step]
            except (LookupError, TypeError):
                return None
        return value

    def _convert(self, node: yaml.Node, location: Location, depth: int) -> Any:
        self.values += 1
        if self.values > _MOST_VALUES or depth > _DEEPEST:
            raise InputError(
                f"{self.name}:{node.start_mark.line + 1}: a deck may hold {_MOST_VALUES:,} values, "
                f"nested {_DEEPEST} deep; look for an alias that repeats itself"
            )
        if isinstance(node, yaml.MappingNode):
            return self._convert_mapping(node, location, depth)
        if isinstance(node, yaml.SequenceNode):
            for index, item in enumerate(node.value):
                self.lines[(*location, index)] = item.start_mark.line + 1
            return [self._convert(n, (*location, i), depth + 1) for i, n in enumerate(node.value)]
        return None if node.tag.endswith(":null") else node.value

    def _convert_mapping(self, node: yaml.Node, location: Location, depth: int) -> dict[str, Any]:
        """Convert a mapping. Its own keys win over those that YAML's merge key `<<` brings."""
        mapping: dict[str, Any] = {}
        line_of_key: dict[str, int] = {}
        for key_node, value_node in sorted(node.value, key=lambda pair: pair[0].value != "<<"):
            key = key_node.value
            line = key_node.start_mark.line + 1
            if not isinstance(key, str):
                self.complain(location, "a key must be a plain word; check the brackets", line)
            elif key in line_of_key:
                problem = f"repeats the key on line {line_of_key[key]}; keep one of them"
                self.complain((*location, key), problem, line)
            elif key == "<<":
                line_of_key[key] = line
                bases = self._convert(value_node, location, depth + 1)
                for base in reversed(bases if isinstance(bases, list) else [bases]):
                    if isinstance(base, dict):
                        mapping.update(base)
                    else:
                        self.complain(location, "'<<' must name a mapping", line)
            else:
                line_of_key[key] = self.lines[(*location, key)] = line
                mapping[key] = self._convert(value_node, (*location, key), depth + 1)
        return mapping


def _step_into(parent: Any, key: str) -> str | int | None:
    if isinstance(parent, dict):
        return key
    if isinstance(parent, list) and key.isdecimal() and int(key) < len(parent):
        return int(key)
    return None


def parse(name: str, text: str) -> Document:
    document = Document(name)
    try:
        node = yaml.compose(_plain_spaces(name, text), Loader=yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(
            f"{name}:{line}: not valid YAML: {error.problem}; check the indentation and brackets "
            "here and on the line before, and put text that holds ': ' in quotes"
        ) from None
    except (yaml.YAMLError, RecursionError, ValueError):
        raise InputError(f"{name}: this is not a YAML text file; give the path of a deck") from None
    if node is not None:
        document.data = document._convert(node, (), 0)
    return document


def _plain_spaces(name: str, text: str) -> str:
    """Replace tabs and no-break spaces, which YAML refuses or misreads, with plain spaces."""
    lines = text.replace("\u00a0", " ").split("\n")
    for number, line in enumerate(lines, start=1):
        content = line.lstrip(" \t")
        if "\t" in line[: len(line) - len(content)] and content and not content.startswith("#"):
            raise InputError(f"{name}:{number}: this line is indented with a tab; use spaces")
    return "\n".join(lines).replace("\t", " ")
