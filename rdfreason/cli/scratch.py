"""A command's temporary directory. It can hold a copy of a store, so a killed run's must not stay."""

import fcntl
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from rdfreason.errors import LimitError

_PREFIX = "rdfreason-"
_LOCK = "rdfreason-scratch.lock"
"""Marks a directory as ours, and is locked for as long as its run lives."""


@contextmanager
def scratch_directory() -> Iterator[str]:
    try:
        _remove_abandoned(Path(tempfile.gettempdir()))
        directory = Path(tempfile.mkdtemp(prefix=_PREFIX))
        lock = (directory / "unlocked").open("wb")
    except OSError as error:
        raise LimitError(
            f"cannot make a temporary directory; free some space or set TMPDIR ({error})"
        ) from None
    with lock:
        try:
            with suppress(OSError):  # without locks the directory stays unmarked, and no other run removes it
                fcntl.flock(lock, fcntl.LOCK_EX)
                (directory / "unlocked").rename(directory / _LOCK)
            yield str(directory)
        finally:
            shutil.rmtree(directory, ignore_errors=True)


def _remove_abandoned(parent: Path) -> None:
    for directory in parent.glob(f"{_PREFIX}*"):
        with suppress(OSError):
            if directory.lstat().st_uid == os.getuid() and (directory / _LOCK).is_file():
                with (directory / _LOCK).open("r+b") as lock:
                    fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    shutil.rmtree(directory, ignore_errors=True)
