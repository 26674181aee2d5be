"""Compressed files that are several streams in a row, as `cat` and parallel compressors write them.

Python's readers of bzip2 and xz take a damaged later stream for garbage, and end there in silence.
"""

import io
import sys
from collections.abc import Callable, Iterable, Iterator
from typing import IO, Any

CHUNK = 2**20
_PACKED_CHUNK = 2**16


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
    return io.BufferedReader(ChunkStream(chunks), CHUNK)


def all_streams(kind: str, raw: IO[bytes]) -> Iterator[bytes]:
    """Gives the content of a "bzip2", "xz" or "zstd" file, each of whose bytes must belong to a stream."""
    new_decompressor, rest = _decompressors(kind), b""
    while rest := rest or raw.read(_PACKED_CHUNK):
        decompressor = new_decompressor()
        while not decompressor.eof:
            if decompressor.needs_input and not (rest := rest or raw.read(_PACKED_CHUNK)):
                raise EOFError("it ends inside a stream")
            yield decompressor.decompress(rest, CHUNK)
            rest = b""
        rest = decompressor.unused_data
        if kind == "xz":
            rest = _after_padding(rest, raw)


def _after_padding(rest: bytes, raw: IO[bytes]) -> bytes:
    """Skips the zero bytes that xz allows after a stream, in fours."""
    zeros = 0
    while (rest := rest or raw.read(_PACKED_CHUNK)).startswith(b"\0"):
        zeros += len(rest) - len(rest := rest.lstrip(b"\0"))
    if zeros % 4:
        raise ValueError("the padding after a stream is no multiple of four bytes")
    return rest


def _decompressors(kind: str) -> Callable[[], Any]:
    if kind == "bzip2":
        import bz2

        return bz2.BZ2Decompressor
    if kind == "xz":
        import lzma

        return lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ)
    if sys.version_info >= (3, 14):
        from compression import zstd
    else:
        from backports import zstd
    return zstd.ZstdDecompressor
