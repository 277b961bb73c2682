"""The secret key of an installation that was given none."""

import os
import secrets
import tempfile
from pathlib import Path


def stored_secret_key(data_folder: Path) -> str:
    """Made on first use, readable by this user alone, and never seen half written."""
    path = data_folder / "secret-key"
    if not path.exists():
        handle, partial = tempfile.mkstemp(dir=data_folder)
        with os.fdopen(handle, "w") as file:
            file.write(secrets.token_urlsafe(50))
        Path(partial).replace(path)
    return path.read_text().strip()
