"""A pytest plugin that fails the whole suite if no test uses some deck key or command-line flag.

A key is known by the section that declares it and its name, as in `component.RingSection.speed`.
It is used when a deck that gives it a value other than its default is read and found valid. A flag
is used when a command with it ends without an error. Nothing counts that happens within `ignored`,
and decks that another process reads are not seen.

The suite is judged only if all of it ran and passed. `pytest --unused SOME_TESTS` lists what those
tests alone leave unused.
"""

import inspect
from contextlib import contextmanager

import pytest
import typer

from probfm.cli.app import app
from probfm.cli.status import DONE, MISSED
from probfm.io.deck import reader
from probfm.io.deck.schema import DECKS
from probfm.io.deck.section import Section
from probfm.io.deck.tabular import TableFile

used = set()

# These keys can only be given their default, so it counts for them.
_ONE_CHOICE = {"features.HoleFeature.type"}


def all_sections(base=Section):
    list(DECKS.values())  # imports every module of the schema
    for section in base.__subclasses__():
        if section.__module__.startswith("probfm."):
            yield section
            yield from all_sections(section)


def key_name(section, key):
    owner = next(own for own in section.__mro__ if key in inspect.get_annotations(own))
    return f"{owner.__module__.rpartition('.')[2]}.{owner.__name__}.{key}"


def all_keys():
    return {key_name(section, key) for section in all_sections() for key in section.model_fields}


def keys_in(value, typed):
    """The keys that are used in a validated value. `typed` is the same value as the deck has it."""
    if isinstance(value, Section):
        for key in value.model_fields_set:
            name = key_name(type(value), key)
            inner = getattr(value, key)
            if name in _ONE_CHOICE or inner != type(value).model_fields[key].default:
                yield name
            yield from keys_in(inner, typed.get(key) if isinstance(typed, dict) else None)
    elif isinstance(value, list):
        if (
            isinstance(typed, dict)
            and "file" in typed
            and typed.keys() <= {*TableFile.model_fields}
        ):
            yield from (key_name(TableFile, key) for key in typed)
        typed_entries = typed if isinstance(typed, list) else [typed] * len(value)
        for entry, typed_entry in zip(value, typed_entries, strict=False):
            yield from keys_in(entry, typed_entry)
    elif isinstance(value, dict):
        for entry in value.values():
            yield from keys_in(entry, None)


def _flags():
    """The name of each flag, by its command and each of its spellings."""
    group = typer.main.get_command(app)
    return {
        (name, spelling): " ".join(filter(None, ["probfm", name, option.opts[0]]))
        for name, command in {"": group, **group.commands}.items()
        for option in command.params
        for spelling in option.opts
        if spelling.startswith("-")
    }


_FLAGS = _flags()


def all_flags():
    return set(_FLAGS.values())


def flags_in(arguments):
    words = [str(argument).partition("=")[0] for argument in arguments]
    command = "" if not words or words[0].startswith("-") else words[0]
    return {_FLAGS[command, word] for word in words if (command, word) in _FLAGS}


def run_command(arguments, run, status_of):
    """Call `run`, and count the flags and the decks of that command unless it ends in an error."""
    before = set(used)
    outcome = run()
    if status_of(outcome) in (DONE, MISSED):
        used.update(flags_in(arguments))
    else:
        used.intersection_update(before)
    return outcome


@contextmanager
def ignored():
    """For decks whose keys are given without their effect being tested."""
    before = set(used)
    try:
        yield
    finally:
        used.intersection_update(before)


def pytest_addoption(parser):
    parser.addoption("--unused", action="store_true", help="list the keys and flags left unused")


def pytest_configure(config):
    validate = reader._validate

    def recording(source):
        deck = validate(source)
        used.update(keys_in(deck, source.document.data))
        return deck

    reader._validate = recording


@pytest.hookimpl(optionalhook=True)
def pytest_testnodedown(node):
    """Gather what a worker of xdist has seen."""
    used.update(getattr(node, "workeroutput", {}).get("used", []))


def is_whole_suite(config):
    paths = {(config.invocation_params.dir / argument).resolve() for argument in config.args}
    selectors = ("keyword", "markexpr", "deselect", "ignore", "ignore_glob", "lf", "stepwise")
    modes = ("collectonly", "setuponly", "setupplan", "showfixtures")
    return bool(paths & {config.rootpath, config.rootpath / "tests"}) and not any(
        config.getoption(name, None) for name in (*selectors, *modes)
    )


def pytest_sessionfinish(session, exitstatus):
    config = session.config
    if hasattr(config, "workerinput"):
        config.workeroutput["used"] = sorted(used)
        return
    is_judged = exitstatus == pytest.ExitCode.OK and is_whole_suite(config)
    if not (is_judged or config.getoption("unused", False)):
        return
    keys, flags = all_keys(), all_flags()
    unused = sorted((keys | flags) - used)
    terminal = config.pluginmanager.get_plugin("terminalreporter")
    terminal.write_line("")
    for name in unused:
        terminal.write_line(f"no test uses {name}", red=True)
    if not unused:
        terminal.write_line(f"the tests use all {len(keys)} deck keys and all {len(flags)} flags")
    elif is_judged:
        terminal.write_line("FAILED: test the effect of each of these; see tests/key_coverage.py")
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
