"""Sees to it that Ctrl-C during a call comes out as `KeyboardInterrupt`.

Python raises that wherever the main thread happens to be. In a finalizer it is lost, a library may turn it
into an error of its own, and in the midst of restoring a setting it would leave that setting changed.
"""

import _signal as signal  # The wrappers in `signal` would take most of the time of entering a call.
import threading
from types import FrameType

_has_come = False


def watch() -> None:
    """Stands in for Python's own handler. A program that has set another one keeps it."""
    global _has_come
    if _is_main_thread() and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        _has_come = False
        signal.signal(signal.SIGINT, _handle)


def stop_watching() -> bool:
    """Puts Python's handler back, and says whether Ctrl-C has come meanwhile."""
    global _has_come
    if not _is_main_thread() or signal.getsignal(signal.SIGINT) is not _handle:
        return False
    try:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        return _has_come
    finally:
        _has_come = False


def raise_if_interrupted() -> None:
    """Raises a `KeyboardInterrupt` that had to wait, or was lost."""
    if _has_come and _is_main_thread():
        raise KeyboardInterrupt


def _handle(_: int, frame: FrameType | None) -> None:
    global _has_come
    _has_come = True
    while frame:
        if frame.f_code.co_name == "__del__" or frame.f_globals.get("__name__") == "rdfreason.interpreter":
            return
        frame = frame.f_back
    raise KeyboardInterrupt


def _is_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()
