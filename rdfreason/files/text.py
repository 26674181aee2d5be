"""A file's text, whatever its compression, encoding and line ends."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO, Any

from rdfreason import limits
from rdfreason.errors import InputError

_CHUNK = 2**20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ARCHIVES = {b"PK\x03\x04": "zip", b"BZh91AY": "bzip2", b"\xfd7zXZ": "xz", b"\x28\xb5\x2f\xfd": "zstd"}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)""")


def _as_latin_1(error: Any) -> tuple[str, int]:
    """A file that says nothing is read as Windows-1252, which leaves five bytes undefined."""
    return error.object[error.start : error.end].decode("latin-1"), error.end


codecs.register_error("rdfreason-latin", _as_latin_1)


class Text:
    """Can be read any number of times, in bounded memory. `content` stands in for a file on disk."""

    def __init__(self, name: str, content: bytes | None = None) -> None:
        self.name, self._content = name, content
        try:
            if content is None and not Path(name).is_file():
                self._content = Path(name).read_bytes()  # a pipe can be read only once
            self._encoding = self._find_encoding()
        except (gzip.BadGzipFile, zlib.error, EOFError) as error:
            raise InputError(f"{name}: the gzip data is damaged or cut short ({error})") from None
        except IsADirectoryError:
            raise InputError(f"{name}: is a directory, not a file") from None
        except OSError as error:
            raise InputError(f"{name}: {(error.strerror or str(error)).lower()}") from None

    def chunks(self) -> Iterator[str]:
        """The text, with every line ending in a line feed."""
        errors = "rdfreason-latin" if self._encoding == "cp1252" else "strict"
        decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(self._encoding)(errors), True)
        try:
            yield from map(decoder.decode, self._bytes())
            yield decoder.decode(b"", final=True)
        except UnicodeError:
            raise InputError(f"{self.name}: is not valid {self._encoding} text, or is cut short") from None

    def head(self) -> str:
        return next(self.chunks())

    def whole(self) -> str:
        return "".join(self.chunks())

    def _bytes(self) -> Iterator[bytes]:
        raw: IO[bytes]
        with open(self.name, "rb") if self._content is None else io.BytesIO(self._content) as raw:
            size = raw.seek(0, io.SEEK_END)
            raw.seek(0)
            is_packed = raw.read(2) == b"\x1f\x8b"
            raw.seek(0)
            stream = gzip.GzipFile(fileobj=raw) if is_packed else raw
            most = max(limits.UNPACKED_BYTES, size * limits.UNPACKED_RATIO)
            while chunk := stream.read(_CHUNK):
                if stream.tell() > most:
                    raise InputError(
                        f"{self.name}: unpacks to more than the limit of {most // 2**20:,} MB; "
                        "if that is right, unpack it first"
                    )
                yield chunk

    def _find_encoding(self) -> str:
        head = next(self._bytes(), b"")
        for magic, kind in _ARCHIVES.items():
            if head.startswith(magic):
                raise InputError(f"{self.name}: is a {kind} archive; unpack it first (only gzip is read)")
        broken_line, has_utf8 = self._scan_as_utf8()
        for mark, encoding in _MARKS:
            if head.startswith(mark):
                return encoding
        if len(head) > 1 and (head[0] == 0) != (head[1] == 0):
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
        """The first line that is not UTF-8, and whether any character beyond ASCII is."""
        decoder = codecs.getincrementaldecoder("utf-8")("surrogateescape")
        line, broken_line, has_utf8 = 1, None, False
        for chunk in self._bytes():
            if not (text := decoder.decode(chunk)).isascii():
                has_utf8 = has_utf8 or re.search("[^\0-\x7f\udc80-\udcff]", text) is not None
                if broken_line is None and (bad := re.search("[\udc80-\udcff]", text)):
                    broken_line = line + text.count("\n", 0, bad.start())
            line += chunk.count(b"\n")
        return broken_line or (line if decoder.decode(b"", True) else None), has_utf8


class ChunkStream(io.RawIOBase):
    """Chunks of bytes as a file, for parsers that want one."""

    def __init__(self, chunks: Iterable[bytes]) -> None:
        self._chunks, self._rest = filter(None, chunks), memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._rest = self._rest or memoryview(next(self._chunks, b""))
        size = min(len(buffer), len(self._rest))
        buffer[:size], self._rest = self._rest[:size], self._rest[size:]
        return size


def as_stream(chunks: Iterable[bytes]) -> IO[bytes]:
    return io.BufferedReader(ChunkStream(chunks), _CHUNK)
