"""Where the user's data lives."""

import os
import secrets
from pathlib import Path

from platformdirs import user_data_path

from railroad.errors import BadInput


def home() -> Path:
    """Made on first use, with its secret key."""
    folder = Path(
        os.environ.get("TRAINWIRE_HOME") or user_data_path("trainwire", appauthor=False)
    ).expanduser()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not secret_key(folder):
            (folder / "secret-key").write_text(secrets.token_urlsafe(50), encoding="ascii")
    except OSError as error:
        raise BadInput(
            f"{folder} cannot be the data folder: {error.strerror}. Set TRAINWIRE_HOME to another."
        ) from error
    return folder


def private_file(path: Path) -> Path:
    """Made readable by its owner alone, since the folder may be one that others can open."""
    if not path.exists():
        path.touch(mode=0o600)
    return path


def secret_key(folder: Path) -> str:
    return private_file(folder / "secret-key").read_text(encoding="utf-8").strip()
