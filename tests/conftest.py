import os

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=150)
settings.load_profile("seeded")


@pytest.fixture
def play(db):
    """The lettered line at 8:01 am on Tuesday, May 7, 1946, under NP."""
    from tests.scripts import opened_script

    return opened_script()


@pytest.fixture
def staffed(db):
    """As `play`, with `people` who can sign in: the dispatcher, the relief and the chief."""
    from tests.scripts import staffed_script

    return staffed_script()


@pytest.fixture
def served(transactional_db):
    """As `staffed`, committed, so that a server or another thread sees it."""
    from tests.scripts import staffed_script

    return staffed_script()


@pytest.fixture
def server(transactional_db):
    """The address of a real server, with sockets, in a thread of this process."""
    from tests.serving import threaded_server

    with threaded_server() as address:
        yield address


@pytest.fixture
def transactional_db(transactional_db):
    """Emptying the tables afterwards needs the ink lifted. Django's flush then sets it again."""
    from railroad.ink import lift_ink

    yield
    lift_ink()


@pytest.fixture(autouse=True)
def _no_tries_counted():
    from dispatch.views.throttle import storage

    storage.reset()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """In CI a test that needs Chromium fails without it, and is not skipped."""
    report = yield
    if report.skipped and os.environ.get("CI") and item.get_closest_marker("browser"):
        report.outcome = "failed"
    return report
