"""Holdings as one file: the tokens in lines, the columns as little-endian integers, and an index in JSON."""

import json
import os
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import IO, Any

import numpy as np
import pyoxigraph as ox

from rdfreason.columns.arrays import Column, Mask
from rdfreason.columns.terms import SOMETHING, Terms
from rdfreason.columns.triples import Triples
from rdfreason.sources.source import Survey
from rdfreason.sources.store.checksums import Total
from rdfreason.sources.store.graphs import GraphName
from rdfreason.sources.store.held.holding import Holding
from rdfreason.sources.store.kept.files import DamagedError, replacing

Mark = list[int]
"""The size of the file, that of its index, and its CRC."""

_BLOCK = 2**24
_KEY = np.dtype("<i8")


def write_columns(path: Path, terms: Terms, held: Sequence[Holding]) -> Mark:
    """Leaves out the terms that no triple has, since erased data must not live on."""
    is_used = np.zeros(len(terms), bool)
    for triples in (each for holding in held for each in (holding.triples, holding.subjects)):
        is_used[triples.used_terms(terms)] = True
    is_used[SOMETHING] = False
    crc = 0
    with replacing(path) as file:
        for block in terms.lines(np.flatnonzero(is_used)):
            crc = zlib.crc32(block, crc)
            file.write(block)
        text_size = file.tell()
        for keys in _renumbered(held, is_used):
            crc = zlib.crc32(keys.data, crc)
            file.write(keys.data)
        index = json.dumps({"text": text_size, "holdings": list(map(_described, held))}).encode()
        file.write(index)
        return [file.tell(), len(index), zlib.crc32(index, crc)]


def read_columns(path: Path, mark: Mark) -> tuple[Terms, list[Holding]]:
    """Raises `DamagedError` unless the file is the one that got this mark."""
    size, index_size, crc = mark
    try:
        with path.open("rb") as file:
            if os.fstat(file.fileno()).st_size != size or _crc_of(file) != crc:
                raise DamagedError
            file.seek(size - index_size)
            index = json.loads(file.read())
            file.seek(0)
            terms = Terms.of_lines(_blocks(file, index["text"]))
            return terms, [_holding(described, file) for described in index["holdings"]]
    except (OSError, ValueError, KeyError):
        raise DamagedError from None


def graph_text(graph: GraphName) -> str:
    return "default" if isinstance(graph, ox.DefaultGraph) else str(graph)


def graph_of(text: str) -> GraphName:
    if text == "default":
        return ox.DefaultGraph()
    (quad,) = ox.parse(f"<s:> <p:> <o:> {text} .", ox.RdfFormat.N_QUADS, lenient=True)
    return quad.graph_name


def _renumbered(held: Sequence[Holding], is_used: Mask) -> Iterator[Column]:
    """The terms keep their order, so the keys stay sorted."""
    new = np.cumsum(is_used, dtype=np.int64)
    for triples in (each for holding in held for each in (holding.triples, holding.subjects)):
        for _, subjects, objects in triples.by_predicate():
            yield (new[objects] << 32 | new[subjects]).astype(_KEY, copy=False)


def _described(holding: Holding) -> dict[str, Any]:
    names = holding.names
    return {
        "graphs": sorted(map(graph_text, holding.graphs)),
        "is_whole": holding.is_whole,
        "sizes": [{n: len(t.keys(n)) for n in t.predicates()} for t in (holding.triples, holding.subjects)],
        "held": list(map(sorted, (holding.classes, holding.predicates, holding.subjects_of))),
        "names": names and [*map(sorted, names[:2]), list(map(str, names.anonymous_classes))],
        "lacks": sorted(holding.lacks),
        "total": holding.total,
    }


def _holding(described: dict[str, Any], file: IO[bytes]) -> Holding:
    triples, subjects = (
        Triples.of_keys({name: np.fromfile(file, _KEY, size) for name, size in sizes.items()})
        for sizes in described["sizes"]
    )
    classes, predicates, subjects_of = map(set[str], described["held"])
    names, total = described["names"], described["total"]
    anonymous: list[Any] = list(map(graph_of, names[2])) if names else []
    return Holding(
        frozenset(map(graph_of, described["graphs"])),
        described["is_whole"],
        triples,
        classes,
        predicates,
        subjects,
        subjects_of,
        names and Survey(set(names[0]), set(names[1]), anonymous),
        {(name, literal) for name, literal in described["lacks"]},
        total and Total(*total),
        is_saved=True,
    )


def _crc_of(file: IO[bytes]) -> int:
    crc = 0
    while block := file.read(2**20):
        crc = zlib.crc32(block, crc)
    return crc


def _blocks(file: IO[bytes], end: int) -> Iterator[bytes]:
    """Gives whole lines."""
    while (left := end - file.tell()) > 0:
        block = file.read(min(left, _BLOCK))
        yield block if block.endswith(b"\n") else block + file.readline()
