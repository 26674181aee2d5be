"""Keeps a run from writing over a file that it reads.

The outputs are known from the start, and the inputs only as imports, catalogs and contexts lead to them. So
the outputs are registered, and `Text`, through which every file is read, asks whether its file is one.
"""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from rdfreason.errors import InputError
from rdfreason.output_file import OutputFile
from rdfreason.reading.files.folders import RDF_ENDING, contents_of, is_read_in_a_folder
from rdfreason.reading.files.packing import archive_around, may_hold_rdf, unpacked

_OUTPUTS: ContextVar[tuple[OutputFile, ...]] = ContextVar("outputs", default=())
_ONLY_LOOKED_AT: ContextVar[str | None] = ContextVar("only looked at", default=None)
_REPORT = re.compile(rb'\{\s*"consistent"|<!DOCTYPE html>')


class OverwriteError(InputError):
    """An output is also an input."""

    output: Path | None = None


@contextmanager
def guarded_output(name: str, content: str, inputs: Iterable[str | os.PathLike[str]]) -> Iterator[OutputFile]:
    """Gives a file to write, which the run may not read meanwhile. The named `inputs` are tried at once."""
    file = OutputFile(name, content)
    for given in dict.fromkeys(os.fspath(path) for path in inputs):
        if os.path.isdir(given):
            _refuse_in_folder(file, given)
        else:
            _refuse_same(file, "/dev/stdin" if given == "-" else given)
    try:
        _OUTPUTS.set((*_OUTPUTS.get(), file))
        yield file
    finally:
        _OUTPUTS.set(tuple(other for other in _OUTPUTS.get() if other is not file))


def refuse_if_output(name: str) -> None:
    """Raises `OverwriteError` if this run is to write the file that it is about to read."""
    if name != _ONLY_LOOKED_AT.get():
        for file in _OUTPUTS.get():
            _refuse_same(file, name)


def is_output(name: str) -> bool:
    try:
        for file in _OUTPUTS.get():
            _refuse_same(file, name)
    except OverwriteError:
        return True
    return False


@contextmanager
def only_looking_at(name: str) -> Iterator[None]:
    """Lets the search for an import open a file that may turn out to be just the last run's output."""
    token = _ONLY_LOOKED_AT.set(name)
    try:
        yield
    finally:
        _ONLY_LOOKED_AT.reset(token)


def may_be_unmet_input(file: OutputFile) -> bool:
    """Says whether the file could be an import, catalog or context that a failed run did not get to."""
    if not file.is_replaced():
        return False
    with suppress(OSError, InputError):
        if not (head := next(unpacked(str(file.path)), b"")) or _REPORT.match(head):
            return False
    has_ending = RDF_ENDING.search(file.path.name.removesuffix(".json"))
    return bool(has_ending) or may_hold_rdf(str(file.path))


def _refuse_same(file: OutputFile, name: str) -> None:
    with suppress(OSError, ValueError):  # Whoever reads the input will say what is wrong with its name.
        read = archive_around(name) or Path(name)
        if read.samefile(file.name) if read.is_file() else _would_lead_to(name, file):
            other = "" if str(read) == file.name else f", as {read}"
            raise _refusal(file, f"is an input of this run{other}, and {file.content} would overwrite it")


def _would_lead_to(name: str, file: OutputFile) -> bool:
    return not os.path.exists(name) and os.path.realpath(name) == str(file.path)


def _refuse_in_folder(file: OutputFile, folder: str) -> None:
    contents = contents_of(folder)
    for name in filter(is_read_in_a_folder, contents.files + list(contents.unreadable)):
        _refuse_same(file, name)
    if is_read_in_a_folder(file.path.name) and any(map(file.path.parent.samefile, contents.folders)):
        cause = f"lies in the data folder {folder}, so the next run would read {file.content} as data"
        raise _refusal(file, f"{cause}; write it elsewhere")


def _refusal(file: OutputFile, cause: str) -> OverwriteError:
    error = OverwriteError(f"{file.name}: {cause}")
    error.output = file.path
    return error
