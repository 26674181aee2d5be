"""Who gets past the door: the token, the host name, and the origin of a web page."""

import base64
import hmac
import ipaddress
import socket
from collections import Counter
from contextlib import suppress
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from rdfreason import __version__
from rdfreason.server.refusals import refusal
from rdfreason.server.settings import Settings
from rdfreason.sources.store.server.connection import OUR_HEADER

_PARTS = "page.css", "page.js", "resource.js", "results.js", "server.js", "state.js", "terms.js"
PAGE_FILES = {"/": "index.html"} | {f"/{name}": name for name in _PARTS}

_OF_EVERY_ANSWER = [
    (b"server", f"rdfreason/{__version__}".encode()),
    (OUR_HEADER.lower().encode(), __version__.encode()),
    (b"x-content-type-options", b"nosniff"),
    (b"cache-control", b"no-store"),
]
_POLICY = b"content-security-policy"
_OF_THE_PAGE = (
    _POLICY,
    b"default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src 'self' data:; "
    b"base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
)
_OF_DATA = _POLICY, b"default-src 'none'; sandbox; frame-ancestors 'none'"


class Headed:
    """Gives each answer the headers that keep a browser from running it, and counts it by its status."""

    def __init__(self, app: ASGIApp, statuses: Counter[int]) -> None:
        self._app, self._statuses = app, statuses

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def headed(message: Message) -> None:
            if message["type"] == "http.response.start":
                policy = _OF_THE_PAGE if scope["path"] in PAGE_FILES else _OF_DATA
                message["headers"] = [*message["headers"], *_OF_EVERY_ANSWER, policy]
                self._statuses[message["status"]] += 1
            await send(message)

        await self._app(scope, receive, headed)


class Guard:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app, self._token, self._origins = app, settings.token.encode(), set(settings.origins)
        self._names = {"localhost", settings.host.lower(), *map(str.lower, settings.host_names)}
        self._names |= {urlsplit(origin).hostname or "localhost" for origin in settings.origins}
        if not settings.is_on_loopback():
            self._names.add(socket.gethostname().lower())

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            self._check(scope["path"], Headers(scope=scope))
        except HTTPException as error:
            await (await refusal(None, error))(scope, receive, send)
        else:
            await self._app(scope, receive, send)

    def _check(self, path: str, headers: Headers) -> None:
        host, origin = headers.get("host", "localhost").lower(), headers.get("origin")
        # A page that has rebound its own name to this address still lacks the token.
        if not self._token and not self._is_our_name(host):
            raise HTTPException(403, "this server has another host name; allow yours with --host-name")
        if path in PAGE_FILES:
            return
        site = headers.get("sec-fetch-site")
        is_foreign = (
            site not in ("same-origin", "none") if site else origin and origin.partition("://")[2] != host
        )
        if is_foreign and "*" not in self._origins and origin not in self._origins:
            raise HTTPException(403, "a web page of another origin may not use this server; see --cors")
        if self._token and not hmac.compare_digest(_token_in(headers.get("authorization", "")), self._token):
            raise HTTPException(
                401,
                "this server needs its token, as `Authorization: Bearer TOKEN`",
                {"WWW-Authenticate": "Bearer"},
            )

    def _is_our_name(self, host: str) -> bool:
        name = host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]
        if name in self._names or name.endswith(".localhost"):
            return True
        with suppress(ValueError):
            return bool(ipaddress.ip_address(name))
        return False


def _token_in(authorization: str) -> bytes:
    """Many SPARQL clients know only a user and a password, so the password may be the token."""
    scheme, _, credentials = authorization.partition(" ")
    if scheme.lower() == "basic":
        with suppress(ValueError):
            return base64.b64decode(credentials).partition(b":")[2]
    return credentials.strip().encode() if scheme.lower() == "bearer" else b""
