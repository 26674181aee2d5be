"""The stages of a run, timed into its report, and how far the present stage has got."""

import logging
import mmap
import struct
import threading
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from rdfreason.errors import Error
from rdfreason.interrupts import raise_if_interrupted
from rdfreason.report import Conflict, Report

_NOTICEABLE_SECONDS = 1
_GOING: ContextVar["Run | None"] = ContextVar("going", default=None)


class Reading(NamedTuple):
    """What a stage has counted, such as 5,000 "triples", and the share of its work that is done, if known."""

    number: int = 0
    unit: str = ""
    share: float = 0


class _Meter:
    """Lies in memory that a forked worker shares with the process that draws the bar."""

    _LAYOUT = struct.Struct("q24pd")

    def __init__(self) -> None:
        self._memory, self.lock = mmap.mmap(-1, self._LAYOUT.size + 1), threading.Lock()
        self.total = 0

    def hide(self) -> None:
        """Tells the process that draws the bar to stop."""
        self._memory[-1] = 1

    def is_hidden(self) -> bool:
        return self._memory[-1] == 1

    def read(self) -> Reading:
        number, unit, share = self._LAYOUT.unpack_from(self._memory)
        return Reading(number, unit.decode(errors="replace"), share)

    def set(self, reading: Reading) -> None:
        self._memory[:-1] = self._LAYOUT.pack(reading.number, reading.unit.encode(), reading.share)


METER = _Meter()


def expect(total: int) -> None:
    """Starts the count afresh. `total` is what it will come to, or 0 if that is not known."""
    METER.total = total
    METER.set(Reading())


def advance(number: int, unit: str) -> None:
    """Counts some more of the present stage's work. Call it for a batch, and not for each item."""
    with METER.lock:
        before = METER.read()
        number += before.number if before.unit == unit else 0
        METER.set(Reading(number, unit, min(number / METER.total, 1) if METER.total else before.share))


def counting_lines(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Passes on text that has a triple in each line, and counts those."""
    for chunk in chunks:
        yield chunk
        advance(chunk.count(b"\n"), "triples")


def reach(share: float) -> None:
    """Notes the share of the work that is done, where it goes by something else, such as a file's bytes."""
    with METER.lock:
        METER.set(METER.read()._replace(share=min(share, 1)))


def begin(stage: str) -> None:
    """Starts a stage of the run that is going, if there is one."""
    if run := _GOING.get():
        run.begin(stage)


def report_so_far() -> Report:
    return run.report if (run := _GOING.get()) else Report()


def foretell(conflict: Conflict | None) -> None:
    """Tells of a conflict, or with None just that there is one, while the search for the others goes on."""
    if run := _GOING.get():
        run.herald(conflict)


def held_up(seconds: float, warning: str) -> None:
    """Counts time that the present run has lost, and gives the warning once that has become noticeable."""
    if run := _GOING.get():
        run.note_delay(seconds, warning)


class Run:
    """`listener` hears of each stage as it begins, `alarm` of each warning that cannot wait, and `herald` of
    what is foretold."""

    def __init__(
        self,
        listener: Callable[[str, "Run"], None] | None = None,
        alarm: Callable[[str], None] | None = None,
        report: Report | None = None,
        herald: Callable[[Conflict | None], None] = lambda _: None,
    ) -> None:
        self.herald = herald
        self._alarm = alarm or logging.getLogger("rdfreason").warning
        self.report, self.id = report or Report(), uuid.uuid4().hex
        self._listener = listener or (lambda stage, _: logging.getLogger("rdfreason").info(stage))
        self._stage: tuple[str, float] | None = None
        self._delays: dict[str, float] = {}

    def begin(self, stage: str) -> None:
        raise_if_interrupted()
        self._end_stage()
        expect(0)
        self._stage = stage, time.perf_counter()
        self._listener(stage, self)

    def warn_at_once(self, warning: str) -> None:
        """For what is about to happen, and may end the run before its report is read."""
        self.report.warnings.append(warning)
        self._alarm(warning)

    def note_delay(self, seconds: float, warning: str) -> None:
        before = self._delays.get(warning, 0)
        self._delays[warning] = before + seconds
        if before <= _NOTICEABLE_SECONDS < before + seconds:
            self.warn_at_once(warning)

    @contextmanager
    def going(self) -> Iterator[Report]:
        """An error on the way out is given the report."""
        start, token = time.perf_counter(), _GOING.set(self)
        try:
            yield self.report
        except Error as error:
            self.report.error, error.report = str(error), self.report
            raise
        finally:
            _GOING.reset(token)
            self._end_stage()
            self.report.seconds["total"] = round(time.perf_counter() - start, 3)

    def _end_stage(self) -> None:
        if self._stage:
            (stage, start), self._stage, seconds = self._stage, None, self.report.seconds
            seconds[stage] = round(seconds.get(stage, 0) + time.perf_counter() - start, 3)
