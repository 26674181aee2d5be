"""A command's temporary directory. It can hold a copy of a store, so a killed run's must not stay."""

import stat
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from rdfreason.errors import LimitError
from rdfreason.leftovers import temporary


@contextmanager
def scratch_directory() -> Iterator[str]:
    with ExitStack() as stack:
        try:
            parent = Path(tempfile.gettempdir())
            directory, _ = stack.enter_context(temporary(parent, "rdfreason-scratch-", stat.S_IFDIR | 0o700))
        except OSError as error:
            raise LimitError(
                f"cannot make a temporary directory; free some space or set TMPDIR ({error})"
            ) from None
        yield str(directory)
