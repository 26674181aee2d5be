"""The settings of Python that a run changes, and puts back for the program that called it.

They belong to the whole process, and calls can overlap in threads. So the first call in changes a setting,
and the last one out restores it.
"""

import gc
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Undo = Callable[[], None]

_FRAMES = 10_000
"""Enough for an expression that is nested up to the limit."""

_THRESHOLDS = 200_000, 50, 100
"""A run makes many objects and few cycles."""


class SharedSetting:
    """`change` makes the setting, and gives what undoes it."""

    def __init__(self, change: Callable[[], Undo]) -> None:
        self._change, self._lock = change, threading.RLock()
        self._users: set[object] = set()
        self._undo: Undo | None = None

    @contextmanager
    def __call__(self) -> Iterator[None]:
        user = object()
        try:
            with self._lock:
                self._users.add(user)
                self._undo = self._undo or self._change()
            yield
        finally:
            with self._lock:
                self._users.discard(user)
                if self._undo and not self._users:
                    self._undo()
                    self._undo = None


@SharedSetting
def _room_to_work() -> Undo:
    frames, thresholds = sys.getrecursionlimit(), gc.get_threshold()
    sys.setrecursionlimit(max(frames, _FRAMES))
    if 0 < thresholds[0] < _THRESHOLDS[0]:
        gc.set_threshold(*_THRESHOLDS)

    def undo() -> None:
        sys.setrecursionlimit(frames)
        gc.set_threshold(*thresholds)

    return undo


@SharedSetting
def without_collection() -> Undo:
    """Pauses the collector of cycles, which would walk a large ontology again and again while it is built."""
    undo = gc.enable if gc.isenabled() else gc.disable
    gc.disable()
    return undo


class _Sweeper:
    """Frees the cycles that calls leave, which the tuned collector would let pile up.

    Most are young, so finding them takes time in proportion to the call. A full collection takes time in
    proportion to the whole program, and gets a twentieth of the time that the calls have taken.
    """

    def __init__(self) -> None:
        self._seconds_to_full = 1.0

    def sweep(self, worked: float) -> None:
        self._seconds_to_full -= worked
        if not gc.isenabled() or not gc.get_threshold()[0]:
            return
        gc.collect(1)
        if self._seconds_to_full < 0:
            start = time.perf_counter()
            gc.collect()
            self._seconds_to_full = max(20 * (time.perf_counter() - start), 1)


_SWEEPER = _Sweeper()


@contextmanager
def tuned_interpreter() -> Iterator[None]:
    """Tunes the collector and the recursion limit for one call, and frees what that leaves behind.

    It belongs around the whole function, as a decorator, so that the function's variables are gone by then.
    """
    start = time.perf_counter()
    with _room_to_work():
        try:
            yield
        except Exception:  # Ctrl-C does not wait for a sweep.
            _SWEEPER.sweep(time.perf_counter() - start)
            raise
        _SWEEPER.sweep(time.perf_counter() - start)
