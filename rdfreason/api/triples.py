"""The triples that a program hands over, in the terms of pyoxigraph or of rdflib."""

from collections.abc import Iterable
from typing import Any

import pyoxigraph as ox

from rdfreason.api.arguments import refuse
from rdfreason.columns.long_literals import parsed
from rdfreason.columns.stored_form import as_stored
from rdfreason.report import CitedTriple

_TERMS = ox.NamedNode, ox.BlankNode, ox.Literal, ox.Triple


def triples_given(given: Any, as_a_store_spells: bool) -> list[ox.Triple]:
    """Takes triples, quads and tuples of terms, or a graph or a store of them. Graph names play no part."""
    if given is None:
        return []
    if isinstance(given, str | bytes | ox.Triple | ox.Quad | CitedTriple) or not isinstance(given, Iterable):
        refuse(f"add and remove take a list of triples, and not one {type(given).__name__}")
    triples = [each if type(each) is ox.Triple else _triple(each) for each in given]
    return [quad.triple for quad in as_stored(ox.Quad(*t) for t in triples)] if as_a_store_spells else triples


def _triple(given: Any) -> ox.Triple:
    if isinstance(given, ox.Quad):
        return given.triple
    if isinstance(given, CitedTriple):
        text = f"{given.subject} {given.predicate} {given.object} ."
        return next(parsed(text.encode(), ox.RdfFormat.TURTLE)).triple
    if not isinstance(given, tuple | list) or len(given) not in (3, 4):
        refuse(f"add and remove take a list of triples, and {given!r:.200} is no triple")
    terms: list[Any] = [term if isinstance(term, _TERMS) else _of_rdflib(term) for term in given[:3]]
    try:
        return ox.Triple(*terms)
    except TypeError:
        refuse(f"{' '.join(map(str, terms)):.200} is not an RDF triple")


def _of_rdflib(term: Any) -> Any:
    if not hasattr(term, "n3"):
        refuse(f"a triple's terms must be pyoxigraph's or rdflib's, and {term!r:.200} is neither")
    from rdfreason.reading.files.rdflib_input import term_of  # rdflib is slow to import.

    return term_of(term)
