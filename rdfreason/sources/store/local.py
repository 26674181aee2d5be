"""A store that this process holds open."""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain, filterfalse
from typing import Any

import pyoxigraph as ox

from rdfreason.errors import LimitError
from rdfreason.progress import advance
from rdfreason.sources.store.base import Store
from rdfreason.sources.store.change import Change, Part, batches, data_operation, in_graph
from rdfreason.sources.store.guards import GUARD, abort_unless, trip
from rdfreason.sources.store.kept.state import State
from rdfreason.sources.store.names import NAMESPACE
from rdfreason.sources.store.records import DataGraph, Entry, Record, deletion

MANY = 5_000
"""From this many triples on, the bulk loader is quicker than an update."""

_REMOVALS_IN_MEMORY = 100_000

_Functions = dict[ox.NamedNode, Callable[..., Any]]


class LocalStore(Store):
    keeps_blank_nodes = True
    flushes = True
    """Whether an update waits for the disk. One that does not still outlives the process."""

    def __init__(self, store: ox.Store, name: str, state: State | None = None) -> None:
        super().__init__(name, state)
        self._store = store

    def close(self) -> None:
        """Lets go of the store.

        Oxigraph frees its lock with the last reference, and a traceback can hold on to this object.
        """
        vars(self).pop("_store", None)
        self.state.let_go_of_the_store()

    def is_open(self) -> bool:
        return "_store" in vars(self)

    def readable(self) -> ox.Store:
        return self._store

    def select(self, query: str) -> list[tuple[Any, ...]]:
        solutions = self._store.query(query)
        assert isinstance(solutions, ox.QuerySolutions)
        return list(map(tuple, solutions))

    def update(self, operations: Sequence[str], functions: _Functions | None = None) -> None:
        self.state.note_write()
        self._store.update(";\n".join(operations), custom_functions=functions)
        if self.flushes:
            self._store.flush()

    def insert(self, quads: Iterable[ox.Quad]) -> None:
        self.state.note_write()
        # The bulk loader writes files to one side, and the store takes them all in at the end.
        self._store.bulk_extend(quads)
        self._store.flush()

    def occupied(self, graphs: Iterable[DataGraph]) -> set[DataGraph]:
        return {
            g for g in graphs if next(self._store.quads_for_pattern(None, None, None, g), None) is not None
        }

    def lacking(self, quads: Sequence[ox.Quad]) -> list[ox.Quad]:
        return list(filterfalse(self._store.__contains__, quads))

    def empty(self, record: Record) -> None:
        quads = self._store.quads_for_pattern(None, None, None, ox.NamedNode(record.graph))
        for batch in batches(quads, _REMOVALS_IN_MEMORY):
            self.remove(batch)
            advance(len(batch), "triples")

    def remove(self, quads: Iterable[ox.Quad]) -> None:
        """Removes the quads in little memory, and not atomically."""
        self.state.note_write()
        for batch in batches(quads, _REMOVALS_IN_MEMORY):
            for quad in batch:
                self._store.remove(quad)
            self._store.flush()

    def why_one_transaction(self, change: Change) -> str | None:
        return None if change.only_adds() else "the calling program holds the store open"

    def switch(self, change: Change) -> None:
        self.switch_in_place(change)

    def switch_in_place(self, change: Change) -> None:
        """Leaves the store open, and may need memory in proportion to the change."""
        try:
            self._switch(change)
        except OSError:
            # The disk can fill up in the tidying that follows the switch, which the next run does too.
            entry = change.entries[0]
            if any(entry.iri == old.iri for old in change.earlier) or not self.has_entry(entry):
                raise

    def _switch(self, change: Change) -> None:
        if change.only_adds() and len(change) >= MANY:
            self.insert(chain(*(part.quads() for part in change.added), *map(Entry.quads, change.entries)))
            if change.earlier:
                self.update([deletion(change.earlier)])
            return
        try:
            self._apply(change, _split_blank)
        except SyntaxError:  # a store that was loaded leniently can hold IRIs that SPARQL refuses
            self._apply(change, lambda part: part.split(part.triples))

    def _apply(self, change: Change, split_unwritable: Callable[[Part], tuple[Part, Part]]) -> None:
        operations = [*change.entry_operations(), *change.graph_operations]
        functions: _Functions = {}
        for verb, parts in (("DELETE", change.removed), ("INSERT", change.added)):
            for handed, written in map(split_unwritable, parts):
                if len(written):
                    operations.append(data_operation(verb, [written]))
                if len(handed):
                    function = ox.NamedNode(f"{NAMESPACE}terms:{len(functions)}")
                    functions[function] = _term_lookup(handed)
                    operations.append(_by_function(verb, handed, function))
        try:
            self.update([*operations, *(abort_unless([]) if functions else ())], functions)
        except RuntimeError as error:
            if GUARD not in str(error):
                raise
            raise LimitError(f"{self.name}: a term did not reach the store; nothing was published") from None


def _split_blank(part: Part) -> tuple[Part, Part]:
    return part.split(part.triples) if isinstance(part.graph, ox.BlankNode) else part.split_blank()


def _by_function(verb: str, part: Part, function: ox.NamedNode) -> str:
    """Gives an INSERT or DELETE of the part's triples that takes their terms from the function.

    SPARQL has no way to write a stored blank node, but a function can hand one over. Oxigraph takes an
    exception in it for an unbound value and passes over the triple, so that trips the guard.
    """
    terms = " ".join(f"BIND({function}(3 * ?row + {i}) AS ?{variable})" for i, variable in enumerate("spo"))
    lost = "BIND(IF(BOUND(?s) && BOUND(?p) && BOUND(?o), ?unbound, true) AS ?lost)"
    triple, rows = in_graph(part.graph, "?s ?p ?o"), " ".join(map(str, range(len(part))))
    if isinstance(part.graph, ox.BlankNode):
        triple, terms = "GRAPH ?g { ?s ?p ?o }", f"{terms} BIND({function}(-1) AS ?g)"
    removed, added = (triple, "") if verb == "DELETE" else ("", triple)
    templates = f"DELETE {{ {removed} }} INSERT {{ {trip('?lost')} {added} }}"
    return f"{templates} WHERE {{ VALUES ?row {{ {rows} }} {terms} {lost} }}"


def _term_lookup(part: Part) -> Callable[[ox.Literal], Any]:
    """Gives a function that runs no Python code, so no handler of a signal can raise an exception in it."""
    triples, terms = part.triples, part.terms
    numbers = [n for subject, name, target in triples.rows() for n in (subject, terms.of_name(name), target)]
    used = list(set(numbers))
    term_of = dict(zip(used, terms.rdf_terms(used), strict=True))
    at_place: dict[ox.Literal, Any] = {ox.Literal(place): term_of[n] for place, n in enumerate(numbers)}
    at_place[ox.Literal(-1)] = part.graph
    return at_place.__getitem__
