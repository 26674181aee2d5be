"""A file that a run writes: refused before the work if it cannot be, and then wholly old or wholly new."""

import glob
import os
import re
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from rdfreason.errors import InputError, LimitError
from rdfreason.wording import escaped

_STORE_FILE = re.compile(r"CURRENT|IDENTITY|LOCK|LOG|(MANIFEST|OPTIONS)-\d+|\d+\.(sst|log|blob)")


class OutputFile:
    """`content` says in messages what it is to hold, as in "the report". A name in .gz is compressed."""

    def __init__(self, name: str, content: str, inputs: Iterable[str | os.PathLike[str]]) -> None:
        self._path, self._content = (path := Path(name)), content
        self._draft_prefix = f".{path.name}.rdfreason-"
        if path.is_dir():
            raise InputError(f"{name}: cannot write {content}, since it is a directory")
        if not os.access(path if path.exists() else path.parent, os.W_OK):
            raise InputError(
                f"{name}: cannot write {content}, since its directory is missing, or may not be written to"
            )
        if _STORE_FILE.fullmatch(path.name) and (path.parent / "CURRENT").exists():
            raise InputError(f"{name}: is one of a store's own files, and {content} would overwrite it")
        if path.is_file() and any(os.path.exists(other) and path.samefile(other) for other in inputs):
            raise InputError(f"{name}: is an input of this run, and {content} would overwrite it")

    def write(self, content: bytes) -> None:
        with self.draft() as draft:
            with self._reporting_errors():
                draft.write(content)
            self.keep(draft)

    @contextmanager
    def draft(self) -> Iterator[IO[bytes]]:
        """Gives a file to write to, which is thrown away unless it is passed to `keep`."""
        path = self._path
        is_special = path.is_symlink() or (path.exists() and not path.is_file())
        can_rename = not is_special and path.suffix != ".gz" and os.access(path.parent, os.W_OK)
        self._remove_abandoned_drafts()
        with self._reporting_errors():
            draft = self._beside().open("wb") if can_rename else tempfile.TemporaryFile()  # noqa: SIM115
        try:
            yield draft
        finally:
            with suppress(OSError):
                draft.close()
            with suppress(OSError):
                self._beside().unlink()

    def keep(self, draft: IO[bytes]) -> None:
        path, beside = self._path, self._beside()
        with self._reporting_errors():
            draft.flush()
            if draft.name != str(beside):
                is_plain = not path.is_symlink() and (path.is_file() or not path.exists())
                target = beside if is_plain and os.access(path.parent, os.W_OK) else path
                _copy(draft, target, is_packed=path.suffix == ".gz")
            if beside.exists():
                with suppress(FileNotFoundError):
                    shutil.copymode(path, beside)
                beside.replace(path)

    def _beside(self) -> Path:
        return self._path.with_name(f"{self._draft_prefix}{os.getpid()}")

    def _remove_abandoned_drafts(self) -> None:
        """Removes the drafts of this file whose processes were killed."""
        with suppress(OSError, OverflowError):
            for draft in self._path.parent.glob(f"{glob.escape(self._draft_prefix)}*"):
                import psutil

                owner = draft.name.removeprefix(self._draft_prefix)
                if owner.isdecimal() and not psutil.pid_exists(int(owner)):
                    draft.unlink()

    @contextmanager
    def _reporting_errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise LimitError(f"{self._path}: cannot write {self._content} ({error.strerror})") from None


def _copy(draft: IO[bytes], target: Path, is_packed: bool) -> None:
    import gzip

    draft.seek(0)
    with target.open("wb") as file:
        if file.isatty():  # The name was /dev/stdout or the like.
            file.writelines(escaped(line.decode(errors="replace")).encode() for line in draft)
        elif is_packed:
            with gzip.GzipFile("", "wb", 6, file, mtime=0) as packed:
                shutil.copyfileobj(draft, packed)
        else:
            shutil.copyfileobj(draft, file)
