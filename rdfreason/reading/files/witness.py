"""Notes all that a run has seen of the file system, so that the next can tell whether any of it has changed.

Whatever reads a file, lists a folder or tests for a file must tell `observe` first.
"""

import hashlib
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from rdfreason.reading.files.folders import RDF_ENDING
from rdfreason.reading.files.overwriting import is_output
from rdfreason.reading.files.packing import archive_around

_WITNESS: ContextVar["Witness | None"] = ContextVar("witness", default=None)


class Witness:
    def __init__(self) -> None:
        self._looks: dict[str, tuple[str, object]] = {}
        self._seen: dict[str, str] = {}
        self.is_repeatable = True
        """It is not, once a pipe or the web has been read."""

    @contextmanager
    def watching(self) -> Iterator[None]:
        token = _WITNESS.set(self)
        try:
            yield
        finally:
            _WITNESS.reset(token)

    def observe(self, name: str) -> None:
        self._seen[name] = self.look_at(name)

    def look_at(self, name: str) -> str:
        """Gives a digest of what is there. It reads each file once."""
        if name not in self._looks:
            stamp = _stamp(name)
            self._looks[name] = _digest(name), stamp
        return self._looks[name][0]

    def finds(self, seen: Mapping[str, str]) -> bool:
        return all(self.look_at(name) == digest for name, digest in seen.items())

    def testimony(self) -> dict[str, str] | None:
        """Gives what was seen, unless that cannot be seen again, or a file has changed since its digest."""
        is_steady = all(_stamp(name) == self._looks[name][1] for name in self._seen)
        return self._seen if self.is_repeatable and is_steady else None


def observe(path: str | os.PathLike[str]) -> None:
    if witness := _WITNESS.get():
        witness.observe(os.fspath(path))


def observed_file(path: str | os.PathLike[str]) -> bool:
    """Says whether there is a file."""
    observe(path)
    return os.path.isfile(path)


def cannot_repeat() -> None:
    if witness := _WITNESS.get():
        witness.is_repeatable = False


def digest_of_file(name: str) -> str:
    return witness.look_at(name) if (witness := _WITNESS.get()) else _digest(name)


def _digest(name: str) -> str:
    try:
        if is_output(name):
            return "an output"
        if os.path.isdir(name):
            return hashlib.sha256(os.fsencode("\0".join(_candidates(name)))).hexdigest()
        if not (file := archive_around(name) or Path(name)).is_file():
            return "no file"
        with file.open("rb") as stream:
            digest = hashlib.file_digest(stream, "sha256")
        digest.update(os.fsencode(Path(name).relative_to(file)))
        return digest.hexdigest()
    except (OSError, ValueError):
        return "unreadable"


def _candidates(folder: str) -> list[str]:
    """Gives the names in a folder that an import could lead to."""
    names = (name for name in sorted(os.listdir(folder)) if name[0] != "." or RDF_ENDING.search(name))
    paths = (os.path.join(folder, name) for name in names)
    return [path for path in paths if os.path.isfile(path) and not is_output(path)]


def _stamp(name: str) -> object:
    try:
        status = os.stat(archive_around(name) or name)
    except (OSError, ValueError):
        return None
    return os.path.isdir(name) or (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
