"""The state of one open store: what the last run has left, and what this one is going to leave."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Literal

import pyoxigraph as ox

from rdfreason.columns.terms import Terms
from rdfreason.errors import InputError
from rdfreason.sources.store.held.holding import Holding
from rdfreason.sources.store.held.holdings import Holdings
from rdfreason.sources.store.kept.columns import graph_text, read_columns, write_columns
from rdfreason.sources.store.kept.files import DamagedError, read_json, remove_unfinished, write_json
from rdfreason.sources.store.kept.seal import seal_of

HEAD = "rdfreason-state"
COLUMNS = HEAD + ".columns"
_VERSION = 1

Condition = Literal["used", "missing", "stale", "damaged", "ignored"]


class State:
    """Without a `folder` it lasts for one run. With one, it is made under the lock, before the store opens.

    Whatever it holds is true of the store. So each write must be made while it is `following`, or it forgets.
    """

    def __init__(self, folder: Path | None = None, is_ignored: bool = False) -> None:
        self._folder, self._head = folder, dict[str, Any]()
        self.condition: Condition | None = "ignored" if folder and is_ignored else None
        if folder and not is_ignored:
            self.condition = self._read_head(folder)
        self.memos: dict[str, Any] = dict(self._head["memos"]) if self.condition == "used" else {}
        """For each graph that is still the result for the store's data, its memo or None."""
        self._holdings: Holdings | None = None
        self._loaded: list[Holding] | None = None
        self._terms, self._is_following = Terms(), False
        self._has_written = self._is_in_doubt = self._is_removed = False

    def is_kept(self) -> bool:
        return self._folder is not None

    @property
    def terms(self) -> Terms:
        if self.condition == "used" and self._loaded is None:
            self._loaded = self._read_columns()
        return self._terms

    def holdings(self, store: ox.Store) -> Holdings:
        if self._holdings is None:
            self._holdings = Holdings(store, self.terms, self._loaded or ())
        return self._holdings

    def distrust(self) -> None:
        """Forgets what it holds, since there may have been a write that it has not followed."""
        self.condition = "stale" if self.condition == "used" else self.condition
        self._holdings, self._loaded, self.memos = None, None, {}

    def earlier_sizes(self) -> dict[str, int]:
        """Gives the size that each whole graph had, if the seal has been broken since."""
        return self._head["sizes"] if self.condition == "stale" else {}

    def earlier_holdings(self) -> list[Holding]:
        """Gives those from before the seal was broken. The holdings made after this share their terms."""
        assert self._holdings is None and self.condition == "stale"
        return self._read_columns() or []

    @contextmanager
    def following(self) -> Iterator[None]:
        """Lets the store take the change that the holdings expect, or one that they have no part of."""
        self._is_following, was_in_doubt, self._is_in_doubt = True, self._is_in_doubt, True
        try:
            yield
        except InputError:  # Bad input is refused before anything is written.
            self._is_in_doubt = was_in_doubt
            raise
        finally:
            self._is_following = False
        self._has_written, self._is_in_doubt = True, was_in_doubt
        if self._holdings:
            self._holdings.settle()

    def note_write(self) -> None:
        if not self._is_following:
            self._is_in_doubt = True
            self.distrust()

    def hand_over(self) -> None:
        """Forgets all, for a caller that follows each write itself. Nothing is sealed until `take_back`."""
        self.let_go_of_the_store()
        self.distrust()
        self._terms, self._is_in_doubt = Terms(), True
        self._remove_files()  # What is erased from here on must not live on in them.

    def take_back(self, holdings: Holdings, memos: dict[str, Any]) -> None:
        """Takes these as true of the store."""
        self._holdings, self._terms, self.memos = holdings, holdings.terms, memos
        self._has_written, self._is_in_doubt = True, False

    def let_go_of_the_store(self) -> None:
        if self._holdings:
            self._holdings.let_go_of_the_store()

    def remove(self) -> None:
        self._is_removed = True
        self._remove_files()

    def _remove_files(self) -> None:
        if self._folder:
            remove_unfinished(self._folder, HEAD)
            for name in (HEAD, COLUMNS):
                with suppress(OSError):
                    (self._folder / name).unlink()

    def is_worth_sealing(self) -> bool:
        """A run that has written nothing leaves a stale state, which may yet show what a graph has lost."""
        is_true = self._folder is not None and not self._is_removed and not self._is_in_doubt
        return is_true and (self._has_written or self.condition == "used")

    def save(self) -> None:
        """Call it once RocksDB has closed the store, with the lock still held. Raises `OSError`."""
        assert self._folder is not None
        remove_unfinished(self._folder, HEAD)
        head, holdings = dict(self._head) if self.condition == "used" else {}, self._holdings
        # A change that is still expected was never made.
        if not (holdings and len(holdings.view.change)):
            held = holdings.all() if holdings else []
            is_saved = not holdings or (held == self._loaded and all(each.is_saved for each in held))
            if not head or not is_saved:
                head["columns"] = write_columns(self._folder / COLUMNS, self._terms, held)
                head["sizes"] = {graph_text(*h.graphs): h.total.triples for h in held if h.total}
            head["memos"] = self.memos
        elif self._has_written:
            return
        write_json(self._folder / HEAD, head | {"version": _VERSION, "seal": seal_of(self._folder)})

    def _read_head(self, folder: Path) -> Condition:
        try:
            if (head := read_json(folder / HEAD)).get("version") != _VERSION:
                return "damaged"
            self._head = head
            return "used" if head["seal"] == seal_of(folder) else "stale"
        except FileNotFoundError:
            return "stale" if self._head else "missing"
        except (DamagedError, OSError):
            return "damaged"

    def _read_columns(self) -> list[Holding] | None:
        assert self._folder is not None
        try:
            self._terms, held = read_columns(self._folder / COLUMNS, self._head["columns"])
        except DamagedError:
            self.condition = "damaged"
            return None
        return held
