"""Temporary files and directories that a killed run cannot remove, so that the next run does.

Each is locked for as long as its run lives. A process id would not tell that, since threads share one, and
containers and later processes use it again.
"""

import os
import re
import shutil
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


@contextmanager
def temporary(folder: Path, prefix: str, mode: int) -> Iterator[tuple[Path, int]]:
    """Gives the path and the descriptor of a new file, or of a directory if the `mode` has `S_IFDIR`.

    It first removes those with the same prefix that were abandoned.
    """
    _remove_abandoned(folder, prefix)
    while True:
        path, descriptor = folder / f"{prefix}{os.urandom(8).hex()}", None
        try:
            # Another run may take it for abandoned before it is locked.
            if (descriptor := _created(path, mode)) is not None:
                lock(descriptor)  # On a file system without locks, no run can remove it either.
                if path.exists():
                    yield path, descriptor
                    return
        finally:
            _remove(path)
            if descriptor is not None:
                os.close(descriptor)


def lock(descriptor: int, is_trial: bool = False) -> bool:
    """Locks a file until it is closed, and says whether it could. A trial does not wait for another."""
    with suppress(OSError, ImportError):
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_SH | fcntl.LOCK_NB if is_trial else fcntl.LOCK_EX)
        return True
    return False


def _created(path: Path, mode: int) -> int | None:
    if not stat.S_ISDIR(mode):
        return os.open(path, os.O_RDWR | os.O_CREAT | os.O_EXCL, stat.S_IMODE(mode))
    path.mkdir(stat.S_IMODE(mode))
    with suppress(FileNotFoundError):
        return os.open(path, os.O_RDONLY)
    return None


def _remove_abandoned(folder: Path, prefix: str) -> None:
    names = []
    with suppress(OSError):
        names = os.listdir(folder)
    for name in filter(re.compile(f"{re.escape(prefix)}[0-9a-f]+").fullmatch, names):
        with suppress(OSError):
            descriptor = os.open(folder / name, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK)
            try:
                status = os.fstat(descriptor)
                may_go = stat.S_ISREG(status.st_mode) or status.st_uid == os.getuid()
                if may_go and lock(descriptor, is_trial=True):
                    _remove(folder / name)
            finally:
                os.close(descriptor)


def _remove(path: Path) -> None:
    with suppress(OSError):
        if path.is_dir():
            shutil.rmtree(path, ignore_errors=True)
        else:
            path.unlink()
