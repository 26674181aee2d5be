"""A file that a run writes: refused before the work if it cannot be, and then wholly old or wholly new."""

import errno
import os
import re
import shutil
import stat
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, NoReturn

from rdfreason.errors import InputError, LimitError
from rdfreason.leftovers import lock, temporary
from rdfreason.wording import escaped

_STORE_FILE = re.compile(r"CURRENT|IDENTITY|LOCK|LOG|(MANIFEST|OPTIONS)-\d+|\d+\.(sst|log|blob)")
_LONGEST_STEM = 220
"""The bytes of a file's name that leave room for the rest of its draft's name."""


class OutputFile:
    """`content` says in messages what it is to hold, as in "the report". A name in .gz is compressed.

    `path` is where the name leads, past any symbolic links. A stream, such as a pipe, cannot be replaced.
    """

    def __init__(self, name: str, content: str) -> None:
        self.name, self.content = name, content
        self._paths_of_drafts: dict[IO[bytes], Path] = {}
        try:
            self.path = path = Path(os.path.realpath(name))
            mode = _mode_of(name)
        except (OSError, ValueError) as error:
            self._refuse(f"its name is not usable ({getattr(error, 'strerror', error)})")
        self._descriptor = _descriptor_behind(name)
        self._is_stream = self._descriptor is not None or not (mode is None or stat.S_ISREG(mode))
        if self._descriptor is not None and mode is None:
            self._refuse("it is not open")
        if path.is_dir() or name.endswith("/"):
            self._refuse("it is a directory")
        if not os.access(path.parent if mode is None else name, os.W_OK):
            self._refuse("its directory is missing, or may not be written to")
        if _STORE_FILE.fullmatch(path.name) and (path.parent / "CURRENT").exists():
            raise InputError(f"{name}: is one of a store's own files, and {content} would overwrite it")

    def is_replaced(self) -> bool:
        """Says whether there is a file that writing would replace."""
        return not self._is_stream and os.path.isfile(self.path)

    def write(self, content: bytes) -> None:
        with self.draft() as draft:
            with self._reporting_errors():
                draft.write(content)
            self.keep(draft)

    @contextmanager
    def draft(self) -> Iterator[IO[bytes]]:
        """Gives a file to write to, which is thrown away unless it is passed to `keep`."""
        with ExitStack() as stack:
            with self._reporting_errors():
                if self._is_stream or not os.access(self.path.parent, os.W_OK):
                    draft: IO[bytes] = tempfile.TemporaryFile()  # noqa: SIM115
                else:
                    prefix = f".{os.fsdecode(os.fsencode(self.path.name)[:_LONGEST_STEM])}.rdfreason-"
                    mode = _mode_of(self.path) or 0o666
                    path, descriptor = stack.enter_context(temporary(self.path.parent, prefix, mode))
                    draft = open(descriptor, "w+b", closefd=False)  # noqa: SIM115
                    self._paths_of_drafts[draft] = path
            try:
                yield draft
            finally:
                with suppress(OSError):
                    draft.close()

    def keep(self, draft: IO[bytes], commit: Callable[[], None] = lambda: None) -> None:
        """Puts the draft in the file's place. It calls `commit` at the point from which that is certain."""
        with self._reporting_errors(), ExitStack() as stack:
            draft.seek(0)
            if self.name.endswith(".gz"):
                _pack(draft, draft := stack.enter_context(self.draft()))
            if self._is_stream:
                self._pour(draft)
                commit()
                return
            os.fsync(draft.fileno())  # A network disk says only now that it is full.
            commit()
            if not self._renamed(draft):
                _overwrite(self.path, draft)

    def _renamed(self, draft: IO[bytes]) -> bool:
        """Gives the draft the file's name, unless the directory forbids it or the file is a mount point."""
        if draft not in self._paths_of_drafts:
            return False
        with suppress(OSError):
            old = self.path.stat()
            os.fchmod(draft.fileno(), stat.S_IMODE(old.st_mode))
            os.fchown(draft.fileno(), -1, old.st_gid)
            os.fchown(draft.fileno(), old.st_uid, -1)
        try:
            self._paths_of_drafts[draft].replace(self.path)
        except OSError as error:
            if error.errno in (errno.EBUSY, errno.EPERM):
                return False
            raise
        return True

    def _pour(self, draft: IO[bytes]) -> None:
        # To open /dev/stdout anew would empty the log that it leads to.
        with open(self.name if self._descriptor is None else os.dup(self._descriptor), "wb") as stream:
            if stream.isatty():
                stream.writelines(escaped(line.decode(errors="replace")).encode() for line in draft)
            else:
                shutil.copyfileobj(draft, stream)

    def _refuse(self, cause: str) -> NoReturn:
        raise InputError(f"{self.name}: cannot write {self.content}, since {cause}") from None

    @contextmanager
    def _reporting_errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise LimitError(f"{self.name}: cannot write {self.content} ({error.strerror})") from None


def _mode_of(name: str | Path) -> int | None:
    with suppress(FileNotFoundError):
        return os.stat(name).st_mode
    return None


def _descriptor_behind(name: str) -> int | None:
    """Gives the number of the open file that a name such as /dev/stdout stands for."""
    folder, last = os.path.split(name)
    if last.isdecimal() and os.path.realpath(folder) == os.path.realpath("/dev/fd"):
        return int(last)
    return _descriptor_behind(os.path.join(folder, os.readlink(name))) if os.path.islink(name) else None


def _pack(plain: IO[bytes], target: IO[bytes]) -> None:
    import gzip

    with gzip.GzipFile("", "wb", 6, target, mtime=0) as packed:
        shutil.copyfileobj(plain, packed)
    target.seek(0)


def _overwrite(path: Path, draft: IO[bytes]) -> None:
    """Copies the draft over the file. The room is taken first, so that a full disk leaves the old content."""
    with open(os.open(path, os.O_WRONLY), "wb") as file:
        lock(file.fileno())
        old_size = size = os.fstat(file.fileno()).st_size
        try:
            while (missing := os.fstat(draft.fileno()).st_size - size) > 0:
                size += os.pwrite(file.fileno(), bytes(min(missing, 2**20)), size)
        except OSError:
            file.truncate(old_size)
            raise
        shutil.copyfileobj(draft, file)
        file.truncate()
