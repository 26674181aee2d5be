"""What the routes share: the keeper, the threads, and the limits on bodies."""

import time
from collections import Counter
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from typing import TypeVar

from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request

from rdfreason.progress import Run
from rdfreason.server.keeper import Keeper
from rdfreason.server.protocol import FORM, Parameters, media_type, text_of
from rdfreason.server.readers import Readers
from rdfreason.server.refusals import busy
from rdfreason.server.settings import Settings
from rdfreason.server.turns import Turns
from rdfreason.sources.store.kept.traces import now

T = TypeVar("T")

_BODIES_HELD = 2
"""All the bodies in memory may be so many times as large as the largest."""
_SMALL_BODY = 2**16
"""These always get in, so that large uploads keep out no query."""


class Endpoint:
    def __init__(self, keeper: Keeper, settings: Settings) -> None:
        self.keeper, self.settings, self.started = keeper, settings, now()
        self.turns, self.readers = Turns(keeper, settings.max_writes), Readers(settings.max_queries)
        self.statuses: Counter[int] = Counter()
        self.writes, self.write_seconds, self._bytes_held = 0, 0.0, 0
        self.reload_error: str | None = None

    def require_writable(self) -> None:
        """Refuses a write before its body is read."""
        if self.settings.read_only:
            raise HTTPException(403, "this server is read-only")
        self.turns.require_room()

    async def in_turn(self, work: Callable[[Run], T]) -> T:
        return await self.turns.take(work, self.settings.timeout)

    async def write(self, work: Callable[[Run], T]) -> T:
        self.require_writable()
        start = time.perf_counter()
        result = await self.in_turn(work)
        self.writes, self.write_seconds = self.writes + 1, self.write_seconds + time.perf_counter() - start
        return result

    @asynccontextmanager
    async def body(self, request: Request) -> AsyncIterator[bytes]:
        """The body counts against the limits until the end of the block."""
        most, chunks, size = self.settings.max_body, [], 0
        too_large = HTTPException(413, f"the body is over the limit of {most:,} bytes, which --max-body sets")
        if int(request.headers.get("content-length", 0)) > most:
            raise too_large
        if request.headers.get("content-encoding", "identity").lower() != "identity":
            raise HTTPException(415, "the body must not be compressed")
        try:
            async for chunk in request.stream():
                chunks.append(chunk)
                size, self._bytes_held = size + len(chunk), self._bytes_held + len(chunk)
                if size > most:
                    raise too_large
                if size > _SMALL_BODY and self._bytes_held > _BODIES_HELD * most:
                    raise busy("other large bodies are waiting already")
            chunks[:] = [b"".join(chunks)]
            yield chunks[0]
        except ClientDisconnect:
            raise HTTPException(400, "the body was cut short") from None
        finally:
            self._bytes_held -= size

    @asynccontextmanager
    async def parameters(self, request: Request, *operations: str) -> AsyncIterator[Parameters]:
        """Takes a body of the type `application/sparql-query` for the parameter `query`, and so on."""
        if request.method != "POST":
            yield Parameters(request)
            return
        direct = {f"application/sparql-{name}": name for name in operations}
        if (kind := media_type(request)) != FORM and kind not in direct:
            raise HTTPException(415, f"the Content-Type must be {' or '.join([*direct, FORM])}")
        async with self.body(request) as body:
            parameters = Parameters(request, body if kind == FORM else b"")
            if kind in direct:
                parameters.add(direct[kind], text_of(body))
            yield parameters
