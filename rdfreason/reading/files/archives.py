"""Zip archives. Python's reader passes over whatever its table does not list, which may be half the data."""

import os
import re
import stat
from functools import lru_cache
from pathlib import Path, PurePosixPath
from typing import IO

_END = b"PK\x05\x06"
_END_SIZE = 22
_HIDDEN = re.compile(r"(^|/)(\.[^./]|__MACOSX/)")


class Archive:
    """Has the files and the links of an archive, without the hidden ones and those that macOS adds."""

    def __init__(self, file: Path | IO[bytes]) -> None:
        from zipfile import ZipFile, ZipInfo

        self._zip = ZipFile(file)
        entries = self._zip.infolist()
        if entries and all(entry.header_offset for entry in entries):
            raise ValueError("its table leaves out its start, as when two archives are joined")
        assert self._zip.fp is not None
        _check_end(self._zip.fp, len(entries))
        self._members: dict[str, ZipInfo] = {}
        for entry in entries:
            if not entry.is_dir() and not _HIDDEN.search(entry.filename):
                name = str(PurePosixPath(entry.filename.lstrip("/")))
                if self._members.setdefault(name, entry).CRC != entry.CRC:
                    raise ValueError(f"it has two different files named {name}")
        modes = {name: entry.external_attr >> 16 for name, entry in self._members.items()}
        self.links = sorted(name for name, mode in modes.items() if stat.S_ISLNK(mode))
        self.files = sorted(self._members.keys() - self.links)
        self.size = sum(entry.file_size for entry in entries)

    def open(self, name: str) -> IO[bytes]:
        return self._zip.open(self._members[name])


def _check_end(raw: IO[bytes], entries: int) -> None:
    raw.seek(max(raw.seek(0, os.SEEK_END) - 2**16 - _END_SIZE, 0))
    tail = raw.read()
    end = tail[tail.rfind(_END, 0, len(tail) - _END_SIZE + len(_END)) :]
    stated, comment = (int.from_bytes(end[place : place + 2], "little") for place in (10, 20))
    if stated not in (entries % 2**16, 2**16 - 1):
        raise ValueError(f"its table has {entries:,} of {stated:,} entries")
    if end[_END_SIZE + comment :].strip(b"\0\t\n\r "):  # A web script often adds a line end.
        raise ValueError("other data follows its end")


def archive_at(path: Path) -> Archive:
    status = path.stat()
    # A forked process must not share the position in the file with its parent.
    return _opened(path.absolute(), os.getpid(), status.st_ino, status.st_ctime_ns, status.st_size)


@lru_cache(maxsize=1)
def _opened(path: Path, *_version: int) -> Archive:
    """Gives the open archive. The last one is kept, so that its table is not read again for each member."""
    return Archive(path)
