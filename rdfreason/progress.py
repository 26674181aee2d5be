"""The stages of a run, timed into its report."""

import logging
import sys
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rdfreason.errors import Error
from rdfreason.report import Report

_FRAMES = 10_000
"""Enough for an expression that is nested up to the limit."""


class Run:
    """`listener` hears of each stage as it begins."""

    def __init__(self, listener: Callable[[str, "Run"], None] | None = None) -> None:
        self.report, self.id = Report(), uuid.uuid4().hex
        self._listener = listener or (lambda stage, _: logging.getLogger("rdfreason").info(stage))
        self._stage: tuple[str, float] | None = None

    def begin(self, stage: str) -> None:
        self._end_stage()
        self._stage = stage, time.perf_counter()
        self._listener(stage, self)

    @contextmanager
    def going(self) -> Iterator[Report]:
        """An error on the way out is given the report."""
        start, frames = time.perf_counter(), sys.getrecursionlimit()
        sys.setrecursionlimit(max(frames, _FRAMES))
        try:
            yield self.report
        except Error as error:
            self.report.error, error.report = str(error), self.report
            raise
        finally:
            sys.setrecursionlimit(frames)
            self._end_stage()
            self.report.seconds["total"] = round(time.perf_counter() - start, 3)

    def _end_stage(self) -> None:
        if self._stage:
            (stage, start), self._stage, seconds = self._stage, None, self.report.seconds
            seconds[stage] = round(seconds.get(stage, 0) + time.perf_counter() - start, 3)
