import pytest

from tests.access.evening import Evening
from tests.browser.conftest import browser, visitor  # noqa: F401


@pytest.fixture
def evening(staffed):
    return Evening(staffed)
