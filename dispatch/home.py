"""Where the user's data lives."""

import os
import secrets
from pathlib import Path

from platformdirs import user_data_path


def home() -> Path:
    folder = Path(
        os.environ.get("TRAINWIRE_HOME") or user_data_path("trainwire", appauthor=False)
    ).expanduser()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def secret_key(folder: Path) -> str:
    """Made on first use, and readable by its owner alone."""
    path = folder / "secret-key"
    if not path.exists() or not path.stat().st_size:
        with open(os.open(path, os.O_WRONLY | os.O_CREAT, 0o600), "w", encoding="ascii") as file:
            file.write(secrets.token_urlsafe(50))
    return path.read_text(encoding="ascii").strip()
