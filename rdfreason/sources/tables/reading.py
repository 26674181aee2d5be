"""Files as a table. N-Triples and N-Quads are cut into terms with no Python object for each triple."""

import os
import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, count, islice, repeat
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pyoxigraph as ox

from rdfreason.columns.arrays import Column, joined
from rdfreason.columns.long_literals import parsed
from rdfreason.columns.terms import Terms, token_of
from rdfreason.errors import InputError
from rdfreason.progress import advance
from rdfreason.reading.files.document import DataDocument, Document
from rdfreason.reading.files.folders import Warn
from rdfreason.reading.files.nesting import check_triple_term_depth
from rdfreason.reading.files.ontology_file import OntologyFile
from rdfreason.reading.files.text import Text
from rdfreason.sources.tables.table import DEFAULT_GRAPH, FILE, Rows, Table, rows_of, stacked

if TYPE_CHECKING:
    import rdflib

STANDARD_INPUT = "standard input"

_BATCH = 20_000
_UNDERSCORE = ord("_")
_LONGEST_LINE = 2**22
_PLAIN = re.compile(rb'<[^<>\\]*>|"[^"\\\t]*"|_:[\w.\x80-\xff-]*[\w\x80-\xff-]')
"""A term whose text in N-Triples is its token."""


class _NotPlainLinesError(Exception):
    """The text needs a real parser, which will also say what is wrong with it, if anything is."""


class _Pieces(NamedTuple):
    """Lines cut at their first two spaces: the distinct pieces, and three of their numbers for each line."""

    texts: list[bytes]
    numbers: Column


def read_table(
    data: "Sequence[str | rdflib.Graph]",
    ontologies: Sequence[str],
    warn: Warn = lambda _: None,
    fetch: bool = False,
) -> tuple[Table, list[OntologyFile]]:
    """Gives the quads of files and rdflib graphs, and the name and prefixes of each. `-` is standard input.

    The first file keeps the labels of its blank nodes if it is in lines, so that the output can be appended
    to it. Others get those that every reader gives them, as does a file that is also among the `ontologies`.
    """
    terms, parts, headers = Terms(), list[Rows](), list[OntologyFile]()
    for given in {each if isinstance(each, str) else id(each): each for each in data}.values():
        if isinstance(given, str):
            rows, header = _read_file(given, terms, ontologies, not parts, warn, fetch)
        else:
            from rdfreason.sources.tables.rdflib_graphs import GraphTable  # rdflib is slow to import.

            rows, header = (graph := GraphTable(given, terms)).rows, graph.header
        rows[FILE] = len(parts)
        parts.append(rows)
        headers.append(header)
    return Table(terms, stacked(parts), [header.name for header in headers]), headers


def _read_file(
    given: str, terms: Terms, ontologies: Sequence[str], is_first: bool, warn: Warn, fetch: bool
) -> tuple[Rows, OntologyFile]:
    name, content = _name_and_content(given)
    is_ontology = content is None and any(is_same_file(name, other) for other in ontologies)
    try:
        pieces = _cut(_plain_lines(Text(name, content)))
        if (is_ontology or not is_first) and any(b"_:" in text for text in pieces.texts):
            raise _NotPlainLinesError
        return _numbered(pieces, terms), OntologyFile(name, [], {})
    except (_NotPlainLinesError, SyntaxError, MemoryError):
        document = Document(name, content, warn, fetch)
        if content is not None:
            document.location = document.base = Path(given).absolute().as_uri()
        rows = rows_of_quads(document.quads(), terms)
        return rows, OntologyFile(name, [], document.prefixes)


def rows_of_document(document: DataDocument, terms: Terms, label: str | None = None) -> Rows:
    """Its blank nodes get the labels that every reader gives them, or sooner, any that start with `label`."""
    with suppress(_NotPlainLinesError, SyntaxError, MemoryError):
        if isinstance(document, Document):
            pieces = _cut(_plain_lines(document.text))
            blank = [text for text in pieces.texts if b"_:" in text]
            if not blank or (label and not any(text.startswith(b"<<") for text in blank)):
                return _numbered(pieces, terms, label=label if blank else None)
    return rows_of_quads(document.quads(), terms)


def rows_of_quads(quads: Iterable[ox.Quad], terms: Terms) -> Rows:
    return _numbered(_cut(_lines_of(iter(quads))), terms, is_checked=True)


