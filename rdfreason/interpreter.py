"""The settings of Python that a run changes, and puts back for the program that called it.

They belong to the whole process, and calls can overlap in threads. So the first call in changes a setting,
and the last one out restores it. Ctrl-C waits while any code of this module runs.
"""

import gc
import sys
import threading
import time
from collections.abc import Callable
from contextlib import ContextDecorator

from rdfreason import interrupts

Undo = Callable[[], None]

_FRAMES = 10_000
"""Enough for an expression that is nested up to the limit."""

_THRESHOLDS = 200_000, 50, 100
"""A run makes many objects and few cycles."""


class SharedSetting(ContextDecorator):
    """`change` makes the setting, and gives what undoes it."""

    def __init__(self, change: Callable[[], Undo]) -> None:
        self._change, self._lock, self._users = change, threading.RLock(), 0

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                self._undo = self._change()
            self._users += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                self._undo()


def _make_room() -> Undo:
    frames, thresholds = sys.getrecursionlimit(), gc.get_threshold()
    sys.setrecursionlimit(max(frames, _FRAMES))
    if 0 < thresholds[0] < _THRESHOLDS[0]:
        gc.set_threshold(*_THRESHOLDS)

    def undo() -> None:
        sys.setrecursionlimit(frames)
        gc.set_threshold(*thresholds)

    return undo


def _pause_collector() -> Undo:
    undo = gc.enable if gc.isenabled() else gc.disable
    gc.disable()
    return undo


class _Calls(threading.local):
    """The calls of one thread: how deeply they are nested, and when the outermost began."""

    depth, start = 0, 0.0


class _Tuning(ContextDecorator):
    def __init__(self) -> None:
        self._room, self._calls = SharedSetting(_make_room), _Calls()
        self._seconds_to_full_sweep = 1.0

    def __enter__(self) -> None:
        if not self._calls.depth:
            interrupts.watch()
            self._room.__enter__()
            self._calls.start = time.perf_counter()
        self._calls.depth += 1

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        self._calls.depth -= 1
        if self._calls.depth:
            return
        try:
            if kind is not KeyboardInterrupt:
                self._sweep(time.perf_counter() - self._calls.start)
        finally:
            self._room.__exit__()
            if interrupts.stop_watching() and kind is not KeyboardInterrupt:
                raise KeyboardInterrupt from None

    def _sweep(self, worked: float) -> None:
        """Frees the cycles that a call leaves, which the tuned collector would let pile up.

        Most are young, so finding them takes time in proportion to the call. A full collection takes time in
        proportion to the whole program, and gets a twentieth of the time that the calls have taken.
        """
        self._seconds_to_full_sweep -= worked
        if gc.isenabled() and gc.get_threshold()[0]:
            gc.collect(1)
            if self._seconds_to_full_sweep < 0:
                start = time.perf_counter()
                gc.collect()
                self._seconds_to_full_sweep = max(20 * (time.perf_counter() - start), 1)


_TUNING, _PAUSE = _Tuning(), SharedSetting(_pause_collector)


def tuned_interpreter() -> _Tuning:
    """Tunes the collector and the recursion limit for one call, and frees what that leaves behind.

    It belongs around the whole function, as a decorator, so that the function's variables are gone by then.
    """
    return _TUNING


def without_collection() -> SharedSetting:
    """Pauses the collector of cycles, which would walk a large ontology again and again while it is built."""
    return _PAUSE
