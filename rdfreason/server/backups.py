"""Checkpoints of a store that is being served."""

import os
import shutil
import stat
from datetime import UTC, datetime
from pathlib import Path

from rdfreason.errors import InputError
from rdfreason.server.keeper import Keeper
from rdfreason.sources.store.directory import store_errors


def require_folder(folder: str | None, store: object) -> None:
    if folder is None:
        return
    if Path(folder).resolve().is_relative_to(Path(str(store)).resolve()):
        raise InputError(f"{folder}: backups cannot lie within the store")
    with store_errors(folder):
        Path(folder).mkdir(exist_ok=True)
    if not os.access(folder, os.W_OK | os.X_OK):
        raise InputError(f"{folder}: cannot be written")


def back_up(keeper: Keeper, folder: str | None) -> Path:
    """Gives a new store that is named for the time. It gets that name only once it is whole."""
    if folder is None:
        raise InputError("the server was started without --backups")
    backup = Path(folder, datetime.now(UTC).strftime("%Y-%m-%dT%H-%M-%S.%fZ"))
    unfinished = backup.with_name(f".{backup.name}.unfinished")
    with store_errors(folder):
        unfinished.mkdir(0o700)
        try:
            keeper.store.readable().backup(made := unfinished / "store")
            made.chmod(stat.S_IMODE(os.stat(keeper.store.name).st_mode))
            made.rename(backup)
        finally:
            shutil.rmtree(unfinished, ignore_errors=True)
    return backup
