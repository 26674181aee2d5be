"""`--report FILE`, which is written whatever the exit code."""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import click

from rdfreason.cli.display import emit
from rdfreason.errors import Error, InputError, LimitError
from rdfreason.report import Report

_STORE_FILE = re.compile(r"CURRENT|IDENTITY|LOCK|LOG|(MANIFEST|OPTIONS)-\d+|\d+\.(sst|log|blob)")


class ReportingCommand(click.Command):
    """Reports bad usage too, or last night's report would pass for tonight's."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        words = [part for word in args for part in (word.split("=", 1) if word[:2] == "--" else [word])]
        try:
            return super().parse_args(ctx, args)
        except click.UsageError as error:
            if "--report" in words[:-1]:
                name = words.pop(words.index("--report") + 1)
                with suppress(Error):
                    if not name.startswith("--"):
                        ReportFile(name, words).write(Report(error=error.format_message()))
            raise


class ReportFile:
    """Refuses a bad name at once, and not after a night's work."""

    def __init__(self, name: str | None, inputs: Iterable[str]) -> None:
        self._is_printed = name == "-"
        self._path = path = None if name is None or self._is_printed else Path(name)
        if path is None:
            return
        if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
            cause = (
                "it is a directory" if path.is_dir() else "its directory is missing, or may not be written to"
            )
            raise InputError(f"{name}: cannot write the report, since {cause}")
        if _STORE_FILE.fullmatch(path.name) and (path.parent / "CURRENT").exists():
            raise InputError(f"{name}: is one of a store's own files, and the report would overwrite it")
        if path.is_file() and any(os.path.exists(other) and path.samefile(other) for other in inputs):
            raise InputError(f"{name}: is an input of this run, and the report would overwrite it")

    def write(self, report: Report) -> None:
        if (path := self._path) is None and not self._is_printed:
            return
        text = report.to_json().encode(errors="backslashreplace")
        if path is None:
            emit(text)
            return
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