def rows_of_triples(triples: Sequence[ox.Triple], terms: Terms) -> Rows:
    """Gives a row for each of some triples that a program hands over."""
    numbers = terms.numbers([token_of(term) for triple in triples for term in triple])
    return rows_of(numbers[0::3], numbers[1::3], numbers[2::3])


def _name_and_content(given: str) -> tuple[str, bytes | None]:
    """Gives the input's name, and its content if it is a pipe, which a second try could not read again."""
    try:
        if given == "-":
            return STANDARD_INPUT, sys.stdin.buffer.read()
        path = Path(given)
        return given, path.read_bytes() if path.is_fifo() or path.is_char_device() else None
    except (OSError, AttributeError) as error:  # Python has no sys.stdin if it was closed
        raise InputError(f"{STANDARD_INPUT if given == '-' else given}: cannot be read ({error})") from None


def is_same_file(name: str, other: str) -> bool:
    return name == other or (os.path.exists(name) and os.path.exists(other) and os.path.samefile(name, other))


def _plain_lines(text: Text) -> Iterator[list[bytes]]:
    """Gives the lines in batches, without their closing dots, and without comments and empty lines."""
    rest, is_depth_checked = b"", False
    for chunk in chain(text.chunks(), ["\n"]):
        whole, newline, rest = (rest + chunk.encode()).rpartition(b"\n")
        whole += newline
        if len(rest) > _LONGEST_LINE:
            raise _NotPlainLinesError
        if not is_depth_checked and b"<<(" in whole:
            check_triple_term_depth(text)
            is_depth_checked = True
        lines = whole.split(b" .\n")
        if len(lines) != whole.count(b"\n") + 1:
            lines = [line for line in whole.split(b"\n") if line and not line.startswith(b"#")]
            if not all(line.endswith(b" .") for line in lines):
                raise _NotPlainLinesError
            yield [line[:-2] for line in lines]
        else:
            yield lines[:-1]


def _lines_of(quads: Iterator[ox.Quad]) -> Iterator[list[bytes]]:
    while lines := list(map(str.encode, map(str, islice(quads, _BATCH)))):
        yield lines


def _cut(batches: Iterable[list[bytes]]) -> _Pieces:
    numbers: dict[bytes, int] = defaultdict(count().__next__)
    columns = []
    for lines in batches:
        pieces = chain.from_iterable(map(bytes.split, lines, repeat(b" "), repeat(2)))
        columns.append(np.fromiter(map(numbers.__getitem__, pieces), np.int32))
        if len(columns[-1]) != 3 * len(lines):
            raise _NotPlainLinesError
        advance(len(lines), "triples")
    return _Pieces(list(numbers), joined(columns))


def _numbered(pieces: _Pieces, terms: Terms, is_checked: bool = False, label: str | None = None) -> Rows:
    """Gives the quads of one file.

    Oxigraph parses each distinct piece once, as the end of a line, so a term is checked as in any file.
    """
    tokens, (subjects, predicates, objects) = list(pieces.texts), pieces.numbers.reshape(-1, 3).T
    is_plain = np.fromiter(map(bool, map(_PLAIN.fullmatch, tokens)), bool, len(tokens))
    if not is_checked:
        starts = np.array(tokens, "S1")
        is_node, is_iri = is_plain & (starts != b'"'), is_plain & (starts == b"<")
        if not (is_node[subjects].all() and is_iri[predicates].all()):
            raise _NotPlainLinesError
        for _ in _parsed([token for token in tokens if token[:1] != b'"']):
            pass
    others, graphs = np.flatnonzero(~is_plain).tolist(), {}
    for place, quad in zip(others, _parsed([tokens[place] for place in others]), strict=True):
        tokens[place] = token_of(quad.object)
        if not isinstance(quad.graph_name, ox.DefaultGraph):
            graphs[place] = token_of(quad.graph_name)
    if label:
        labels: dict[bytes, bytes] = defaultdict(
            map((b"_:%sn%%d" % label.encode()).__mod__, count()).__next__
        )
        tokens = [labels[token] if token[0] == _UNDERSCORE else token for token in tokens]
    number, graph_number = terms.numbers(tokens), np.full(len(tokens), DEFAULT_GRAPH, np.int32)
    graph_number[list(graphs)] = terms.numbers(list(graphs.values()))
    return rows_of(number[subjects], number[predicates], number[objects], graph_number[objects])


def _parsed(ends: list[bytes]) -> Iterator[ox.Quad]:
    text = b"_:s <p:> %s .\n" % b" .\n_:s <p:> ".join(ends) if ends else b""
    return parsed(text, ox.RdfFormat.N_QUADS, lenient=False)
