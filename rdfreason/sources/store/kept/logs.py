"""RocksDB sets its LOG aside at each opening, and removes none for years. This removes our own."""

import os
from contextlib import suppress
from pathlib import Path

_MARK = b"This opening was rdfreason's.\n"
_KEPT = 2


def sign_and_prune_logs(store: Path) -> None:
    """Call it once RocksDB has closed the store."""
    with suppress(OSError):
        with (store / "LOG").open("ab") as log:
            log.write(_MARK)
        for old in [log for log in sorted(store.glob("LOG.old.*")) if _is_signed(log)][:-_KEPT]:
            old.unlink()


def _is_signed(log: Path) -> bool:
    with suppress(OSError), log.open("rb") as file:
        file.seek(-len(_MARK), os.SEEK_END)
        return file.read() == _MARK
    return False
