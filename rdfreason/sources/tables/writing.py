"""Triples in any RDF syntax."""

import re
from collections.abc import Iterator, Mapping
from typing import IO

import numpy as np
import pyoxigraph as ox

from rdfreason.columns.arrays import Column, distinct, factorize
from rdfreason.columns.long_literals import parsed
from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Triples
from rdfreason.errors import InputError
from rdfreason.progress import advance, expect
from rdfreason.reading.files.streams import as_stream
from rdfreason.reading.owl.vocabulary import OWL, TYPE
from rdfreason.sources.tables.table import (
    DEFAULT_GRAPH,
    FILE,
    GRAPH,
    OBJECT,
    PREDICATE,
    SUBJECT,
    Rows,
    rows_of,
)

_ROWS = 20_000
_NOT_IN_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]|\xef\xbf[\xbe\xbf]")


def distinct_quads(asserted: Rows, keeps_graphs: bool) -> Rows:
    """Gives each quad once. Unless it `keeps_graphs`, all go to the default graph."""
    rows = asserted if keeps_graphs else rows_of(asserted[SUBJECT], asserted[PREDICATE], asserted[OBJECT])
    return rows.take(factorize(*rows[:FILE])[1], axis=1)


def write_rows(
    rows: Rows, terms: Terms, output: IO[bytes], syntax: ox.RdfFormat, prefixes: Mapping[str, str]
) -> None:
    """Writes what is said of one subject together, and declares those of the prefixes that are in use."""
    used = distinct(rows[:FILE].ravel())
    used = used[used != DEFAULT_GRAPH]
    texts = _in_ntriples(terms, used)
    if syntax in (ox.RdfFormat.N_TRIPLES, ox.RdfFormat.N_QUADS):
        for chunk in _lines(rows, terms, used, texts):
            output.write(chunk)
        return
    everything = b"\n".join(texts)
    if syntax == ox.RdfFormat.RDF_XML:
        _refuse_unfit_for_xml(rows, terms, everything)
    everything = everything.replace(f"<{TYPE}>".encode(), b"")  # Turtle writes it as `a`
    wanted = {name: space for name, space in prefixes.items() if b"<" + space.encode() in everything}
    quads = ox.parse(as_stream(_lines(rows, terms, used, texts)), ox.RdfFormat.N_QUADS, lenient=True)
    try:
        ox.serialize(quads, output, syntax, prefixes=wanted)
    except OSError as error:
        if error.errno:
            raise
        raise InputError(f"the result cannot be written as {syntax.name} ({error}); use Turtle") from None


def rdf_triples(triples: Triples, terms: Terms) -> list[ox.Triple]:
    """Gives them as pyoxigraph's, in the order of their text."""
    lines: list[bytes] = []
    for name, subjects, objects in triples.by_predicate():
        (predicate,) = terms.written([terms.of_name(name)])
        ends = zip(terms.written(subjects.tolist()), terms.written(objects.tolist()), strict=True)
        lines += (b"%s %s %s .\n" % (subject, predicate, target) for subject, target in ends)
    return [quad.triple for quad in parsed(b"".join(sorted(lines)), ox.RdfFormat.TURTLE)] if lines else []


def _in_ntriples(terms: Terms, numbers: Column) -> list[bytes]:
    texts = terms.written(numbers.tolist())
    for place in np.flatnonzero(~np.isin(np.array(texts, "S1"), [b"<", b"_", b'"'])).tolist():
        literal = terms.literal(int(numbers[place]))
        assert literal is not None
        texts[place] = f'"{literal.lexical}"^^<{literal.datatype}>'.encode()
    return texts


def _lines(rows: Rows, terms: Terms, used: Column, texts: list[bytes]) -> Iterator[bytes]:
    """Gives N-Quads in chunks. The order depends on the terms alone, so two results can be compared.

    Only the headers of ontologies go first, each with its type first. The OWL API takes what comes before
    that triple for facts, and not for annotations of the ontology.
    """
    opens = (rows[PREDICATE] == terms.of_name(TYPE)) & (rows[OBJECT] == terms.of_name(OWL + "Ontology"))
    headers = distinct(rows[SUBJECT][opens])
    words, rank = np.empty(len(terms), object), np.zeros(len(terms), np.int64)
    words[used] = [text + b" " for text in texts]
    rank[used[sorted(range(len(texts)), key=texts.__getitem__)]] = np.arange(1, len(texts) + 1)
    endings = np.empty(len(terms), object)
    for graph in distinct(rows[GRAPH]).tolist():
        endings[graph] = b".\n" if graph == DEFAULT_GRAPH else words[graph] + b".\n"
    within = np.where(opens, 0, rank[rows[PREDICATE]] << 32 | rank[rows[OBJECT]])
    place = rank + len(headers)
    place[headers] = np.arange(len(headers))
    order = np.lexsort([within, rank[rows[GRAPH]] << 32 | place[rows[SUBJECT]]])
    expect(len(order))
    for start in range(0, len(order), _ROWS):
        batch = order[start : start + _ROWS]
        parts = [words[column[batch]] for column in rows[:GRAPH]]
        yield b"".join(np.column_stack([*parts, endings[rows[GRAPH][batch]]]).ravel().tolist())
        advance(len(batch), "triples")


def _refuse_unfit_for_xml(rows: Rows, terms: Terms, everything: bytes) -> None:
    """Refuses a predicate or a literal that Oxigraph would write and no XML parser could read."""
    for name in map(terms.name, distinct(rows[PREDICATE]).tolist()):
        if not re.search(r"[^\W\d][\w.-]*$", name):
            raise InputError(f"RDF/XML cannot have the predicate <{name}>, which ends in no name; use Turtle")
    if _NOT_IN_XML.search(everything):
        raise InputError("a literal has a control character, which RDF/XML cannot hold; use Turtle")
