"""The bytes of a file that may be compressed, or be a member of a zip archive."""

import gzip
import io
import os
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

from rdfreason import limits
from rdfreason.errors import InputError
from rdfreason.progress import reach
from rdfreason.reading.files.archives import Archive, archive_at
from rdfreason.reading.files.streams import CHUNK, all_streams, as_stream

PACKED = r"\.(gz|bz2|xz|zstd?|zip)"
"""The endings of compressed files. Their content decides how they are read."""

_KINDS = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9](1AY|\x17rE)",
    "xz": rb"\xfd7zXZ",
    "zstd": rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",
    "zip": rb"PK(\x03\x04|\x05\x06)",
}
_TAR = re.compile(rb".{257}ustar[\0 ]", re.DOTALL)
_OTHER_PACKING = re.compile(rb"7z\xbc\xaf|Rar!\x1a|\x04\x22\x4d\x18|LZIP|\x5d\0\0|\x1f\x9d|\$HDT")
_RDF_START = re.compile(
    rb"""(?>\s+|[#!].*)*+
    ( <[^\s<>"]*>\s*(<[^\s<>"]*:|a\s|[\w-]*:|\{) | _:\S+\s
    | @(prefix|base)\b | (?i:prefix\s+[\w.-]*:|base\s*<)
    | (Prefix|Ontology)\s*[(:] | (Class|ObjectProperty|DataProperty|Individual):\s
    | (format-version|data-version|ontology):\s | \[(Term|Typedef|Instance)\]
    | [\[{][\s\S]*"@(context|id|graph)"
    | <(?!(?i:!doctype\s+html|html))[\s\S]*(22-rdf-syntax-ns|2002/07/owl|xml:catalog|<catalog) )""",
    re.VERBOSE,
)
_NEVER_DATA = re.compile(r"\.(rq|ru|sparql|shex|svg|xslt?|ya?ml|md|docx|xlsx|pptx|od[tsp])$", re.IGNORECASE)
"""These can pass for data: a query starts like Turtle, and an office document is a zip archive."""


def unpacked(name: str, content: bytes | None = None) -> Iterator[bytes]:
    """Gives the bytes in chunks. A name such as `all.zip/a.ttl` stands for a member of an archive."""
    archive = None if content is not None else archive_around(name)
    with open(archive or name, "rb") if content is None else io.BytesIO(content) as raw, ExitStack() as stack:
        most = _allowance(length := raw.seek(0, io.SEEK_END))
        raw.seek(0)
        kind = _kind(raw.read(10))
        raw.seek(0)
        with _damage_named(name, kind):
            if archive:
                stream = archive_at(archive).open(Path(name).relative_to(archive).as_posix())
            else:
                stream = _decompressed(name, kind, raw)
            stack.enter_context(stream)
            size = 0
            while chunk := stream.read(CHUNK):
                if not size and (inner := "tar" if _TAR.match(chunk) else _kind(chunk)):
                    raise InputError(f"{name}: holds {inner} data; unpack it first, and give the folder")
                size += len(chunk)
                if size > most:
                    raise _too_large(name, most)
                yield chunk
                reach(0 if archive else raw.tell() / max(length, 1))
        if content is None and os.stat(raw.fileno()).st_size != length:
            raise InputError(f"{name}: changed while it was read; wait until it has been written")


def contents_of_archive(name: str) -> tuple[list[str], list[str]] | None:
    """Gives the names of the files and of the links in a zip archive, or None if the file is none."""
    with open(name, "rb") as raw:
        if _kind(raw.read(10)) != "zip":
            return None
    with _damage_named(name, "zip"):
        archive = archive_at(Path(name))
    if archive.size > (most := _allowance(Path(name).stat().st_size)):
        raise _too_large(name, most)
    return archive.files, archive.links


def may_hold_rdf(name: str) -> bool:
    """Says whether a file starts like RDF, OWL or a catalog, or is packed so that one cannot tell."""
    if _NEVER_DATA.search(name):
        return False
    try:
        head = next(unpacked(name), b"")
    except (InputError, OSError):
        return True
    text = head.lstrip(b"\xef\xbb\xbf\xff\xfe\0").replace(b"\0", b"")  # This is enough for UTF-16.
    return bool(_OTHER_PACKING.match(head) or _RDF_START.match(text))


def archive_around(name: str) -> Path | None:
    """Gives the file that the name leads into, if it does not name a file by itself."""
    return (
        None if Path(name).exists() else next((path for path in Path(name).parents if path.is_file()), None)
    )


def _kind(head: bytes) -> str | None:
    return next((kind for kind, magic in _KINDS.items() if re.match(magic, head)), None)


def _allowance(size: int) -> int:
    return max(limits.UNPACKED_BYTES, size * limits.UNPACKED_RATIO)


def _too_large(name: str, most: int) -> InputError:
    return InputError(
        f"{name}: unpacks to more than the limit of {most // 2**20:,} MB; if that is right, unpack it first"
    )


def _decompressed(name: str, kind: str | None, raw: IO[bytes]) -> Any:
    match kind:
        case "gzip":
            return gzip.GzipFile(fileobj=raw)
        case "bzip2" | "xz" | "zstd":
            return as_stream(all_streams(kind, raw))
        case "zip":
            if len(members := (archive := Archive(raw)).files) != 1:
                raise InputError(f"{name}: is a zip archive of {len(members)} files, where one is expected")
            return archive.open(members[0])
    return raw


@contextmanager
def _damage_named(name: str, kind: str | None) -> Iterator[None]:
    """Turns any error of a decompressor into an `InputError`, since the libraries share no base class."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        if kind is None:
            raise
        raise InputError(f"{name}: the {kind} data is damaged or cut short, or is locked ({error})") from None
