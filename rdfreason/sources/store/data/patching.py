"""`--patch`: the change that some RDF Patches make to a store, and their chain of ids."""

from collections.abc import Callable, Sequence

import numpy as np
import pyoxigraph as ox

from rdfreason.columns.arrays import ranks_among_equals
from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Triples
from rdfreason.errors import InputError
from rdfreason.sources.store.base import Store, is_ours
from rdfreason.sources.store.change import Change, Part, number_of_graph, parts_of
from rdfreason.sources.store.data.incoming import as_stored_rows, recordable
from rdfreason.sources.store.data.ledger import Ledger
from rdfreason.sources.store.data.patch_reading import Patch
from rdfreason.sources.store.graphs import GraphName
from rdfreason.sources.store.records import DataGraph, LastPatch, Load, Prefixes, entry_iri, next_number
from rdfreason.sources.tables.reading import rows_of_quads
from rdfreason.sources.tables.table import DEFAULT_GRAPH, FILE, GRAPH, Rows, stacked
from rdfreason.wording import counted


def graphs_in(patch: Patch, target: DataGraph, ours: set[str]) -> set[GraphName]:
    """Gives the graphs of data that it has rows for."""
    graphs = {target if g == ox.DefaultGraph() else g for g in {quad.graph_name for quad in patch.quads}}
    graphs -= {g for g in graphs if isinstance(g, ox.NamedNode) and g.value in patch.own_graphs}
    for graph in graphs:
        if is_ours(graph, ours):
            raise InputError(f"{patch.name}: has rows for {graph}, which is written by rdfreason")
        if isinstance(graph, ox.BlankNode):
            raise InputError(f"{patch.name}: has a graph that a blank node names; give that graph an IRI")
    return graphs


def patched(
    store: Store,
    patches: Sequence[Patch],
    target: DataGraph,
    force: bool,
    run: str,
    warn: Callable[[str], None],
) -> Change:
    """Gives the change, with one part to add and one to remove for each graph. It has no idle triple."""
    due, chain = _due(patches, store.entries_as_read(LastPatch), force, run, warn)
    holdings, terms = store.holdings, store.holdings.terms
    rows = stacked([_rows(patch, target, terms) for patch in due])[:, ::-1]
    rows = (
        rows[:, ranks_among_equals(*rows[:FILE]) == 0] if rows.size else rows
    )  # The last row of a quad wins.
    added, removed = ({p.graph: p for p in parts_of(rows[:, rows[FILE] == side], terms)} for side in (1, 0))
    ledger, totals = Ledger(store.entries_as_read(Load), store.entries_as_read(Prefixes)), {}
    gained, lost = list[Part](), list[Part]()
    for graph in sorted(added.keys() | removed.keys(), key=str):
        more, fewer = (side.get(graph, Part(graph, terms, Triples())) for side in (added, removed))
        gained.append(more := more.with_triples(more.triples - holdings.stored_among(more).triples))
        lost.append(fewer := holdings.stored_among(fewer))
        if len(more) or len(fewer):
            totals[graph] = ledger.total(graph).plus(more.total).plus(fewer.total, -1)
    if any(len(removed[p.graph].split_blank()[0].triples - p.triples) for p in lost if p.graph in removed):
        _warn_of_unknown_nodes(due, store, warn)
    if not store.keeps_blank_nodes and any(part.split_blank()[0] for part in (*gained, *lost)):
        raise InputError(
            f"{store.name}: this server cannot name its blank nodes, so no patch can change them"
        )
    prefixes = recordable({name: iri for patch in due for name, iri in patch.prefixes.items()})
    standing = ledger.entries(part.graph for part in gained if part.graph not in totals)
    return Change(gained, lost, standing=standing) | ledger.change(run, totals, prefixes) | chain


def _due(
    patches: Sequence[Patch], earlier: Sequence[LastPatch], force: bool, run: str, warn: Callable[[str], None]
) -> tuple[Sequence[Patch], Change]:
    """Gives those that come after the last one that the store has taken, and the entry that follows them."""
    last = first = earlier[-1] if earlier else None
    ids = [patch.id for patch in patches]
    start = ids.index(last.id) + 1 if last and last.id in ids else 0
    due = []
    for place, patch in enumerate(patches):
        if patch.id is not None and last and (place < start or patch.id == last.id):
            warn(f"{patch.name}: was skipped, since the store has taken the patch <{patch.id}> already")
            continue
        due.append(patch)
        if patch.is_empty_file:
            warn(f"{patch.name}: is empty, so it changes nothing")
        if patch.id is None:
            continue
        if last and not force and patch.previous != last.id and (patch.previous or last.is_chained):
            claim = f"follows <{patch.previous}>" if patch.previous else "names no patch before it"
            raise InputError(
                f"{patch.name}: {claim}, but the last patch that the store has taken is <{last.id}>. "
                "Unless it is an old one, give the patches in between, or add --force to accept the gap"
            )
        last = LastPatch(
            entry_iri(LastPatch, run), next_number(earlier), patch.id, patch.previous is not None
        )
    return due, Change(entries=[last], earlier=earlier) if last and last is not first else Change()


def _warn_of_unknown_nodes(patches: Sequence[Patch], store: Store, warn: Callable[[str], None]) -> None:
    """A file's blank nodes get other labels as it is loaded, so a patch that uses the file's misses them."""
    find, seen = store.readable().quads_for_pattern, set[ox.BlankNode]()
    for patch in patches:
        unknown = list[ox.BlankNode]()
        for is_added, quad in zip(patch.are_added, patch.quads, strict=True):
            for node in (n for n in (quad.subject, quad.object) if isinstance(n, ox.BlankNode)):
                if node not in seen and not is_added and not any(find(node, None, None)):
                    unknown += () if any(find(None, None, node)) else [node]
                seen.add(node)
        if unknown:
            warn(
                f"{patch.name}: removes triples of {counted(len(unknown), 'blank node')} that the store does "
                f"not have, such as {unknown[0]}. A patch must use the store's labels, as --changes does"
            )


def _rows(patch: Patch, target: DataGraph, terms: Terms) -> Rows:
    """Gives its rows, with whether each adds its quad in the place of its file."""
    rows = as_stored_rows(rows_of_quads(patch.quads, terms), terms)
    rows[FILE] = patch.are_added
    passed_over = terms.find([f"<{graph}>".encode() for graph in patch.own_graphs])
    rows = rows[:, ~np.isin(rows[GRAPH], passed_over)]
    rows[GRAPH, rows[GRAPH] == DEFAULT_GRAPH] = number_of_graph(target, terms)
    return rows
