"""Writes to a server about the blank nodes that it has.

SPARQL gives a new node for each label in an update. But Oxigraph's `BNODE("label")` is the stored node of
that label. So a blank node travels as a skolem IRI that holds its label, and the update turns it back.
"""

import re
import uuid
from collections.abc import Iterable, Iterator

import pyoxigraph as ox

from rdfreason.sources.store.names import NAMESPACE

PROBE = 'SELECT DISTINCT ?node { VALUES ?row { 1 2 } BIND(BNODE("probe") AS ?node) }'
PROBE_ANSWER = [(ox.BlankNode("probe"),)]
"""A server that keeps to the letter of SPARQL gives a new node for each row."""

RESTORED = "?subject ?p ?object0"
"""The triple `?s ?p ?o` after `restoring`."""

_SKOLEM = f"{NAMESPACE}blank:{uuid.uuid4().hex}:"
_BLANK_NODE = re.compile(rb"(?<!\S)_:(\S+)")


def skolemized(triple: bytes) -> bytes:
    """Gives the text of one triple with IRIs for its blank nodes, none of which comes after a literal."""
    start, quote, rest = triple.partition(b'"')
    return _BLANK_NODE.sub(rb"<%s\1>" % _SKOLEM.encode(), start) + quote + rest


def nesting(triple: bytes) -> int:
    """Gives the depth of the triple terms in the text of one triple."""
    return triple.partition(b'"')[0].count(b"<<(")


def unnesting(depth: int) -> str:
    """Gives the clauses that bind ?o0 to ?o, ?o1 to the object of that triple term, and so on."""
    return " ".join(["BIND(?o AS ?o0)", *(f"BIND(OBJECT(?o{n}) AS ?o{n + 1})" for n in range(depth))])


def restoring(depth: int) -> str:
    """Gives the clauses that bind `RESTORED`, for triple terms that nest no deeper than this."""
    clauses = [unnesting(depth), f"BIND({_node('?s')} AS ?subject)"]
    clauses.append(f"BIND({_node(f'?o{depth}')} AS ?object{depth})")
    for n in reversed(range(depth)):
        term = f"TRIPLE({_node(f'SUBJECT(?o{n})')}, PREDICATE(?o{n}), ?object{n + 1})"
        clauses.append(f"BIND(IF(isTRIPLE(?o{n}), {term}, {_node(f'?o{n}')}) AS ?object{n})")
    return " ".join(clauses)


def rows_of(quads: Iterable[tuple[int, ox.Quad]]) -> str:
    """Gives a pattern that binds `RESTORED` and ?graph to each of the quads, and ?row to its number."""
    rows, depth = [], 0
    for number, quad in quads:
        triple = str(quad.triple).encode()
        graph = "UNDEF" if isinstance(quad.graph_name, ox.DefaultGraph) else str(quad.graph_name)
        rows.append(b"(%d %s %s)" % (number, skolemized(triple), skolemized(graph.encode())))
        depth = max(depth, nesting(triple))
    values = f"VALUES (?row ?s ?p ?o ?g) {{ {b' '.join(rows).decode()} }}"
    return f"{values} {restoring(depth)} BIND({_node('?g')} AS ?graph)"


def operations(verb: str, quads: Iterable[ox.Quad]) -> Iterator[str]:
    """Gives what INSERT DATA or DELETE DATA would be, if those kept the labels of blank nodes."""
    sides: dict[str, list[ox.Quad]] = {}
    for quad in quads:
        is_default = isinstance(quad.graph_name, ox.DefaultGraph)
        sides.setdefault(RESTORED if is_default else f"GRAPH ?graph {{ {RESTORED} }}", []).append(quad)
    for template, side in sides.items():
        yield f"{verb} {{ {template} }} WHERE {{ {rows_of(enumerate(side))} }}"


def _node(term: str) -> str:
    is_skolem = f'isIRI({term}) && STRSTARTS(STR({term}), "{_SKOLEM}")'
    return f"IF({is_skolem}, BNODE(SUBSTR(STR({term}), {len(_SKOLEM) + 1})), {term})"
