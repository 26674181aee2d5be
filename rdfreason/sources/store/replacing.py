"""`--replace`: the change after which the graphs that some files go into hold just those files."""

import operator
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain

import pyoxigraph as ox

from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Triples
from rdfreason.errors import InputError
from rdfreason.sources.store.base import Store
from rdfreason.sources.store.blank_nodes import have_one_shape
from rdfreason.sources.store.change import Change, Part, batches
from rdfreason.sources.store.checksums import Tally, Total
from rdfreason.sources.store.loading import Incoming, Ledger
from rdfreason.sources.store.records import DataGraph, Load, Prefixes
from rdfreason.sources.store.source import Graphs, StoreSource

_LARGE_GRAPH = 50_000
_Reader = Callable[[StoreSource], Triples]


def refuse_lone_force(replaces: bool, force: bool) -> None:
    if force and not replaces:
        raise InputError("--force means something only together with --replace")


def graphs_to_replace(incoming: Incoming) -> list[DataGraph]:
    found: set[DataGraph] = set()
    for name, graphs in incoming.graphs.items():
        if not graphs:
            raise InputError(f"{name}: has no triples, so --replace refuses it: an export may have failed")
        for graph in graphs:
            if isinstance(graph, ox.BlankNode):
                raise InputError(
                    f"{name}: has a graph that a blank node names, which --replace cannot find again"
                )
            found.add(graph)
    return sorted(found, key=str)


def replacement(store: Store, incoming: Incoming, files: ox.Store, force: bool, run: str) -> Change:
    """Gives the change, with one part to add and one to remove for each graph. `files` holds their quads."""
    ledger = Ledger(store.entries_as_read(Load), store.entries_as_read(Prefixes))
    graphs = graphs_to_replace(incoming)
    # To read name by name is quicker, unless the graphs are many and small.
    read = StoreSource.read_one_graph if incoming.count > _LARGE_GRAPH * len(graphs) else StoreSource.read_all
    differences = [_Difference(store, files, graph, read) for graph in graphs]
    if not store.keeps_blank_nodes:
        _match_blank_nodes(differences)
    totals = {}
    for each in differences:
        loaded = ledger.total(each.graph)
        # With nothing to remove, the files themselves have whatever someone else put there.
        if len(each.lost) and not force and each.before != loaded:
            raise InputError(_not_ours(store, each.graph, each.before, loaded))
        if len(each.gained) or len(each.lost) or each.before != loaded:
            totals[each.graph] = each.before.plus(_total(each.gained)).plus(_total(each.lost), -1)
    gained, lost = [_compact(d.gained) for d in differences], [_compact(d.lost) for d in differences]
    standing = ledger.entries(graph for graph in graphs if graph not in totals)
    return Change(gained, lost, standing=standing) | ledger.change(run, totals, incoming.prefixes())


class _Difference:
    """One graph, as the store has it and as the files have it."""

    def __init__(self, store: Store, files: ox.Store, graph: DataGraph, read: _Reader) -> None:
        self.graph, terms = graph, Terms()
        old, new = (
            read(StoreSource(Graphs(each, [graph]), terms=terms)) for each in (store.readable(), files)
        )
        self.old, self.new = Part(graph, terms, old), Part(graph, terms, new)
        self.gained, self.lost = Part(graph, terms, new - old), Part(graph, terms, old - new)
        self.before = _total(self.old)


def _match_blank_nodes(differences: Sequence[_Difference]) -> None:
    """Changes the differences so that the triples with blank nodes all stay, or are all sent anew.

    A server that cannot name its blank nodes cannot remove just some of them.
    """
    old, new = [d.old.split_blank()[0] for d in differences], [d.new.split_blank()[0] for d in differences]
    stay = have_one_shape(*(chain.from_iterable(part.quads() for part in side) for side in (old, new)))
    combined = operator.sub if stay else operator.or_
    for each, old_blank, new_blank in zip(differences, old, new, strict=True):
        each.gained = replace(each.gained, triples=combined(each.gained.triples, new_blank.triples))
        each.lost = replace(each.lost, triples=combined(each.lost.triples, old_blank.triples))


def _total(part: Part) -> Total:
    tally = Tally()
    for batch in batches(part.quads()):
        tally.add(batch, are_stored=True)
    return tally.total()


def _compact(part: Part) -> Part:
    """Gives the part with just its own terms, which frees those of the whole graph for the reasoning."""
    own, new = part.terms.in_text_order(part.triples.used_terms(part.terms))
    return Part(part.graph, own, part.triples.renumbered(new))


def _not_ours(store: Store, graph: DataGraph, found: Total, loaded: Total) -> str:
    name = "the default graph" if isinstance(graph, ox.DefaultGraph) else graph
    cause = (
        f"was changed after rdfreason loaded it ({loaded.triples:,} triples then, {found.triples:,} now)"
        if loaded.triples
        else "holds triples that rdfreason has no record of loading"
    )
    return (
        f"{store.name}: {name} {cause}, so --replace could remove data from elsewhere. "
        "Move that to another graph, or add --force to remove all that the files lack"
    )
