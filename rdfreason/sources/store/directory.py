"""Opens a directory with care: Oxigraph would make a store among any files, and read past a writer."""

import errno
import os
import re
import shlex
import shutil
import time
import traceback
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from enum import Enum
from pathlib import Path

import pyoxigraph as ox

from rdfreason.errors import Error, InputError, LimitError, StoreUnavailableError
from rdfreason.sources.store.drafts import DRAFT, DirectoryStore
from rdfreason.sources.store.kept.state import HEAD, State
from rdfreason.sources.store.local import LocalStore
from rdfreason.sources.store.locks import locked

_UNFINISHED = re.compile(r"LOCK|LOG(\.old\.\d+)?|IDENTITY|MANIFEST-\d+|\d+\.dbtmp|lost\+found")
_ANY_TRIPLE = "ASK { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }"
_LOCKED = re.compile(r"While lock file|lock hold by current process|Failed to create lock file")
_FULL = re.compile("No space left|File too large|quota exceeded", re.IGNORECASE)


class Access(Enum):
    READ = "read"
    READ_IF_THERE = "read, and take a store that is yet to be made for an empty one"
    WRITE = "write"
    CREATE = "write, and create if need be"


@contextmanager
def opened_directory(path: Path, access: Access, wait: float, fresh: bool) -> Iterator[LocalStore]:
    with store_errors(str(path)), ExitStack() as stack:
        existed, is_new = path.exists(), _must_be_made(path, access)
        writes = access in (Access.WRITE, Access.CREATE)
        store = (
            LocalStore(ox.Store(), str(path))
            if is_new and not writes
            else _open(path, writes, wait, fresh, stack)
        )
        store.is_new = is_new
        try:
            if writes:
                _remove_leftovers(path)
            yield store
        except (Error, OSError, KeyboardInterrupt) as error:
            forget_variables(error)
            if writes:
                _remove_leftovers(path)
                if is_new and store.is_open() and not store.readable().query(_ANY_TRIPLE):
                    store.state.remove()
                    stack.callback(_remove_store, path, existed)
            raise
        finally:
            store.close()


@contextmanager
def store_errors(name: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG) or _FULL.search(str(error)):
            raise LimitError(f"{name}: the disk is full; free some space and run again ({error})") from None
        raise InputError(f"{name}: {error}") from None
    except RuntimeError as error:
        if "read-write instances" in str(error):
            raise InputError(f"{name}: was opened read-only, and cannot be written") from None
        if type(error) is not RuntimeError or "orrupt" not in str(error):
            raise
        raise InputError(f"{name}: the store is damaged ({error})") from None


def no_store_here(name: str) -> InputError:
    return InputError(f"{name}: there is no store here; `rdfreason load` and `materialize --data` make one")


def forget_variables(error: BaseException | None) -> None:
    """Clears the variables of the error's traceback.

    They can refer to the store, which would stay locked while the caller holds the error.
    """
    while error is not None and error.__traceback__ is not None:
        traceback.clear_frames(error.__traceback__)
        error = error.__context__


def _must_be_made(path: Path, access: Access) -> bool:
    if _is_store(path):
        return False
    if str(path) in ("-", ":memory:") and not path.exists():
        raise InputError(
            f"{path}: a store is a directory or a server, and cannot be in memory or on standard input; "
            "`rdfreason infer` works without one"
        )
    if path.exists() and not path.is_dir():
        raise InputError(f"{path}: is a file, and a store is a directory; files go after --tbox or --data")
    if path.exists() and not all(_UNFINISHED.fullmatch(entry.name) for entry in path.iterdir()):
        raise InputError(f"{path}: is not an Oxigraph store, and holds other files")
    if not path.exists() and re.fullmatch(r"(localhost|[\w-]+(\.[\w-]+)+):\d+", path.parts[0]):
        raise InputError(f"{path}: there is no store here; a server's URL starts with http:// or https://")
    if access in (Access.READ, Access.WRITE):
        raise no_store_here(str(path))
    if not path.absolute().parent.is_dir():
        raise InputError(f"{path}: cannot make a store, since the directory {path.parent} does not exist")
    return True


def _is_store(path: Path) -> bool:
    """Says whether the directory is a store of Oxigraph's, or one that was begun and holds nothing.

    RocksDB names its manifest in CURRENT, and Oxigraph's lists the column family id2str.
    """
    if not (path / "CURRENT").is_file():
        return False
    manifest = re.fullmatch(rb"(MANIFEST-\d+)\n", (path / "CURRENT").read_bytes()[:100])
    if manifest is None:
        return False
    with suppress(FileNotFoundError):  # a writer has just replaced it
        if b"id2str" not in (path / manifest[1].decode()).read_bytes():
            return not any(
                entry.stat().st_size for entry in path.iterdir() if entry.suffix in (".sst", ".ldb", ".log")
            )
    return True


def _open(path: Path, writes: bool, wait: float, fresh: bool, stack: ExitStack) -> LocalStore:
    deadline = time.monotonic() + wait
    while True:
        try:
            if not writes and os.name == "posix":
                stack.enter_context(locked(path / "LOCK", exclusive=False))
                return LocalStore(_open_to_read(path), str(path), State(path, fresh))
            return _open_to_write(path, fresh)
        except OSError as error:
            if not isinstance(error, BlockingIOError) and not _LOCKED.search(str(error)):
                raise
        if time.monotonic() >= deadline:
            raise StoreUnavailableError(
                f"{path}: the store is locked by another program. If that is a server, give its URL "
                "in place of the directory; otherwise let it finish, or "
                + (f"--wait longer than {wait:g} s" if wait else "use --wait SECONDS")
            )
        time.sleep(0.2)


def _open_to_write(path: Path, fresh: bool) -> DirectoryStore:
    # RocksDB sets its LOG aside at each attempt, and Oxigraph upgrades an old store unasked.
    with locked(path / "LOCK", exclusive=True):
        state, logs = State(path if os.name == "posix" else None, fresh), set(path.glob("LOG*"))
        if state.condition != "used":
            with suppress(OSError, RuntimeError):
                _open_to_read(path)
    store = DirectoryStore(ox.Store(str(path)), path, state)
    if (
        len(set(path.glob("LOG*")) - logs) != 1
    ):  # Another program has opened it between our lock and RocksDB's.
        state.distrust()
    return store


def is_usable_store(path: Path) -> bool:
    with suppress(Error, OSError, RuntimeError):
        return _is_store(path) and ((path / HEAD).exists() or _open_to_read(path) is not None)
    return False


def _open_to_read(path: Path) -> ox.Store:
    try:
        return ox.Store.read_only(str(path))
    except RuntimeError as error:
        if "upgrade read-only" not in str(error):
            raise
    raise InputError(
        f"{path}: is a store of Oxigraph 0.4 or older, and was left untouched. After an upgrade those "
        "releases cannot open it, and its RDF-star triples become rdf:reifies triples. To upgrade it, make "
        'a copy and run: python -c "import sys, pyoxigraph; pyoxigraph.Store(sys.argv[1])" '
        + shlex.quote(str(path))
    )


def _remove_leftovers(path: Path) -> None:
    shutil.rmtree(path / DRAFT, ignore_errors=True)
    for leftover in path.glob("bulk-*.sst"):
        leftover.unlink(missing_ok=True)


def _remove_store(path: Path, keep_directory: bool) -> None:
    for entry in filter(Path.is_file, path.iterdir()):
        entry.unlink()
    if not keep_directory:
        shutil.rmtree(path, ignore_errors=True)
