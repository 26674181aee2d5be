"""Sums over a graph's triples, in any order, that show whether someone else has changed it."""

import re
from array import array
from collections.abc import Sequence
from itertools import repeat
from typing import NamedTuple
from zlib import crc32

import numpy as np
import pyoxigraph as ox

from rdfreason.columns.stored_form import as_stored
from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Triples

_FEW = 50_000
_BLANK_NODE = re.compile(rb"(?<!\S)_:\S+")


class Total(NamedTuple):
    triples: int = 0
    checksum: int = 0

    def plus(self, other: "Total", sign: int = 1) -> "Total":
        return Total(self.triples + sign * other.triples, (self.checksum + sign * other.checksum) % 2**64)


class Tally:
    """The total of the triples that stream past in a load, each counted once however often it comes."""

    def __init__(self) -> None:
        self._keys = array("Q")
        """A line's CRC, which is summed, above 32 bits of another hash that tell equal CRCs apart."""
        self._blank_lines: set[bytes] = set()

    def add(self, quads: Sequence[ox.Quad], are_stored: bool = False) -> None:
        text = ox.serialize(quads, format=ox.RdfFormat.N_QUADS) or b""
        lines = text.split(b"\n")[:-1]
        # The store rewrites typed literals, and the sum must be of what it holds.
        if not are_stored and b'"^^<' in text:
            typed = as_stored(quad for quad, line in zip(quads, lines, strict=True) if b'"^^<' in line)
            lines = [line for line in lines if b'"^^<' not in line]
            lines += (typed.dump(format=ox.RdfFormat.N_QUADS) or b"").split(b"\n")[:-1]
        if b"_:" in text:
            self._blank_lines.update(line for line in lines if b"_:" in line)
            lines = [line for line in lines if b"_:" not in line]
        self._keys.extend([crc32(line) << 32 | hash(line) & 0xFFFFFFFF for line in lines])

    def total(self) -> Total:
        keys = np.frombuffer(self._keys, np.uint64)
        keys.sort()
        is_first = np.ones(len(keys), bool)
        is_first[1:] = keys[1:] != keys[:-1]
        plain = Total(int(is_first.sum()), int((keys >> np.uint64(32)).sum(where=is_first)))
        blank = Total(len(self._blank_lines), sum(crc32(_unlabelled(line)) for line in self._blank_lines))
        return plain.plus(blank)


def _unlabelled(line: bytes) -> bytes:
    """Gives a line of N-Quads without the labels of its blank nodes.

    A server renames them, and so do a dump and a reload. None comes after a literal.
    """
    start, quote, rest = line.partition(b'"')
    return _BLANK_NODE.sub(b"_:", start) + quote + rest


def total_of_data(triples: Triples, terms: Terms, graph: object) -> Total:
    """Gives what a `Tally` of the quads would, from terms that are spelt as a store has them."""
    used, texts = triples.used_terms(terms), np.empty(len(terms) if len(triples) > _FEW else 0, object)
    spelt = np.array(terms.in_nquads(used), object)
    blank = np.flatnonzero(terms.have_blank_nodes(used))
    spelt[blank] = [b"_:" if text[:1] == b"_" else _unlabelled(text) for text in spelt[blank]]
    if len(texts):
        texts[used] = spelt
    end, total = b" ." if isinstance(graph, ox.DefaultGraph) else f" {graph} .".encode(), 0
    for name, subjects, objects in triples.by_predicate():
        first, last = (texts[c] if len(texts) else spelt[used.searchsorted(c)] for c in (subjects, objects))
        total += sum(map(crc32, map(b"".join, zip(first, repeat(f" <{name}> ".encode()), last, repeat(end)))))
    return Total(len(triples), total % 2**64)


def total_of_inferred(triples: Triples, terms: Terms) -> Total:
    if not triples.predicates():
        return Total()
    predicates = np.array([terms.of_name(name) for name in triples.predicates()], np.int32)
    used = triples.used_terms(terms)
    sums = np.zeros(len(terms), np.uint64)
    sums[used] = terms.checksums(used)
    total = 0
    # The mixing is SplitMix64's, so that swapping terms between triples changes the sum. Stores record it.
    for (_, subjects, objects), own in zip(triples.by_predicate(), terms.checksums(predicates), strict=True):
        mixed = (sums[subjects] << np.uint64(32) | sums[objects]) * np.uint64(0x9E3779B97F4A7C15) + own
        total += int(((mixed ^ mixed >> np.uint64(29)) * np.uint64(0xBF58476D1CE4E5B9)).sum())
    return Total(len(triples), total % 2**64)
