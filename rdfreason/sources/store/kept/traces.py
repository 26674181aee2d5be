"""What a run that has failed leaves for `status`. It may change no graph, so it leaves a file."""

import hashlib
import os
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from rdfreason.sources.store.kept.files import DamagedError, read_json, remove_unfinished, write_json

_START = "rdfreason-failure-"
UNFINISHED = "the run did not finish; it was killed, or the machine stopped"
INCONSISTENT = "the data is inconsistent"


class Trace(NamedTuple):
    graph: str
    time: str
    error: str
    exit_code: int | None
    run: str


def now() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def leave_trace(store: object, graph: str, error: str, exit_code: int | None, run: str = "") -> None:
    """Does nothing unless the store is a directory that may be written to."""
    from rdfreason.sources.store.directory import is_usable_store  # A command's own process seldom needs it.

    if (path := _path(store, graph)) and is_usable_store(path.parent):
        with suppress(OSError):
            write_json(path, Trace(graph, now(), error[:2000], exit_code, run)._asdict())


def remove_trace(store: object, graph: str) -> None:
    if path := _path(store, graph):
        remove_unfinished(path.parent, path.name)
        with suppress(OSError):
            path.unlink()


def traces_in(store: object) -> list[Trace]:
    found = []
    for path in sorted(folder.glob(_START + "*.json")) if (folder := _folder(store)) else ():
        with suppress(FileNotFoundError, DamagedError, TypeError):
            found.append(Trace(**read_json(path)))
    return found


def _path(store: object, graph: str) -> Path | None:
    digest = hashlib.sha256(graph.encode(errors="replace")).hexdigest()[:16]
    return folder / f"{_START}{digest}.json" if (folder := _folder(store)) else None


def _folder(store: object) -> Path | None:
    if not isinstance(store, str | os.PathLike) or not os.fspath(store):
        return None
    return Path(store) if all(os.path.isfile(Path(store, name)) for name in ("CURRENT", "IDENTITY")) else None
