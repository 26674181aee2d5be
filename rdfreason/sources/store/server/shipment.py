"""What `load` sends to `rdfreason serve`: one line of JSON, then each file as N-Quads and each patch.

The server compares and records the data as `load` does on a directory, and makes one write of it all.
"""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pyoxigraph as ox

from rdfreason.columns.long_literals import parsed
from rdfreason.errors import InputError
from rdfreason.model.nodes import usable_prefixes
from rdfreason.reading.files.document import DataDocument
from rdfreason.reading.files.nesting import check_triple_term_depth
from rdfreason.reading.files.text import Text, syntax_error

MEDIA_TYPE = "application/x-rdfreason-load"


class Shipment(NamedTuple):
    documents: Sequence[DataDocument]
    patches: Sequence[Text]
    graph: str | None
    replace: bool
    force: bool

    def packed(self) -> bytes:
        files = [ox.serialize(each.quads(), format=ox.RdfFormat.N_QUADS) or b"" for each in self.documents]
        patches = [patch.whole().encode() for patch in self.patches]
        head = self._asdict() | {
            "documents": [(d.name, d.prefixes, d.digest()) for d in self.documents],
            "patches": [patch.name for patch in self.patches],
            "sizes": [*map(len, files), *map(len, patches)],
        }
        return b"".join([json.dumps(head).encode(), b"\n", *files, *patches])

    @staticmethod
    def unpacked(body: bytes) -> "Shipment":
        try:
            head, pieces = json.loads(body[: (start := body.index(b"\n") + 1)]), []
            for size in head["sizes"]:
                pieces.append(body[start : (start := start + size)])
            if start != len(body) or not isinstance(head["graph"], str | None):
                raise ValueError
            documents = [
                _SentFile(str(name), usable_prefixes(prefixes), bytes.fromhex(digest).hex(), pieces.pop(0))
                for name, prefixes, digest in head["documents"]
            ]
            patches = [Text(str(name), piece) for name, piece in zip(head["patches"], pieces, strict=True)]
            return Shipment(documents, patches, head["graph"], bool(head["replace"]), bool(head["force"]))
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            raise InputError("the body is not what `rdfreason load` sends") from None


@dataclass
class _SentFile:
    name: str
    prefixes: dict[str, str]
    of_the_original: str
    lines: bytes

    def quads(self) -> Iterator[ox.Quad]:
        try:
            if b"<<" in self.lines:
                check_triple_term_depth(Text(self.name, self.lines))
            yield from parsed(self.lines, ox.RdfFormat.N_QUADS, lenient=False)
        except SyntaxError as error:
            raise syntax_error(self.name, error) from None

    def digest(self) -> str:
        return self.of_the_original
