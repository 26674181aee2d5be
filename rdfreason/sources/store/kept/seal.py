"""Shows whether a closed store has been written to. Take it, and test it, while the store's lock is held.

RocksDB never changes a table file or reuses its number, and each write goes to a table or to the write-ahead
log. A backup that is copied over the store hides newer tables and leaves them there, which the manifest
shows. Each opening for writing makes a new manifest, and so breaks the seal. Reading does not.
"""

import hashlib
import os
import re
from pathlib import Path

TABLE = re.compile(r"\d+\.(sst|blob)")
_READ_WHOLE = re.compile(r"CURRENT|IDENTITY|\d+\.log|MANIFEST-\d+")


def seal_of(store: Path) -> str:
    seal = hashlib.sha256()
    for name in sorted(os.listdir(store)):
        if TABLE.fullmatch(name):
            seal.update(f"{name} {(store / name).stat().st_size}\n".encode())
        elif _READ_WHOLE.fullmatch(name):
            with (store / name).open("rb") as file:
                seal.update(f"{name} {hashlib.file_digest(file, 'sha256').hexdigest()}\n".encode())
    return seal.hexdigest()
