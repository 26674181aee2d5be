"""A file's text, whatever its compression, encoding and line ends."""

import codecs
import io
import re
from collections.abc import Iterator
from hashlib import sha256
from pathlib import Path
from typing import Any

from rdfreason.errors import InputError
from rdfreason.reading.files.overwriting import refuse_if_output
from rdfreason.reading.files.packing import archive_around, unpacked
from rdfreason.reading.files.witness import cannot_repeat, digest_of_file, observe

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)""")


def _as_latin_1(error: Any) -> tuple[str, int]:
    """Decodes as Latin-1 the five bytes that Windows-1252 leaves undefined."""
    return error.object[error.start : error.end].decode("latin-1"), error.end


codecs.register_error("rdfreason-latin", _as_latin_1)


class Text:
    """A file's text, to read any number of times in bounded memory. `content` stands in for the file."""

    def __init__(self, name: str, content: bytes | None = None) -> None:
        self.name, self._content = name, content
        if content is None:
            refuse_if_output(name)
            observe(name)
        try:
            if content is None and not Path(name).is_file() and not archive_around(name):
                self._content = Path(name).read_bytes()  # a pipe can be read only once
            if self._content is not None:
                cannot_repeat()
            self._encoding = self._find_encoding()
        except IsADirectoryError:
            raise InputError(f"{name}: is a directory, not a file") from None
        except OSError as error:
            raise InputError(f"{name}: {(error.strerror or str(error)).lower()}") from None

    def chunks(self, as_written: bool = False) -> Iterator[str]:
        """Gives the text, with every line ending in a line feed unless it is wanted `as_written`."""
        errors = "rdfreason-latin" if self._encoding == "cp1252" else "strict"
        characters = codecs.getincrementaldecoder(self._encoding)(errors)
        decoder = io.IncrementalNewlineDecoder(characters, translate=not as_written)
        try:
            yield from map(decoder.decode, self._bytes())
            yield decoder.decode(b"", final=True)
        except UnicodeError:
            raise InputError(f"{self.name}: is not valid {self._encoding} text, or is cut short") from None

    def digest(self) -> str:
        return digest_of_file(self.name) if self._content is None else sha256(self._content).hexdigest()

    def head(self) -> str:
        return next(self.chunks())

    def whole(self) -> str:
        return "".join(self.chunks())

    def _bytes(self) -> Iterator[bytes]:
        return unpacked(self.name, self._content)

    def _find_encoding(self) -> str:
        head = next(self._bytes(), b"")
        broken_line, has_utf8 = self._scan_as_utf8()
        for mark, encoding in _MARKS:
            if head.startswith(mark):
                return encoding
        if len(head) > 1 and head[:2].count(0) == 1:
            return "utf-16-be" if head[0] == 0 else "utf-16-le"
        declared = self._declared_encoding(head)
        if broken_line is None:
            # A file that was converted to UTF-8 often keeps its old declaration.
            return "utf-8"
        if declared in (None, "utf-8", "ascii") and has_utf8:
            raise InputError(f"{self.name}, line {broken_line}: a byte is not valid UTF-8")
        return "cp1252" if declared in (None, "utf-8", "ascii", "utf-16") else str(declared)

    def _declared_encoding(self, head: bytes) -> str | None:
        if not (declared := _DECLARED.match(head)):
            return None
        try:
            "".encode(declared[1].decode())
            return codecs.lookup(declared[1].decode()).name
        except LookupError:
            raise InputError(f"{self.name}, line 1: unknown encoding {declared[1].decode()}") from None

    def _scan_as_utf8(self) -> tuple[int | None, bool]:
        """Gives the first line that is not UTF-8, and whether any character beyond ASCII is valid UTF-8."""
        decoder = codecs.getincrementaldecoder("utf-8")("surrogateescape")
        line, broken_line, has_utf8 = 1, None, False
        for chunk in self._bytes():
            if not (text := decoder.decode(chunk)).isascii():
                has_utf8 = has_utf8 or re.search("[^\0-\x7f\udc80-\udcff]", text) is not None
                try:
                    text.encode()  # That finds the first escaped byte far sooner than a pattern would.
                except UnicodeEncodeError as bad:
                    broken_line = broken_line or line + text.count("\n", 0, bad.start)
            line += chunk.count(b"\n")
        return broken_line or (line if decoder.decode(b"", True) else None), has_utf8


def syntax_error(name: str, error: SyntaxError) -> InputError:
    """Gives a parser's error as one that names the file and the line."""
    cause = re.sub(r"^Parser error (at|between) line \d+[^:]*: ", "", error.msg)[:400]
    return InputError(f"{name}, line {error.lineno}: {cause}" if error.lineno else f"{name}: {cause}")
