import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=150)
settings.load_profile("seeded")


@pytest.fixture
def play(db):
    """The lettered line at 8:01 am on Tuesday, May 7, 1946, under NP."""
    from tests.scripts import opened_script

    return opened_script()
