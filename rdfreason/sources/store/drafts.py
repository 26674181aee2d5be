"""Makes a change of any size to a store on disk, in one atomic step and in bounded memory.

RocksDB never rewrites a table file, and its file CURRENT says which files make up the store. So a *draft* of
hard links costs next to nothing, and can be changed in small steps. Its new files then move in beside the
old ones, and one rename of CURRENT is the switch. Before and after that rename, the directory is as RocksDB
itself leaves it after a crash, with some files too many, which it removes when it next opens the store.
"""

import gc
import os
import re
import shlex
import shutil
from collections.abc import Iterable
from contextlib import ExitStack, closing, suppress
from itertools import chain, islice
from pathlib import Path

import pyoxigraph as ox

from rdfreason.errors import InputError
from rdfreason.progress import report_so_far
from rdfreason.sources.store.change import Change
from rdfreason.sources.store.kept.logs import sign_and_prune_logs
from rdfreason.sources.store.kept.seal import TABLE
from rdfreason.sources.store.kept.state import HEAD, State
from rdfreason.sources.store.local import LocalStore
from rdfreason.sources.store.locks import is_open_here, release_after, taken_over

DRAFT = "rdfreason-draft"
"""It lies within the store, and so on the same file system even where the store is a mount point."""

MOST_IN_ONE_TRANSACTION = 100_000
_MOST_IN_ONE_LOAD = 400_000
_MOST_IN_ONE_STEP = 600_000
"""The bulk loader takes a kilobyte for each quad, of up to a million on each of its threads."""

_HUGE = 5_000_000
"""More are loaded in one go. The loader then writes one batch while it takes the next, in a few gigabytes."""

_STATE = re.compile(r"\d+\.log|(MANIFEST|OPTIONS)-\d+")


class DirectoryStore(LocalStore):
    """A store that we have opened for writing, and so are free to close."""

    def __init__(self, store: ox.Store, path: Path, state: State) -> None:
        super().__init__(store, str(path), state)
        self._path, self._draft, self._lock = path, path / DRAFT, ExitStack()
        self._is_closed = False

    def warnings(self) -> list[str]:
        return [stuck_draft(self._path)] if os.path.lexists(self._draft) else []

    def close(self) -> None:
        """Closes it, and then seals its state, with no gap in which another program could write."""
        with self._lock:
            try:
                if self.state.is_kept() and self._close_but_keep_lock():
                    sign_and_prune_logs(self._path)
                    if self.state.is_worth_sealing():
                        self.state.save()
            except OSError as error:
                self.state.remove()
                cause = error.strerror or error
                report_so_far().warnings.append(
                    f"{self.name}: its state could not be kept, so the next run takes longer ({cause})"
                )
            finally:
                super().close()

    def why_one_transaction(self, change: Change) -> str | None:
        return None if change.only_adds() or self._has_hard_links() else "its file system has no hard links"

    def switch(self, change: Change) -> None:
        most = _MOST_IN_ONE_STEP if change.only_adds() else MOST_IN_ONE_TRANSACTION
        if len(change) <= most or not self._has_hard_links():
            super().switch(change)
            return
        if os.path.lexists(self._draft):
            raise InputError(f"{stuck_draft(self._path)}; nothing was published")
        self._draft.mkdir()
        if not self._close_but_keep_lock():  # Its threads would go on writing files.
            raise AssertionError("something still refers to the store, which must be closed for the switch")
        _link_copy(self._path, self._draft)
        _apply_in_steps(change, self._draft)
        _adopt(self._draft, self._path)

    def _has_hard_links(self) -> bool:
        probe = self._path / "bulk-probe.sst"  # a name that the next run would remove
        try:
            probe.hardlink_to(self._path / "CURRENT")
        except OSError:
            return False
        probe.unlink()
        return os.name == "posix"

    def _close_but_keep_lock(self) -> bool:
        """Says whether RocksDB has closed it, which it does once nothing refers to it."""
        if self.is_open():
            lock = self._path / "LOCK"
            held_by_rocksdb = lock.stat()
            self._lock.enter_context(taken_over(lock, self._path / f"{HEAD}.lock"))
            super().close()
            if is_open_here(held_by_rocksdb):
                gc.collect()
            self._is_closed = not is_open_here(held_by_rocksdb)
            if not self._is_closed:
                release_after(held_by_rocksdb, self._lock.pop_all())
        return self._is_closed


def stuck_draft(store: Path) -> str:
    """Says what to do about a draft that was still there after this run had tried to remove it."""
    draft = store / DRAFT
    return (
        f"{draft}: was left by a run of another user (uid {draft.lstat().st_uid}), and this user may not "
        f"remove it. It holds no data of yours; remove it with: sudo rm -r {shlex.quote(str(draft))}"
    )


def _link_copy(store: Path, draft: Path) -> None:
    for file in store.iterdir():
        if TABLE.fullmatch(file.name):
            try:
                (draft / file.name).hardlink_to(file)
            except PermissionError:  # Linux lets nobody link a file that is another user's
                (draft / file.name).symlink_to(file.absolute())
        elif _STATE.fullmatch(file.name) or file.name in ("CURRENT", "IDENTITY"):
            shutil.copyfile(file, draft / file.name)


def _apply_in_steps(change: Change, draft: Path) -> None:
    with closing(LocalStore(ox.Store(str(draft)), str(draft))) as store:
        store.remove(chain.from_iterable(part.quads() for part in change.removed))
        added = chain.from_iterable(part.quads() for part in change.added)
        most = None if sum(map(len, change.added)) > _HUGE else _MOST_IN_ONE_LOAD
        for first in added:
            store.insert(chain([first], islice(added, most)))
        store.update(change.entry_operations())
    # Opening it once more moves all that is in its write-ahead log into tables.
    ox.Store(str(draft))


def _adopt(draft: Path, store: Path) -> None:
    kept, before = _parts_of(draft), _parts_of(store)
    if any(name.endswith(".log") and (draft / name).stat().st_size for name in kept):
        raise AssertionError("the draft has a write-ahead log, which the old store would replay")
    if (draft / "CURRENT").read_bytes() == (store / "CURRENT").read_bytes():
        raise AssertionError("the draft has no manifest of its own, so moving that in would be the switch")
    # New files are numbered above all that the old store uses, so they can overwrite only its leftovers.
    new = [name for name in kept if name not in before or not (draft / name).samefile(store / name)]
    for name in new:
        (draft / name).replace(store / name)
    _sync([*(store / name for name in new), draft / "CURRENT", store])
    (draft / "CURRENT").replace(store / "CURRENT")
    with suppress(OSError):
        _sync([store])
        for name in before - kept:
            (store / name).unlink()
        shutil.rmtree(draft)


def _parts_of(store: Path) -> set[str]:
    return {name for name in os.listdir(store) if TABLE.fullmatch(name) or _STATE.fullmatch(name)}


def _sync(paths: Iterable[Path]) -> None:
    for path in paths:
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
