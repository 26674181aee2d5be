"""Files of our own in a store's directory: as private as the store's, and wholly old or wholly new."""

import hashlib
import json
import os
import stat
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

_UNFINISHED = ".unfinished-"


class DamagedError(Exception):
    """A file is cut short, has been altered, or is in the form of another release."""


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """It does not wait for the disk. What a power cut damages, a checksum shows."""
    descriptor, name = tempfile.mkstemp(prefix=path.name + _UNFINISHED, dir=path.parent)
    try:
        with open(descriptor, "wb") as file:
            like = path.with_name("CURRENT").stat()
            for owner in ((-1, like.st_gid), (like.st_uid, -1)):
                with suppress(PermissionError):
                    os.fchown(descriptor, *owner)
            is_same_group = os.fstat(descriptor).st_gid == like.st_gid
            os.fchmod(descriptor, _narrowest_mode(path.parent) & (0o666 if is_same_group else 0o606))
            yield file
        os.replace(name, path)
    finally:
        Path(name).unlink(missing_ok=True)


def remove_unfinished(store: Path, start: str) -> None:
    for path in store.glob(f"{start}*{_UNFINISHED}*"):
        with suppress(OSError):
            path.unlink()


def write_json(path: Path, content: dict[str, Any]) -> None:
    text = json.dumps(content).encode()
    with replacing(path) as file:
        file.write(
            b'{"sha256": "%s", "content":\n%s\n}\n' % (hashlib.sha256(text).hexdigest().encode(), text)
        )


def read_json(path: Path) -> dict[str, Any]:
    """Raises `FileNotFoundError` or `DamagedError`."""
    try:
        start, text, _ = path.read_bytes().split(b"\n", 2)
        if hashlib.sha256(text).hexdigest().encode() not in start:
            raise DamagedError
        return json.loads(text)
    except FileNotFoundError:
        raise
    except (OSError, ValueError):
        raise DamagedError from None


def _narrowest_mode(store: Path) -> int:
    mode = 0o666
    for path in (store / "CURRENT", *store.glob("*.sst")):
        with suppress(FileNotFoundError):  # A writer may be compacting.
            mode &= stat.S_IMODE(path.stat().st_mode)
    return mode | 0o600
