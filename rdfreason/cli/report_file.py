"""`--report FILE` and `--html FILE`, which are written whatever the exit code."""

import os
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path

import click

from rdfreason.cli.display import after_the_change, emit, say
from rdfreason.errors import Error, InputError
from rdfreason.output_file import OutputFile
from rdfreason.reading.files.overwriting import OverwriteError, guarded_output, may_be_unmet_input
from rdfreason.report import Report

_Form = Callable[[Report], str]


class ReportingCommand(click.Command):
    """A command that reports bad usage too, or last night's report would pass for tonight's."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        words = [part for word in args for part in (word.split("=", 1) if word[:2] == "--" else [word])]
        try:
            return super().parse_args(ctx, args)
        except click.UsageError as error:
            json_name, html_name = (_take_value(flag, words) for flag in ("--report", "--html"))
            with ReportFiles() as files:
                with suppress(Error):
                    files.open(json_name, html_name, [word for word in words if not _is_store(word)])
                files.write_failure(Report(error=error.format_message()), error)
            raise


class ReportFiles(ExitStack):
    """Writes a report as JSON and as a page."""

    def __init__(self) -> None:
        super().__init__()
        self._files: list[tuple[_Form, OutputFile]] = []
        self._printed: list[_Form] = []

    def open(self, json_name: str | None, html_name: str | None, inputs: Sequence[str]) -> None:
        """Refuses a bad name at once, not after a night's work. The other file can still say so."""
        errors = []
        for form, name in (Report.to_json, json_name), (_to_html, html_name):
            try:
                if name == "-":
                    self._printed.append(form)
                elif name is not None:
                    self._files.append((form, self.enter_context(guarded_output(name, "the report", inputs))))
            except InputError as error:
                errors.append(error)
        if errors:
            raise errors[0]

    def write(self, report: Report) -> None:
        errors = []
        for form, file in self._files:
            try:
                file.write(_encoded(form(report)))
            except Error as error:
                errors.append(error)
        with after_the_change(report.published):
            for form in self._printed:
                emit(_encoded(form(report)))
            if errors:
                raise errors[0]

    def write_failure(self, report: Report, error: Exception) -> None:
        """Writes the report of a run that may not have met all its inputs, and spares what could be one."""
        refused = error.output if isinstance(error, OverwriteError) else None
        for form, file in list(self._files):
            if file.path == refused:
                self._files.remove((form, file))
            elif may_be_unmet_input(file):
                self._files.remove((form, file))
                cause = "it may be an import that the run did not get to"
                say([f"warning: {file.name}: the report was not written over it, since {cause}"], err=True)
        with suppress(Error):
            self.write(report)


def _encoded(text: str) -> bytes:
    return text.encode(errors="backslashreplace")


def _is_store(word: str) -> bool:
    return os.path.isfile(Path(word, "CURRENT"))


def _take_value(flag: str, words: list[str]) -> str | None:
    if flag not in words[:-1] or words[place := words.index(flag) + 1].startswith("--"):
        return None
    return words.pop(place)


def _to_html(report: Report) -> str:
    from rdfreason.showing.page import to_html  # most runs write no page

    return to_html(report)
