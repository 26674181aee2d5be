"""From what the user calls a store to one that is open."""

import os
import re
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import pyoxigraph as ox

from rdfreason.errors import InputError
from rdfreason.sources.store.base import Store
from rdfreason.sources.store.directory import Access, opened_directory, store_errors
from rdfreason.sources.store.local import LocalStore

Location = str | os.PathLike[str] | ox.Store


def is_url(location: Location) -> bool:
    return isinstance(location, str) and re.match(r"https?://", location, re.IGNORECASE) is not None


@contextmanager
def opened(location: Location, access: Access, wait: float = 0, fresh: bool = False) -> Iterator[Store]:
    """If `fresh`, it ignores the state that lies beside a store's files."""
    if isinstance(location, ox.Store):
        with store_errors("the store"):
            yield LocalStore(location, "the store")
    elif is_url(location):
        from rdfreason.sources.store.server.store import ServerStore  # HTTP and TLS are slow to import

        with (
            store_errors("the temporary copy of the store"),
            closing(ServerStore(str(location), wait)) as server,
        ):
            yield server
    elif not os.fspath(location) or "://" in os.fspath(location):
        raise InputError("the store must be a directory, or a URL that starts with http:// or https://")
    else:
        with opened_directory(Path(location), access, wait, fresh) as store:
            yield store
