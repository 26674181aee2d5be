"""HTTP to an Oxigraph server, with timeouts, retries of reads, and credentials that stay unseen.

It follows no redirect and uses no proxy, so the credentials go to the named host alone.
"""

import base64
import http.client
import json
import os
import re
import time
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from functools import partial
from typing import TypeVar
from urllib.parse import urlsplit

from rdfreason.errors import ConflictError, Error, InputError, LimitError, StoreUnavailableError

T = TypeVar("T")

OUR_HEADER = "Rdfreason-Version"
OLDEST_SERVER = 0, 4
_FIRST_WITH_RDF_12 = 0, 5

_MOST_SPARQL = 128 * 2**20
_PAUSES = (0.2, 0.6, 1.5)
_CONNECT_SECONDS = 10
_SILENCE_SECONDS = 600
_TAIL_BYTES = 1000
_MOST_CONFLICTS = 10


class Connection:
    def __init__(self, url: str, wait: float) -> None:
        if "@" in url:
            raise InputError(
                "the store's URL must not hold credentials; set RDFREASON_USER and RDFREASON_PASSWORD, "
                "or RDFREASON_TOKEN"
            )
        self.name = re.split("[?#]", url)[0]
        try:
            parts = urlsplit(url)
            is_secure = parts.scheme == "https"
            kind = http.client.HTTPSConnection if is_secure else http.client.HTTPConnection
            port = parts.port or (443 if is_secure else 80)
            self._connect = partial(kind, parts.hostname or "", port, timeout=_CONNECT_SECONDS)
            if not parts.hostname or parts.query or not re.fullmatch("[!-~]*", url):
                raise ValueError("it must be a host and perhaps a path")
        except ValueError as error:
            raise InputError(f"{self.name}: is not the URL of a store ({error})") from None
        self._root = re.sub(r"/(query|sparql|update|store)$", "", parts.path.rstrip("/"))
        self._deadline = time.monotonic() + wait
        self._headers, self._silence = _credentials(), _silence_seconds()
        self._tail, self._too_old = b"", ""
        self.has_our_header: bool | None = None
        """Whether the last answer was one of `rdfreason serve`."""

    def read(
        self, path: str, accept: str, use: Callable[[Iterator[bytes]], T], query: str | None = None
    ) -> T:
        """Gives what `use` makes of the answer's chunks. After a failure it gets them from the start."""
        headers = {"Accept": accept} | ({} if query is None else {"Content-Type": "application/sparql-query"})
        method, body = ("GET", b"") if query is None else ("POST", query.encode())
        pauses = iter(_PAUSES)
        while True:
            try:
                return self._exchange(method, path, headers, body, use)
            except StoreUnavailableError:
                pause = next(pauses, 1 if time.monotonic() < self._deadline else None)
                if pause is None:
                    raise
                time.sleep(pause)

    def write(self, path: str, content_type: str, body: bytes) -> bytes:
        """Sends the body just once, since a request that got no answer may still have been carried out."""
        return self._exchange("POST", path, {"Content-Type": content_type}, body, b"".join)

    def _exchange(
        self,
        method: str,
        path: str,
        headers: dict[str, str],
        body: bytes,
        use: Callable[[Iterator[bytes]], T],
    ) -> T:
        if headers.get("Content-Type", "").startswith("application/sparql") and len(body) > _MOST_SPARQL:
            raise LimitError(
                f"{self.name}: this needs one request of {len(body) / 2**20:,.0f} MB, and Oxigraph takes "
                f"{_MOST_SPARQL // 2**20} MB; run on the store's directory"
            )
        with closing(self._connect()) as connection:
            try:
                connection.connect()
                connection.sock.settimeout(self._silence)
                with suppress(BrokenPipeError, ConnectionResetError):  # It may have refused the body unread.
                    connection.request(method, self._root + path, body or None, headers | self._headers)
                response = connection.getresponse()
                self._note_release(response.getheader("Server", ""))
                self.has_our_header = response.getheader(OUR_HEADER) is not None
                if response.status == 409 and self.has_our_header:
                    raise self._conflict(response.read())
                if response.status >= 300:
                    raise self._refusal(response.status, path, response.read(2000).decode(errors="replace"))
            except (OSError, http.client.HTTPException) as error:
                raise self._unreachable(error) from None
            try:
                return use(self._chunks(response))
            except SyntaxError:
                kind = InputError if self._too_old else StoreUnavailableError
                raise self.failure(self._last_words()) or kind(
                    f"{self.name}: the answer is cut short, or is not Oxigraph's{self._too_old}"
                ) from None

    def _note_release(self, product: str) -> None:
        if not (found := re.match(r"Oxigraph/(\d{1,9})\.(\d{1,9})[\w.-]*", product)):
            return
        if (release := (int(found[1]), int(found[2]))) < OLDEST_SERVER:
            oldest = ".".join(map(str, OLDEST_SERVER))
            raise InputError(f"{self.name}: is {found[0]}, and rdfreason needs Oxigraph {oldest} or later")
        if release < _FIRST_WITH_RDF_12:
            self._too_old = f"; it is {found[0]}, and triple terms and text directions need Oxigraph 0.5"

    def _chunks(self, response: http.client.HTTPResponse) -> Iterator[bytes]:
        try:
            self._tail = b""
            while chunk := response.read(2**18):
                self._tail = (self._tail + chunk[-_TAIL_BYTES:])[-_TAIL_BYTES:]
                yield chunk
            if response.length:
                raise http.client.IncompleteRead(b"")
        except (OSError, http.client.HTTPException) as error:
            raise self._unreachable(error) from None

    def _last_words(self) -> str:
        """Gives the error message at the end of the last answer, or an empty text.

        When work fails in mid-answer, the server has sent status 200, and can only append its message.
        """
        found = re.search(r'(?:^|[\n\[}])(The [^\n"]*)\Z', self._tail.decode(errors="replace"))
        return found[1] if found else ""

    def _unreachable(self, error: Exception) -> StoreUnavailableError:
        cause = (
            "it did not answer in time"
            if isinstance(error, TimeoutError)
            else getattr(error, "strerror", None)
        )
        return StoreUnavailableError(
            f"{self.name}: cannot reach the server ({cause or 'the connection broke'}); "
            "check that it runs, or use --wait SECONDS"
        )

    def failure(self, text: str) -> Error | None:
        """Gives the error for a message of the server's that trying again would not help."""
        if "has been cancelled" in text:
            return LimitError(f"{self.name}: the server stopped the work at its time limit (--timeout-s)")
        if re.match("The (custom|service|variable)", text):
            return InputError(f"{self.name}: the server cannot answer the query: {self._shown(text)}")
        return None

    def _shown(self, text: str, most: int = 300) -> str:
        sent = self._headers.get("Authorization", "").partition(" ")[2]
        for secret in filter(None, (sent, os.environ.get("RDFREASON_PASSWORD"))):
            text = text.replace(secret, "…")
        return " ".join(text.split())[:most]

    def _conflict(self, report: bytes) -> Error:
        said = json.loads(report)
        cited = [
            [
                *(axiom["axiom"] for axiom in each["axioms"]),
                *(" ".join([*t.values()][:3]) for t in each["triples"]),
            ]
            for each in said["conflicts"]
        ]
        lines = [
            f"{self.name}: {said['error']}",
            *("  " + "; ".join(parts) for parts in cited[:_MOST_CONFLICTS]),
        ]
        return (ConflictError if cited else LimitError)("\n".join(lines))

    def _refusal(self, status: int, path: str, text: str) -> Exception:
        said = f"{self.name}: the server answered {status} for {path.partition('?')[0]}"
        text = self._shown(text, 1500 if self.has_our_header else 300)
        if status == 401 or (status == 403 and "read-only" not in text and not self.has_our_header):
            return InputError(f"{said}; check RDFREASON_USER and RDFREASON_PASSWORD, or RDFREASON_TOKEN")
        if "No space left" in text or status == 507:
            return LimitError(f"{said}: its disk is full")
        if status == 500 and (known := self.failure(text)):
            return known
        if status >= 500 or status in (408, 429):
            return StoreUnavailableError(f"{said}: {text}")
        return InputError(
            f"{said}: {'give the URL that it redirects to' if status < 400 else text}{self._too_old}"
        )


def token_given() -> str:
    if not re.fullmatch("[!-~]*", token := os.environ.get("RDFREASON_TOKEN", "").strip()):
        raise InputError("RDFREASON_TOKEN holds a character that HTTP does not allow")
    return token


def _credentials() -> dict[str, str]:
    if token := token_given():
        return {"Authorization": f"Bearer {token}"}
    if user := os.environ.get("RDFREASON_USER"):
        pair = f"{user}:{os.environ.get('RDFREASON_PASSWORD', '')}"
        return {"Authorization": "Basic " + base64.b64encode(pair.encode()).decode()}
    return {}


def _silence_seconds() -> float:
    text = os.environ.get("RDFREASON_HTTP_TIMEOUT", str(_SILENCE_SECONDS))
    if not re.fullmatch(r"\d{1,8}(\.\d+)?", text) or not float(text):
        raise InputError(f"RDFREASON_HTTP_TIMEOUT must be a number of seconds, and is {text!r}")
    return float(text)
