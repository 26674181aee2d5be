"""The threads that run queries. Oxigraph's results belong to their thread, so only bytes come out of one."""

import asyncio
import logging
import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from starlette.responses import Response
from starlette.types import Receive, Scope, Send

from rdfreason.errors import Error
from rdfreason.server.refusals import busy
from rdfreason.sources.store.directory import forget_variables

_CHUNK_BYTES = 2**18
_PATIENCE_SECONDS = 0.5
"""A query waits this long for a thread, which evens out a burst of small ones."""
_STALL_SECONDS = 60
_PROMPT_SECONDS, _DEMOTION = 1, 10


class ReaderGoneError(OSError):
    """To raise it from a file is the only way to stop a query."""


class Sink:
    """A file that is the body of one answer. A small one is sent in one piece, with its length."""

    def __init__(self, send: Send, receive: Receive, readers: "Readers") -> None:
        self.headers: dict[str, str] = {}
        self.has_begun = self._is_gone = False
        self._send, self._receive, self._readers = send, receive, readers
        self._loop, self._buffer = asyncio.get_running_loop(), bytearray()
        self._sending: Future[None] | None = None
        self._watching: asyncio.Task[None] | None = None

    def write(self, data: Any) -> int:
        self._buffer += data
        if len(self._buffer) >= _CHUNK_BYTES:
            self.wait()
            chunk, self._buffer = bytes(self._buffer), bytearray()
            self._sending = asyncio.run_coroutine_threadsafe(self.pass_on(chunk), self._loop)
        if self._is_gone or self._readers.is_closing:
            raise ReaderGoneError("the server is stopping, or the client has gone")
        return len(data)

    def flush(self) -> None:
        return

    def wait(self) -> None:
        """Returns once the last chunk has been sent, so a slow client slows its query and fills no memory."""
        try:
            if self._sending:
                self._sending.result(_STALL_SECONDS)
        except Exception:
            raise ReaderGoneError("the client does not read") from None

    async def pass_on(self, chunk: bytes | None = None) -> None:
        """Sends a chunk, or else all the rest."""
        body = bytes(self._buffer) if chunk is None else chunk
        if not self.has_begun:
            self.has_begun = True
            if chunk is None:
                self.headers["content-length"] = str(len(body))
            else:
                self._watching = asyncio.create_task(self._watch())
            headers = [(name.encode(), value.encode()) for name, value in self.headers.items()]
            await self._send({"type": "http.response.start", "status": 200, "headers": headers})
        await self._send({"type": "http.response.body", "body": body, "more_body": chunk is not None})

    def close(self) -> None:
        for task in (self._watching, self._sending):
            if task:
                task.cancel()

    async def _watch(self) -> None:
        while (await self._receive())["type"] != "http.disconnect":
            pass
        self._is_gone = True


class _Thread(ThreadPoolExecutor):
    def __init__(self) -> None:
        super().__init__(1, "reader", lambda: setattr(self, "_id", threading.get_native_id()))
        self._id, self.is_demoted = 0, False

    def demote(self) -> None:
        """Lets writes and small queries have the processor first. Only Linux ranks single threads."""
        if sys.platform == "linux" and self._id:
            self.is_demoted = True
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, self._id, min(os.nice(0) + _DEMOTION, 19))


class Readers:
    def __init__(self, most: int) -> None:
        self._most, self._slots = most, asyncio.Semaphore(most)
        self._idle: list[_Thread] = []
        self.running, self.is_closing = 0, False

    async def run(self, produce: Callable[[Sink], None], sink: Sink) -> Exception | None:
        """Gives the error of `produce`, if it has one."""
        try:
            async with asyncio.timeout(_PATIENCE_SECONDS if self._slots.locked() else None):
                await self._slots.acquire()
        except TimeoutError:
            raise busy(f"{self._most:,} queries are running already") from None
        self.running += 1
        # If this task is cancelled, the thread goes on, and so does the count.
        loop, thread = asyncio.get_running_loop(), self._idle.pop() if self._idle else _Thread()
        demotion = loop.call_later(_PROMPT_SECONDS, thread.demote)
        error = await loop.run_in_executor(thread, _produced, produce, sink)
        demotion.cancel()
        if thread.is_demoted:  # Only root could promote it again.
            thread.shutdown(wait=False)
        else:
            self._idle.append(thread)
        self.running -= 1
        self._slots.release()
        return error


def _produced(produce: Callable[[Sink], None], sink: Sink) -> Exception | None:
    try:
        produce(sink)
        sink.wait()
    except BaseException as error:
        forget_variables(error)
        return error if isinstance(error, Exception) else RuntimeError(repr(error))
    return None


class Streamed(Response):
    """An answer that `produce` writes on a reader's thread. It sets the headers before it writes."""

    def __init__(self, readers: Readers, produce: Callable[[Sink], None]) -> None:
        self._readers, self._produce = readers, produce

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        sink = Sink(send, receive, self._readers)
        try:
            error = await self._readers.run(self._produce, sink)
            if error is None:
                await sink.pass_on()
            elif not sink.has_begun:
                raise busy("the server is stopping") if isinstance(error, ReaderGoneError) else error
            elif not isinstance(error, ReaderGoneError):
                # The connection now breaks with no last chunk, which shows that the answer is not whole.
                trace = None if isinstance(error, Error) else error
                logging.getLogger("rdfreason").warning("an answer was cut short: %s", error, exc_info=trace)
        except asyncio.CancelledError:  # The time of grace is over.
            if not sink.has_begun:
                raise busy("the server is stopping") from None
        finally:
            sink.close()
