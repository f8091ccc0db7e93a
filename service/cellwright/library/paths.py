"""A path as a script gives it."""

import os
from pathlib import Path

AnyPath = str | os.PathLike[str]


def path_of(path: AnyPath, argument: str = "path") -> Path:
    """With `~` expanded, as a shell would have done for the command."""
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"{argument} must be a str or a Path, not {type(path).__name__}")
    if not os.fspath(path):  # Which `Path` would take for the current folder.
        raise ValueError(f"{argument} is empty")
    return Path(os.path.expanduser(path))
