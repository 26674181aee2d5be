"""`--replace`: the change after which the graphs that some files go into hold just those files."""

from collections.abc import Sequence

import pyoxigraph as ox

from rdfreason.errors import InputError
from rdfreason.reading.owl.vocabulary import OWL, SWRL
from rdfreason.sources.store.base import Store, is_ours
from rdfreason.sources.store.change import Change, Part
from rdfreason.sources.store.checksums import Total
from rdfreason.sources.store.data.incoming import Incoming
from rdfreason.sources.store.data.ledger import Ledger
from rdfreason.sources.store.data.relabelling import stored_labels
from rdfreason.sources.store.graphs import GraphName
from rdfreason.sources.store.local import LocalStore
from rdfreason.sources.store.records import Load, Prefixes
from rdfreason.sources.tables.table import stacked


def replacement(store: Store, incoming: Incoming, new: Sequence[Part], force: bool, run: str) -> Change:
    """Gives the change, with one part to add and one to remove for each of the files' `new` parts."""
    _refuse_unfit(incoming)
    ledger, holdings = Ledger(store.entries_as_read(Load), store.entries_as_read(Prefixes)), store.holdings
    old = [holdings.whole(part.graph) for part in new]
    if incoming.with_blank_nodes:
        new = _under_stored_labels(new, old, store)
    gained, lost = _differences(new, old), _differences(old, new)
    if not store.keeps_blank_nodes and any(part.split_blank()[0] for part in (*gained, *lost)):
        # Such a server cannot remove just some of its blank nodes, so all are sent anew.
        gained, lost = _with_blank_nodes_of(new, gained), _with_blank_nodes_of(old, lost)
    totals = {}
    for added, removed in zip(gained, lost, strict=True):
        before, loaded = holdings.total(graph := added.graph), ledger.total(graph)
        # With nothing to remove, the files themselves have whatever someone else put there.
        if len(removed) and not force and before != loaded:
            raise InputError(_not_ours(store, graph, before, loaded))
        has_other_files = incoming.with_blank_nodes.get(graph, set()) != ledger.relabelled(graph)
        if len(added) or len(removed) or before != loaded or has_other_files:
            totals[graph] = before.plus(added.total).plus(removed.total, -1)
    standing = ledger.entries(part.graph for part in new if part.graph not in totals)
    entries = ledger.change(run, totals, incoming.prefixes(), incoming.with_blank_nodes)
    return Change(gained, lost, standing=standing) | entries


def _refuse_unfit(incoming: Incoming) -> None:
    for name, graphs in incoming.graphs.items():
        if not graphs:
            raise InputError(f"{name}: has no triples, so --replace refuses it: an export may have failed")
        if any(isinstance(graph, ox.BlankNode) for graph in graphs):
            raise InputError(
                f"{name}: has a graph that a blank node names, which --replace cannot find again"
            )


def _are_all_the_data(parts: Sequence[Part], store: Store) -> bool:
    """Another graph may speak of a stored blank node, and must not come to mean a different one."""
    if not isinstance(store, LocalStore):
        return False  # A run on some of a server's graphs reads nothing of the others.
    ours, named = store.own_graphs(), (graph for (graph,) in store.select("SELECT ?g { GRAPH ?g { } }"))
    data = {*store.occupied([ox.DefaultGraph()]), *(graph for graph in named if not is_ours(graph, ours))}
    return data <= {part.graph for part in parts}


def _under_stored_labels(new: Sequence[Part], old: Sequence[Part], store: Store) -> list[Part]:
    halves = [part.split_blank() for part in new]
    stored = stacked([part.split_blank()[0].rows() for part in old])
    # An ontology file may have the stored nodes of an axiom too, and an edit would mix the two versions.
    has_axioms = any(name.startswith((OWL, SWRL)) for part, _ in halves for name in part.triples.predicates())
    with_edited = not has_axioms and _are_all_the_data(new, store)
    renamed = stored_labels(stored, stacked([blank.rows() for blank, _ in halves]), new[0].terms, with_edited)
    return [rest.with_triples(rest.triples | blank.triples.renumbered(renamed)) for blank, rest in halves]


def _differences(parts: Sequence[Part], others: Sequence[Part]) -> list[Part]:
    return [
        part.with_triples(part.triples - other.triples) for part, other in zip(parts, others, strict=True)
    ]


def _with_blank_nodes_of(wholes: Sequence[Part], parts: Sequence[Part]) -> list[Part]:
    pairs = zip(parts, wholes, strict=True)
    return [part.with_triples(part.triples | whole.split_blank()[0].triples) for part, whole in pairs]


def _not_ours(store: Store, graph: GraphName, found: Total, loaded: Total) -> str:
    name = "the default graph" if isinstance(graph, ox.DefaultGraph) else graph
    cause = (
        f"was changed after rdfreason loaded it ({loaded.triples:,} triples then, {found.triples:,} now)"
        if loaded.triples > 0  # Patches may have removed more than our loads have brought.
        else "holds triples that rdfreason has no record of loading"
    )
    return (
        f"{store.name}: {name} {cause}, so --replace could remove data from elsewhere. "
        "Move any such data to another graph, or add --force to remove all that the files lack"
    )
