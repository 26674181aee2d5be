"""The progress of a run: a bar on a terminal, and a plain log line for each stage elsewhere."""

import os
import stat
import sys
import time
from collections.abc import Iterable
from typing import Self

from rdfreason.cli.display import emit, say
from rdfreason.progress import METER, Reading

_CLEAR = "\r\x1b[K"
_REDRAW_SECONDS = 0.1
_PATIENCE_SECONDS = 0.3
"""A run that is over by then shows no bar, and never waits for `rich` to load."""


class Progress:
    def __init__(self, quiet: bool) -> None:
        is_terminal = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
        self._is_live, self._is_logged = not quiet and is_terminal, not quiet and not is_terminal
        self._start = time.monotonic()
        self._next_drawing = self._start + _PATIENCE_SECONDS
        self._stage, self._is_shown, self._estimate = "", False, Estimate()
        self._notes: list[str] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._is_shown and not METER.is_hidden():
            emit(_CLEAR, err=True)

    def begin(self, stage: str) -> None:
        self._stage, self._estimate = stage, Estimate()
        if self._is_logged:
            self._log([stage])

    def interrupt(self, line: str) -> None:
        self.__exit__()
        say([line], err=True)

    def note(self, lines: Iterable[str]) -> None:
        """Shows what the summary will repeat. On a terminal it waits for the bar, so a quick run has none."""
        if self._is_logged:
            self._log(lines)
        elif self._is_live:
            self._notes += lines

    def _log(self, lines: Iterable[str]) -> None:
        say((f"[{time.monotonic() - self._start:6.1f} s] {line}" for line in lines), err=True)

    def tick(self) -> None:
        if self._is_live and self._stage and (now := time.monotonic()) >= self._next_drawing:
            while self._notes:
                self.interrupt(self._notes.pop(0))
            reading, width = METER.read(), _terminal_width()
            left = self._estimate.seconds_left(reading.share, now)
            line = bar_line(self._stage, reading, now - self._start, left, width)
            if not METER.is_hidden():
                emit(f"\r{line}\x1b[K", err=True)
            self._is_shown, self._next_drawing = True, now + _REDRAW_SECONDS


class Estimate:
    """Estimates the time left from the pace since the finished share began to grow.

    >>> estimate = Estimate()
    >>> [estimate.seconds_left(share, now) for share, now in [(0.25, 10), (0.5, 14), (0.125, 15)]]
    [None, 8.0, None]
    """

    def __init__(self) -> None:
        self._first = self._last_share = self._since = 0.0

    def seconds_left(self, share: float, now: float) -> float | None:
        if not self._last_share or share < self._last_share:
            self._first, self._since = share, now
        self._last_share = share
        if not self._first < share < 1 or now - self._since < 1:
            return None
        return (now - self._since) * (1 - share) / (share - self._first)


def bar_line(stage: str, reading: Reading, elapsed: float, left: float | None, width: int) -> str:
    """Gives a line that fits the width. The bar pulses while the share that is done is not known."""
    from rich.console import Console
    from rich.progress_bar import ProgressBar
    from rich.text import Text

    is_known = 0 < reading.share < 1
    notes = [
        f"{reading.share:.0%}" if is_known else "",
        f"{reading.number:,} {reading.unit}" if reading.unit else "",
        _clock(elapsed),
        "" if left is None else f"about {_clock(left)} left",
    ]
    console = Console(stderr=True, force_terminal=True, width=width)
    bar = ProgressBar(1 if is_known else None, reading.share, width=max(width // 4, 1))
    pieces = ((segment.text, segment.style or "") for segment in console.render(bar))
    line = Text.assemble((f"{stage:<12} ", "bold"), *pieces, " ", "  ".join(filter(None, notes)))
    line.truncate(width - 1)
    with console.capture() as capture:
        console.print(line, end="", soft_wrap=True)
    return capture.get()


def make_way() -> None:
    """Takes the bar away for good, before the worker prints what may end up on the same terminal."""
    if METER.is_hidden() or not sys.stderr.isatty():
        return
    if not stat.S_ISREG(os.fstat(sys.stdout.fileno()).st_mode):
        METER.hide()
        emit("" if os.environ.get("TERM") == "dumb" else _CLEAR, err=True)


def _terminal_width() -> int:
    return os.get_terminal_size(sys.stderr.fileno()).columns or 80


def _clock(seconds: float) -> str:
    minutes, seconds = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}" if minutes >= 60 else f"{minutes}:{seconds:02}"
