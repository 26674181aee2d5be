"""The lock that RocksDB takes on a store's file LOCK, taken without RocksDB."""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path


@contextmanager
def locked(lock: Path, exclusive: bool) -> Iterator[None]:
    """Keeps writers out, and readers too if it is `exclusive`. Raises `BlockingIOError` if it is taken."""
    if os.name != "posix" or not lock.exists():
        yield
        return
    import fcntl

    if is_open_here(lock.stat()):  # closing a second handle would free the first one's lock
        raise BlockingIOError
    with lock.open("r+b" if exclusive else "rb") as handle:
        try:
            fcntl.lockf(handle, (fcntl.LOCK_EX if exclusive else fcntl.LOCK_SH) | fcntl.LOCK_NB)
        except PermissionError:
            raise BlockingIOError from None
        if not os.path.samestat(os.fstat(handle.fileno()), lock.stat()):  # a writer has just taken it over
            raise BlockingIOError
        yield


@contextmanager
def taken_over(lock: Path, spare: Path) -> Iterator[None]:
    """Puts a file that we have locked in the place of RocksDB's, so that closing the store leaves no gap."""
    before = lock.stat()
    spare.unlink(missing_ok=True)
    spare.touch()
    spare.chmod(before.st_mode)
    for owner in ((-1, before.st_gid), (before.st_uid, -1)):
        with suppress(PermissionError):
            os.chown(spare, *owner)
    with locked(spare, exclusive=True):
        spare.replace(lock)
        yield


def release_after(file: os.stat_result, lock: ExitStack) -> None:
    """Keeps the lock for as long as this process has the file open."""

    def wait() -> None:
        with lock:
            while is_open_here(file):
                time.sleep(0.05)

    threading.Thread(target=wait, daemon=True).start()


def is_open_here(file: os.stat_result) -> bool:
    for descriptor in os.listdir("/dev/fd") if os.path.isdir("/dev/fd") else ():
        with suppress(OSError):
            if os.path.samestat(os.fstat(int(descriptor)), file):
                return True
    return False
