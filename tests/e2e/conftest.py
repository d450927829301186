"""Fixtures for the end-to-end tests. The program under test is $ELASTICAD, or build/elasticad."""
import contextlib
import itertools

import pytest

from support.daemon import BINARY, Daemon
from support.postgres import Postgres


@pytest.fixture(scope="session")
def binary():
    return BINARY


@pytest.fixture(scope="module")
def daemon(tmp_path_factory):
    """One daemon with the default flags and two workers, for all of a module's tests."""
    with contextlib.closing(Daemon(tmp_path_factory.mktemp("daemon"))) as started:
        yield started


@pytest.fixture
def start_daemon(tmp_path):
    """start_daemon(*flags, env={...}) gives a Daemon of the test's own, with a private state folder."""
    numbers = itertools.count()
    with contextlib.ExitStack() as daemons:
        yield lambda *flags, **options: daemons.enter_context(
            contextlib.closing(Daemon(tmp_path / f"daemon-{next(numbers)}", *flags, **options)))


@pytest.fixture(scope="session")
def postgres():
    """A server with new_database(), stop() and start()."""
    with contextlib.closing(Postgres()) as server:
        yield server


def pytest_configure(config):
    config.addinivalue_line("markers", "threads: works the daemon's threads; for a run under ThreadSanitizer")
