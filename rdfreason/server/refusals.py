"""From an error to the answer that a client gets."""

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response

from rdfreason.errors import ConflictError, InputError
from rdfreason.server.updates import Forbidden
from rdfreason.wording import plain


def busy(cause: str) -> HTTPException:
    return HTTPException(503, f"{cause}; try again", {"Retry-After": "1"})


async def refusal(_: Request | None, error: Exception) -> Response:
    if isinstance(error, ConflictError):
        assert error.report is not None
        return Response(error.report.to_json(), 409, media_type="application/json")
    if isinstance(error, HTTPException):
        return PlainTextResponse(plain(error.detail) + "\n", error.status_code, error.headers)
    status = 403 if isinstance(error, Forbidden) else 400 if isinstance(error, InputError) else 503
    return PlainTextResponse(plain(str(error)).encode(errors="replace") + b"\n", status)
