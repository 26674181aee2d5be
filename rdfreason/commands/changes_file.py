"""`--changes FILE`, which is written aside before the switch and takes its name after it."""

import os
from collections.abc import Iterable
from contextlib import ExitStack
from typing import IO

from rdfreason.errors import Error, InputError
from rdfreason.reading.files.overwriting import guarded_output
from rdfreason.report import Report


class ChangesFile(ExitStack):
    """Holds the draft of the file while a run lasts. Without a name it does nothing."""

    def __init__(self, name: str | os.PathLike[str] | None, inputs: Iterable[str | os.PathLike[str]]) -> None:
        super().__init__()
        self._name, self._inputs = name, inputs
        self.draft: IO[bytes] | None = None

    def open(self) -> None:
        if self._name is None:
            return
        if not isinstance(self._name, str | os.PathLike) or self._name == "-":
            raise InputError(f"the changes need the name of a file, and {self._name!r} is none")
        self._file = self.enter_context(guarded_output(os.fspath(self._name), "the changes", self._inputs))
        self.draft = self.enter_context(self._file.draft())

    def keep(self, report: Report) -> None:
        """Gives the draft its name. A run with no result leaves the last file as it was, like the graph."""
        if self.draft is None or not report.has_result():
            return
        try:
            self._file.keep(self.draft)
        except Error as error:
            if not report.published:
                raise
            report.warnings.append(f"the store was written, but: {error}")
