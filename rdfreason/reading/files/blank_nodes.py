"""Names each blank node by a hash of all the content of its file, and by the place where it first occurs.

Only the same content gets the same blank nodes, and it always does. So loading a file again changes nothing,
and a file that is both ontology and data has each axiom once. Both functions here give the same names.
"""

import hashlib
import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain, groupby, islice, repeat
from typing import Any

import pyoxigraph as ox

from rdfreason.model.concepts import Literal
from rdfreason.model.nodes import Node, Triple, node_of
from rdfreason.reading.syntaxes.terms import RDF, XSD

STABLE_LABEL = re.compile(r"_:b[0-9a-f]{24}n[0-9]+")
"""Finds a blank node that this module has named, in the text of a quad."""

_BATCH = 20_000
_LONG = 1_000_000
_STRING, _TAGGED = XSD + "string", RDF + "langString"


def with_stable_blank_nodes(quads: Iterable[ox.Quad]) -> Iterator[ox.Quad]:
    """Gives the quads, with those that have a blank node last."""
    known, content = _Pieces(), hashlib.blake2b(digest_size=12)
    held: list[ox.Quad | tuple[str, ...]] = []
    for quad in quads:
        text = str(quad)
        if "_:" not in text:
            yield quad
        elif not _is_simple(pieces := text.split(" ", 2)):
            held.append(quad := _renamed(quad, known.number))
            text = str(quad)
        else:  # Parsing a line again is much quicker than building a quad.
            held.append(numbered := tuple(map(known.__getitem__, pieces)))
            text = " ".join(numbered)
        content.update(text.encode())
    start = "b" + content.hexdigest()
    for kind, run in groupby(held, type):
        if kind is ox.Quad:
            yield from (_renamed(quad, start.__add__) for quad in run)
            continue
        while batch := list(islice(run, _BATCH)):
            lines = (" ".join([f"_:{start}{p[2:]}" if p[0] == "_" else p for p in line]) for line in batch)
            yield from ox.parse(" .\n".join([*lines, ""]), ox.RdfFormat.N_QUADS, lenient=True)


def relabelled(quad: ox.Quad, labels: Mapping[str, str]) -> ox.Quad:
    return _renamed(quad, lambda label: labels.get(label, label)) if "_:" in str(quad) else quad


def _is_simple(pieces: list[str]) -> bool:
    """Says whether each blank node of a line is a whole piece, and the line is short enough to parse."""
    rest = pieces[2]
    return len(rest) < _LONG and not ("_:" in rest and " " in rest)


def stable_triples(quads: Iterable[ox.Quad]) -> list[Triple]:
    """Gives the triples of the quads. It works on their text, once for each distinct term."""
    known, content = _Pieces(), hashlib.blake2b(digest_size=12)
    pieces: list[str] = []
    rest = iter(quads)
    while text := ox.serialize(islice(rest, _BATCH), format=ox.RdfFormat.N_QUADS):
        lines = text.decode().split(" .\n")[:-1]
        # Each line is cut into its subject, its predicate and the rest, with no Python loop over the lines.
        batch = tuple(
            map(known.__getitem__, chain.from_iterable(map(str.split, lines, repeat(" "), repeat(2))))
        )
        content.update(("%s %s %s" * len(lines) % batch).encode())
        pieces += batch
    start = "b" + content.hexdigest()
    nodes = {piece: _node(piece, start) for piece in known.values()}
    terms: Iterator[Any] = map(nodes.__getitem__, pieces)
    return list(zip(terms, terms, terms, strict=True))  # One iterator gives three terms at a time.


class _Pieces(dict[str, str]):
    """Maps a subject, a predicate or the rest of a line to one copy of it, with its blank nodes numbered."""

    def __init__(self) -> None:
        self._numbers: dict[str, str] = {}

    def __missing__(self, piece: str) -> str:
        if "_:" not in piece:
            numbered = piece
        elif piece.startswith("_:") and " " not in piece:
            numbered = "_:" + self.number(piece[2:])
        else:
            numbered = str(_renamed(_ending_in(piece), self.number)).split(" ", 2)[2]
        self[piece] = numbered
        return numbered

    def number(self, label: str) -> str:
        return self._numbers.setdefault(label, f"n{len(self._numbers)}")


def _node(piece: str, start: str) -> Node:
    """Gives the first term of a piece. What may follow it is the name of a graph."""
    if piece[0] == '"':
        quoted, _, suffix = piece.rpartition('"')
        suffix = suffix.partition(" ")[0]
        # JSON has all the escapes of N-Triples but one.
        if "\\U" not in quoted and "--" not in suffix:
            lexical = json.loads(quoted + '"', strict=False) if "\\" in quoted else quoted[1:]
            if suffix.startswith("@"):
                return Literal(lexical, _TAGGED, suffix[1:])
            return Literal(lexical, suffix[3:-1] or _STRING)
    elif not piece.startswith("<<"):
        term = piece.partition(" ")[0]
        return term[1:-1] if term[0] == "<" else f"_:{start}{term[2:]}"
    return node_of(_renamed(_ending_in(piece).object, start.__add__))


def _ending_in(piece: str) -> ox.Quad:
    return next(ox.parse(f"<s:> <p:> {piece} .", ox.RdfFormat.N_QUADS, lenient=True))


def _renamed(term: Any, label: Callable[[str], str]) -> Any:
    if isinstance(term, ox.BlankNode):
        return ox.BlankNode(label(term.value))
    if isinstance(term, ox.Quad | ox.Triple):
        return type(term)(*(_renamed(part, label) for part in term))
    return term
