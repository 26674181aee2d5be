"""The names of rdfreason's own graphs."""

import pyoxigraph as ox

from rdfreason.errors import InputError

NAMESPACE = "urn:rdfreason:"
INFERRED = NAMESPACE + "inferred"
META = NAMESPACE + "meta"
STAGING = NAMESPACE + "staging:"
"""The start of the names of the graphs in which a large change waits on a server."""
CLAIM = ":claim"
"""The end of the name of a staging graph by which a run keeps others from switching."""
IS_STAGING = f'FILTER(STRSTARTS(STR(?g), "{STAGING}"))'


def graph_named(iri: str) -> ox.NamedNode:
    try:
        return ox.NamedNode(iri[1:-1] if iri.startswith("<") and iri.endswith(">") else iri)
    except ValueError as error:
        raise InputError(f"{iri!r} is not an IRI that can name a graph ({error})") from None


def is_internal(graph: str) -> bool:
    return graph == META or graph.startswith(STAGING)
