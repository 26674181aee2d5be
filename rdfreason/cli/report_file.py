"""`--report FILE`, which is written whatever the exit code."""

import os
from collections.abc import Iterable
from pathlib import Path

from rdfreason.errors import InputError, LimitError
from rdfreason.report import Report


class ReportFile:
    """Refuses a bad name at once, and not after a night's work."""

    def __init__(self, name: str | None, inputs: Iterable[str]) -> None:
        self._path = path = None if name is None else Path("/dev/stdout" if name == "-" else name)
        if path is None:
            return
        if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
            cause = (
                "it is a directory" if path.is_dir() else "its directory is missing, or may not be written to"
            )
            raise InputError(f"{name}: cannot write the report, since {cause}")
        if path.is_file() and any(os.path.exists(other) and path.samefile(other) for other in inputs):
            raise InputError(f"{name}: is an input of this run, and the report would overwrite it")

    def write(self, report: Report) -> None:
        if (path := self._path) is None:
            return
        text = report.to_json().encode(errors="backslashreplace")
        partial = path.with_name(f".{path.name}.{os.getpid()}")
        try:
            if (
                path.is_symlink()
                or (path.exists() and not path.is_file())
                or not os.access(path.parent, os.W_OK)
            ):
                path.write_bytes(text)
            else:
                partial.write_bytes(text)
                partial.replace(path)
        except OSError as error:
            if partial.exists():
                partial.unlink()
            raise LimitError(f"{path}: cannot write the report ({error.strerror})") from None
