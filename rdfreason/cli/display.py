"""Writes text that is safe for a terminal, and survives a reader that has gone."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import click

from rdfreason.cli import signals
from rdfreason.errors import Error, LimitError
from rdfreason.wording import escaped, plain


def say(lines: Iterable[str], err: bool = False) -> None:
    if text := "\n".join(lines):
        emit(plain(text) + "\n", err)


def emit(text: str | bytes, err: bool = False) -> None:
    """Writes to standard output or error, and drops what a closed pipe or a full log cannot take.

    A reader that has gone, such as `head`, must change neither the run nor its exit code.
    """
    if not err and sys.stdout.isatty():
        text = escaped(text if isinstance(text, str) else text.decode(errors="replace"))
    try:
        click.echo(text, nl=False, err=err)
    except OSError as error:
        with open(os.devnull, "wb") as nowhere:  # or the flush at exit would fail again
            os.dup2(nowhere.fileno(), (sys.stderr if err else sys.stdout).fileno())
        if not err and not isinstance(error, BrokenPipeError):
            raise LimitError(f"cannot write to standard output ({error.strerror})") from None


@contextmanager
def after_the_change(has_changed: bool = True) -> Iterator[None]:
    """Keeps the exit code at 0 once the store has changed, even if the summary fails or is interrupted."""
    if not has_changed:
        yield
        return
    signals.note_published()
    try:
        with signals.held(False):
            yield
    except signals.SignalError:
        raise
    except Error as error:
        say([f"warning: the store was written, but: {error}"], err=True)
