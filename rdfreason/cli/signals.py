"""What a signal does to a command: it stops it, but never between a change and the account of that change."""

import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from rdfreason.errors import Error, LimitError

_NAMES = "INT", "TERM", "HUP", "QUIT", "USR1", "USR2", "ALRM", "VTALRM", "PROF", "XCPU"
_ENDING = [signal.Signals["SIG" + name] for name in _NAMES]
_LONGEST_HOLD_SECONDS = 60
"""A command that waits for a pipe that nobody reads must still end."""


class SignalError(Error):
    def __init__(self, number: int) -> None:
        super().__init__(f"stopped by {name_of(number)}")
        self.exit_code = 128 + number


@dataclass
class _State:
    number: int = 0
    deadline: float = 0
    is_held: bool = False
    has_published: bool = False


_STATE = _State()


def name_of(number: int) -> str:
    return next((known.name for known in signal.Signals if known == number), f"signal {number}")


def error_of(number: int) -> Error:
    if number == signal.SIGXCPU:
        return LimitError("the limit on CPU time was reached")
    return SignalError(number)


def catch() -> None:
    """Makes each signal that would end the process raise an `Error`. One that `nohup` ignores stays so."""
    for number in _ENDING:
        if number == signal.SIGTERM or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _handle)


def ignore() -> None:
    """Keeps the exit code safe while Python shuts down, which removes handlers and leaves this setting."""
    for number in _ENDING:
        signal.signal(number, signal.SIG_IGN)


def leave_to_the_parent() -> None:
    """Lets a signal end a worker at once, unless it is one that a terminal also sends to the parent."""
    for number in _ENDING:
        if number in (signal.SIGINT, signal.SIGHUP, signal.SIGQUIT):
            signal.signal(number, signal.SIG_IGN)
        elif signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, signal.SIG_DFL)
    signal.alarm(0)


def pending() -> Error | None:
    """Gives the error of the first signal that has come."""
    return error_of(_STATE.number) if _STATE.number else None


@contextmanager
def held(is_held: bool = True) -> Iterator[None]:
    """Lets signals wait until the end of the block. With `False` it lets them through again for a while."""
    before = _STATE.is_held
    try:
        _STATE.is_held = is_held
        _raise_pending()
        yield
    except BaseException:
        _STATE.is_held = before or bool(_STATE.number)  # A further signal must not break off the tidying up.
        raise
    _STATE.is_held = before
    _raise_pending()


def hold() -> None:
    """Lets signals wait from here to the end of the block around."""
    _STATE.is_held = True


def note_published() -> None:
    """Makes the exit code 0, whatever follows. A signal that has been waiting no longer counts."""
    _STATE.has_published, _STATE.number = True, 0


def has_published() -> bool:
    return _STATE.has_published


def _handle(number: int, _: object) -> None:
    if not _STATE.deadline:
        _STATE.deadline = time.monotonic() + _LONGEST_HOLD_SECONDS
        signal.alarm(_LONGEST_HOLD_SECONDS + 1)
    _STATE.number = _STATE.number or number
    if not _STATE.is_held or time.monotonic() > _STATE.deadline:
        _STATE.is_held = True
        raise error_of(_STATE.number)


def _raise_pending() -> None:
    if not _STATE.is_held and not _STATE.has_published and (error := pending()):
        _STATE.is_held = True
        raise error
