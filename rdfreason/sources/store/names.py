"""The names of rdfreason's own graphs."""

import pyoxigraph as ox

from rdfreason.errors import InputError

NAMESPACE = "urn:rdfreason:"
INFERRED = NAMESPACE + "inferred"
META = NAMESPACE + "meta"
STAGING = NAMESPACE + "staging:"
"""The start of the names of the graphs in which a large change waits on a server."""
SET_ASIDE = ":set-aside"
"""The end of the name of the graph that describes what a run has set aside."""
RELATIONS = ":relations"
"""The end of the name of the graph that has `A r B` for `A SubClassOf r some B`."""
CLAIM = ":claim"
"""The end of the name of a staging graph by which a run keeps others from switching."""
IS_STAGING = f'FILTER(STRSTARTS(STR(?g), "{STAGING}"))'


def graph_named(iri: str) -> ox.NamedNode:
    try:
        return ox.NamedNode(iri[1:-1] if iri.startswith("<") and iri.endswith(">") else iri)
    except ValueError as error:
        raise InputError(f"{iri!r} is not an IRI that can name a graph ({error})") from None


def graph_meant(name: str) -> ox.NamedNode | ox.DefaultGraph:
    """Gives the graph of an option such as `--from`."""
    return ox.DefaultGraph() if name == "default" else graph_named(name)


def name_for_users(graph: ox.NamedNode | ox.BlankNode | ox.DefaultGraph) -> str:
    """Gives the name that `graph_meant` takes."""
    if isinstance(graph, ox.DefaultGraph):
        return "default"
    return graph.value if isinstance(graph, ox.NamedNode) else str(graph)


def is_internal(graph: str) -> bool:
    return graph == META or graph.startswith(STAGING)
