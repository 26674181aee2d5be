"""Triples in any RDF syntax."""

import re
from collections.abc import Iterator, Mapping
from typing import IO

import numpy as np
import pyoxigraph as ox

from rdfreason.columns.arrays import Column, distinct, factorize, joined
from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Triples
from rdfreason.errors import InputError
from rdfreason.progress import advance, expect
from rdfreason.reading.files.streams import as_stream
from rdfreason.reading.owl.vocabulary import TYPE
from rdfreason.sources.tables.table import DEFAULT_GRAPH, Table

_ROWS = 20_000
_NOT_IN_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]|\xef\xbf[\xbe\xbf]")


def table_of(triples: Triples, terms: Terms) -> Table:
    table, parts = Table(terms), list(triples.by_predicate())
    subjects, objects = joined(part[1] for part in parts), joined(part[2] for part in parts)
    predicates = joined(np.full(len(column), terms.of_name(name), np.int32) for name, column, _ in parts)
    table.append("", subjects, predicates, objects, np.full(len(subjects), DEFAULT_GRAPH, np.int32))
    return table


def add_asserted(table: Table, asserted: Table, keeps_graphs: bool) -> None:
    """Adds each asserted quad once. Unless it `keeps_graphs`, all go to the default graph."""
    graphs = asserted.graphs if keeps_graphs else np.full_like(asserted.graphs, DEFAULT_GRAPH)
    columns = asserted.subjects, asserted.predicates, asserted.objects, graphs
    rows, number = factorize(*columns)[1], table.terms.numbers(asserted.terms.tokens)
    table.append("", *(number[column[rows]] for column in columns))


def write_table(table: Table, output: IO[bytes], syntax: ox.RdfFormat, prefixes: Mapping[str, str]) -> None:
    """Writes what is said of one subject together, and declares those of the prefixes that are in use."""
    used = distinct(joined([table.subjects, table.predicates, table.objects, table.graphs]))
    used = used[used != DEFAULT_GRAPH]
    texts = _in_ntriples(table.terms, used)
    if syntax in (ox.RdfFormat.N_TRIPLES, ox.RdfFormat.N_QUADS):
        for chunk in _lines(table, used, texts):
            output.write(chunk)
        return
    everything = b"\n".join(texts)
    if syntax == ox.RdfFormat.RDF_XML:
        _refuse_unfit_for_xml(table, everything)
    everything = everything.replace(f"<{TYPE}>".encode(), b"")  # Turtle writes it as `a`
    wanted = {name: space for name, space in prefixes.items() if b"<" + space.encode() in everything}
    quads = ox.parse(as_stream(_lines(table, used, texts)), ox.RdfFormat.N_QUADS, lenient=True)
    try:
        ox.serialize(quads, output, syntax, prefixes=wanted)
    except OSError as error:
        if error.errno:
            raise
        raise InputError(f"the result cannot be written as {syntax.name} ({error}); use Turtle") from None


def _in_ntriples(terms: Terms, numbers: Column) -> list[bytes]:
    texts = terms.written(numbers.tolist())
    for place in np.flatnonzero(~np.isin(np.array(texts, "S1"), [b"<", b"_", b'"'])).tolist():
        literal = terms.literal(int(numbers[place]))
        assert literal is not None
        texts[place] = f'"{literal.lexical}"^^<{literal.datatype}>'.encode()
    return texts


def _lines(table: Table, used: Column, texts: list[bytes]) -> Iterator[bytes]:
    """Gives N-Quads in chunks. The order depends on the terms alone, so two results can be compared."""
    words, rank = np.empty(len(table.terms), object), np.zeros(len(table.terms), np.int64)
    words[used] = [text + b" " for text in texts]
    rank[used[sorted(range(len(texts)), key=texts.__getitem__)]] = np.arange(1, len(texts) + 1)
    endings = np.empty(len(table.terms), object)
    for graph in distinct(table.graphs).tolist():
        endings[graph] = b".\n" if graph == DEFAULT_GRAPH else words[graph] + b".\n"
    within = rank[table.predicates] << 32 | rank[table.objects]
    order = np.lexsort([within, rank[table.graphs] << 32 | rank[table.subjects]])
    expect(len(order))
    for start in range(0, len(order), _ROWS):
        rows = order[start : start + _ROWS]
        parts = [words[column[rows]] for column in (table.subjects, table.predicates, table.objects)]
        yield b"".join(np.column_stack([*parts, endings[table.graphs[rows]]]).ravel().tolist())
        advance(len(rows), "triples")


def _refuse_unfit_for_xml(table: Table, everything: bytes) -> None:
    """Refuses a predicate or a literal that Oxigraph would write and no XML parser could read."""
    for name in map(table.terms.name, distinct(table.predicates).tolist()):
        if not re.search(r"[^\W\d][\w.-]*$", name):
            raise InputError(f"RDF/XML cannot have the predicate <{name}>, which ends in no name; use Turtle")
    if _NOT_IN_XML.search(everything):
        raise InputError("a literal has a control character, which RDF/XML cannot hold; use Turtle")
