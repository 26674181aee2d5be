"""Runs a command's work in a child process.

clingo, CUDD and RocksDB cannot be interrupted from inside, so only another process can end them promptly.
"""

import ctypes
import os
import resource
import signal
import sys
import tempfile
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, Pipe
from typing import Any, NoReturn, TypeVar

from rdfreason.cli import signals
from rdfreason.cli.progress_display import Progress
from rdfreason.cli.scratch import scratch_directory
from rdfreason.errors import Error, LimitError
from rdfreason.interpreter import tuned_interpreter
from rdfreason.progress import Run
from rdfreason.report import Report
from rdfreason.showing import summary

T = TypeVar("T")

_PR_SET_PDEATHSIG = 1
_SIGNS_OF_NO_MEMORY = signal.SIGKILL, signal.SIGABRT, signal.SIGSEGV, signal.SIGBUS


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
    heeds_signals: bool = True

    def __post_init__(self) -> None:
        self.stage, self.report, self.run_id = "start", Report(), ""
        self.was_killed = False
        self.shown_warnings: list[str] = []
        self._outcome: tuple[Any] | None = None

    def run(self, work: Callable[[Run], T]) -> T:
        sys.stdout.flush()
        ours, theirs = Pipe(duplex=False)
        # The parent owns the temporary files, so that they go even if the child is killed.
        with signals.held(), scratch_directory() as scratch, Progress(self.quiet) as progress:
            parent = os.getpid()
            if (child := os.fork()) == 0:
                tempfile.tempdir = scratch
                _work_and_exit(work, theirs, parent, self.heeds_signals)
            theirs.close()
            try:
                limit = self._watch(child, ours, progress)
            finally:
                os.kill(child, signal.SIGKILL)
                _, status, usage = os.wait4(child, 0)
            while self._hear(ours, progress):  # The child may have got further than we had heard.
                pass
        if self._outcome is None:
            self.was_killed = True
            if limit:
                raise self._over(limit)
            raise (self.heeds_signals and signals.pending()) or self._death(status, usage)
        if isinstance(self._outcome[0], Error):
            raise self._outcome[0]
        return self._outcome[0]

    def _watch(self, child: int, pipe: Connection, progress: Progress) -> str | None:
        """Waits for the child's end, a signal, or a limit, which it names."""
        import psutil

        start, process = time.monotonic(), psutil.Process(child)
        while not (self.heeds_signals and signals.pending()):
            if pipe.poll(0.02) and not self._hear(pipe, progress):
                break
            progress.tick()
            if self.timeout and time.monotonic() - start > self.timeout:
                return f"the time limit of {self.timeout:g} s"
            with suppress(psutil.Error):
                if self.max_memory and process.memory_info().rss > self.max_memory:
                    return f"the memory limit of {self.max_memory / 2**20:,.0f} MB"
        return None

    def _hear(self, pipe: Connection, progress: Progress) -> bool:
        """Takes in one message of the child, and says whether another may follow."""
        try:
            kind, content, self.report, self.run_id = pipe.recv()
        except (EOFError, OSError):
            return False
        if kind == "outcome":
            self._outcome = (content,)
        elif kind == "warning":
            self.shown_warnings.append(content)
            progress.interrupt(f"warning: {content}")
        elif kind == "conflict":
            progress.note(summary.foretold(content, self.report))
        else:
            self.stage = content
            progress.begin(content)
        return kind != "outcome"

    def _over(self, limit: str) -> Error:
        return LimitError(f"{limit} was reached, in the stage '{self.stage}'")

    def _death(self, status: int, usage: resource.struct_rusage) -> Error:
        number = os.WTERMSIG(status) if os.WIFSIGNALED(status) else signal.SIGABRT
        # The hard limit sends SIGKILL, as a lack of memory does. The kernel counts the time more coarsely.
        most, used = resource.getrlimit(resource.RLIMIT_CPU)[1], usage.ru_utime + usage.ru_stime
        is_used_up = most != resource.RLIM_INFINITY and used > 0.95 * most - 0.5
        if number == signal.SIGXCPU or (number == signal.SIGKILL and is_used_up):
            return self._over("the limit on CPU time")
        if number not in _SIGNS_OF_NO_MEMORY:
            return signals.SignalError(number)
        cause = signals.name_of(number)
        return LimitError(
            f"the work ended with {cause} in the stage '{self.stage}', most likely for want of memory"
        )


def _work_and_exit(
    work: Callable[[Run], Any], pipe: Connection, parent: int, heeds_signals: bool
) -> NoReturn:
    try:
        (signals.leave_to_the_parent if heeds_signals else signals.ignore)()
        if sys.platform == "linux":
            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() == parent:
            # dd imports networkx if it can, which is slow, and only its export of graphs needs that.
            sys.modules.setdefault("networkx", None)  # type: ignore[arg-type]
            run: Run = Run(
                lambda stage, run: pipe.send(("stage", stage, run.report, run.id)),
                lambda warning: pipe.send(("warning", warning, run.report, run.id)),
                herald=lambda conflict: pipe.send(("conflict", conflict, run.report, run.id)),
            )
            with tuned_interpreter():
                pipe.send(("outcome", _outcome(work, run), run.report, run.id))
                os._exit(0)  # Nothing needs to be freed.
    finally:
        os._exit(0)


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
