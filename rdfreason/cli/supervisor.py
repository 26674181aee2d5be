"""Runs a command's work in a child process.

clingo, CUDD and RocksDB cannot be interrupted from inside, so only another process can end them promptly.
"""

import ctypes
import gc
import os
import signal
import sys
import tempfile
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, Pipe
from typing import Any, NoReturn, TypeVar

from rdfreason.cli.progress_display import Progress
from rdfreason.cli.scratch import scratch_directory
from rdfreason.errors import Error, LimitError
from rdfreason.progress import Run
from rdfreason.report import Report

T = TypeVar("T")

_PR_SET_PDEATHSIG = 1


class SignalError(Error):
    def __init__(self, number: int) -> None:
        super().__init__(f"stopped by {signal.Signals(number).name}")
        self.exit_code = 128 + number


class InternalError(Error):
    exit_code = 70


@dataclass
class Supervisor:
    """Runs work in a child process, and ends it at a limit or a signal.

    After `run`, `stage` and `report` are the last that the child told of.
    """

    timeout: float | None = None
    max_memory: int | None = None
    quiet: bool = True

    def __post_init__(self) -> None:
        self.stage, self.report, self.run_id = "start", Report(), ""
        self.was_killed = False
        self.shown_warnings: list[str] = []
        self._signal = 0

    def run(self, work: Callable[[Run], T]) -> T:
        sys.stdout.flush()
        ours, theirs = Pipe(duplex=False)
        # The parent owns the temporary files, so that they go even if the child is killed.
        with scratch_directory() as scratch, self._catching_signals():
            parent = os.getpid()
            if (child := os.fork()) == 0:
                tempfile.tempdir = scratch
                _work_and_exit(work, theirs, parent)
            theirs.close()
            try:
                with Progress(self.quiet) as progress:
                    outcome = self._watch(child, ours, progress)
            finally:
                os.kill(child, signal.SIGKILL)
                _, status = os.waitpid(child, 0)
        if outcome is None:
            self.was_killed = True
            raise SignalError(self._signal) if self._signal else self._death(status)
        if isinstance(outcome[0], Error):
            raise outcome[0]
        return outcome[0]

    def _watch(self, child: int, pipe: Connection, progress: Progress) -> tuple[Any] | None:
        import psutil

        start, process = time.monotonic(), psutil.Process(child)
        while not self._signal:
            if pipe.poll(0.02):
                try:
                    kind, content, self.report, self.run_id = pipe.recv()
                except (EOFError, OSError):
                    return None
                if kind == "outcome":
                    return (content,)
                if kind == "warning":
                    self.shown_warnings.append(content)
                    progress.interrupt(f"warning: {content}")
                else:
                    self.stage = content
                    progress.begin(content)
            progress.tick()
            if self.timeout and time.monotonic() - start > self.timeout:
                return self._over(f"the time limit of {self.timeout:g} s")
            with suppress(psutil.Error):
                if self.max_memory and process.memory_info().rss > self.max_memory:
                    return self._over(f"the memory limit of {self.max_memory / 2**20:,.0f} MB")
        return None

    def _over(self, limit: str) -> tuple[Error]:
        self.was_killed = True
        return (LimitError(f"{limit} was reached, in the stage '{self.stage}'"),)

    def _death(self, status: int) -> Error:
        number = os.WTERMSIG(status) if os.WIFSIGNALED(status) else signal.SIGABRT
        if number == signal.SIGTERM:
            return SignalError(number)
        cause = signal.Signals(number).name
        return LimitError(
            f"the work ended with {cause} in the stage '{self.stage}', most likely for want of memory"
        )

    @contextmanager
    def _catching_signals(self) -> Iterator[None]:
        def note(number: int, _: object) -> None:
            self._signal = number

        numbers = [n for n in (signal.SIGINT, signal.SIGHUP) if signal.getsignal(n) != signal.SIG_IGN]
        before = {number: signal.signal(number, note) for number in (*numbers, signal.SIGTERM)}
        try:
            yield
        finally:
            for number, handler in before.items():
                signal.signal(number, handler)


def _work_and_exit(work: Callable[[Run], Any], pipe: Connection, parent: int) -> NoReturn:
    try:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        if sys.platform == "linux":
            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() == parent:
            _tune_interpreter()
            run: Run = Run(
                lambda stage, run: pipe.send(("stage", stage, run.report, run.id)),
                lambda warning: pipe.send(("warning", warning, run.report, run.id)),
            )
            outcome = _outcome(work, run)
            pipe.send(("outcome", outcome, run.report, run.id))
    finally:
        os._exit(0)


def _tune_interpreter() -> None:
    """Makes the settings that only a process of our own may have."""
    gc.set_threshold(200_000, 50, 100)  # A run makes many objects and few cycles.
    # dd imports networkx if it can, which is slow, and only its export of graphs needs that.
    sys.modules.setdefault("networkx", None)  # type: ignore[arg-type]


def _outcome(work: Callable[[Run], Any], run: Run) -> Any:
    try:
        outcome = work(run)
        sys.stdout.flush()
        return outcome
    except Error as error:
        return error
    except BrokenPipeError:
        return None  # the reader, such as `head`, has seen enough
    except MemoryError:
        return LimitError("the machine's memory is used up")
    except BaseException as error:
        traceback.print_exc()
        return InternalError(f"this is a fault in rdfreason: {error!r}")
