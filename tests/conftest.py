import gc
from functools import partial

import pytest
from hypothesis import settings
from typer.testing import CliRunner

import key_coverage
from probfm.cli.app import app

gc.set_threshold(200_000)  # as in the command: numba leaves millions of objects to search
pytest.register_assert_rewrite("support")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


def pytest_addoption(pluginmanager):
    pluginmanager.register(key_coverage)


@pytest.fixture
def probfm(tmp_path, monkeypatch):
    """Run a command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments):
        run = partial(CliRunner().invoke, app, list(map(str, arguments)))
        return key_coverage.run_command(arguments, run, lambda done: done.exit_code)

    return invoke
