"""The keeper's thread, on which writes and questions take turns."""

import asyncio
import logging
import queue
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

from rdfreason.errors import LimitError
from rdfreason.interpreter import tuned_interpreter
from rdfreason.progress import Run
from rdfreason.server.keeper import Keeper
from rdfreason.server.refusals import busy
from rdfreason.sources.store.directory import forget_variables

T = TypeVar("T")


class Turns:
    def __init__(self, keeper: Keeper, most_waiting: int) -> None:
        self._keeper, self._most_waiting, self._is_closing = keeper, most_waiting, False
        self._queue: queue.SimpleQueue[tuple[Callable[[], Any], Future[Any]] | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._work, name="keeper", daemon=True)
        self._thread.start()

    @property
    def waiting(self) -> int:
        return self._queue.qsize()

    def require_room(self) -> None:
        if self._is_closing:
            raise busy("the server is stopping")
        if self.waiting >= self._most_waiting:
            raise busy(f"{self._most_waiting:,} writes and questions are waiting already")

    async def take(self, work: Callable[[Run], T], timeout: float | None, is_limited: bool = True) -> T:
        """The time counts from the start of its turn, and is checked as each stage begins."""
        if is_limited or self._is_closing:
            self.require_room()

        def in_time() -> T:
            start = time.monotonic()

            def check(stage: str, _: Run) -> None:
                if timeout and time.monotonic() - start > timeout:
                    raise LimitError(
                        f"the time limit of {timeout:g} s was reached, before the stage '{stage}'; "
                        "nothing was changed"
                    )

            with (run := Run(check)).going():
                return work(run)

        self._queue.put((in_time, future := Future[T]()))
        return await asyncio.wrap_future(future)

    def close(self) -> None:
        """Refuses all that waits, and returns once the work in hand is done."""
        self._is_closing = True
        self._queue.put(None)
        self._thread.join()

    def _work(self) -> None:
        self._tidy()
        while turn := self._queue.get():
            with tuned_interpreter():
                self._do(*turn)
                del turn
                self._tidy()

    def _tidy(self) -> None:
        try:
            if not self._is_closing:
                self._keeper.tidy()
        except Exception:
            logging.getLogger("rdfreason").exception("this is a fault in rdfreason")

    def _do(self, work: Callable[[], T], future: Future[T]) -> None:
        if not future.set_running_or_notify_cancel():
            return
        try:
            if self._is_closing:
                raise busy("the server is stopping")
            future.set_result(work())
        except BaseException as error:
            forget_variables(error)  # Oxigraph's results must not leave their thread.
            future.set_exception(error if isinstance(error, Exception) else RuntimeError(repr(error)))
