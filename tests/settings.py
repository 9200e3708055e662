"""The product's settings, with no data folder. DATABASE_URL and REDIS_URL still choose the servers."""

import os
import tempfile

os.environ["TRAINWIRE_MODE"] = "scratch"

from dispatch.settings import *  # noqa: F403
from dispatch.settings import channel_layer, database

# A file, because tests that race or serve open several connections.
_FILE = os.path.join(tempfile.gettempdir(), f"trainwire-test-{os.getpid()}.sqlite3")
_DATABASE = database(os.environ.get("DATABASE_URL", ""), _FILE)
_IS_SQLITE = _DATABASE["ENGINE"].endswith("sqlite3")
DATABASES = {
    "default": _DATABASE | {"TEST": {"NAME": _FILE if _IS_SQLITE else f"trainwire_test_{os.getpid()}"}}
}
CHANNEL_LAYERS = {"default": channel_layer(os.environ.get("REDIS_URL", ""))}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
