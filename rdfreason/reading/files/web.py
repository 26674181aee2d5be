"""Addresses, and fetching from the web, which happens only where the user has allowed it."""

import string
from urllib.parse import quote, urlsplit

from rdfreason import limits
from rdfreason.reading.files.witness import cannot_repeat


def is_remote(address: str) -> bool:
    return address.startswith(("http://", "https://"))


def path_of(address: str) -> str:
    """Gives the path of a `file:` IRI."""
    from urllib.request import url2pathname  # slow to import

    return url2pathname(urlsplit(address.replace("\\", "/")).path)


def download(address: str, accept: str) -> tuple[str, bytes, str]:
    """Gives the address after redirects, the content and the Link header, or raises `OSError`."""
    from http.client import HTTPException
    from urllib.request import Request, urlopen

    cannot_repeat()
    try:
        request = Request(quote(address, safe=string.punctuation), headers={"Accept": accept})
        with urlopen(request, timeout=60) as response:
            content = response.read(limits.UNPACKED_BYTES + 1)
            is_cut_short = bool(response.length)
    except (ValueError, HTTPException) as error:
        raise OSError(str(error)) from None
    if is_cut_short or len(content) > limits.UNPACKED_BYTES:
        raise OSError(f"it is cut short, or over {limits.UNPACKED_BYTES // 2**20} MB")
    return response.url, content, response.headers.get("Link", "")
