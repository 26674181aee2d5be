"""What each operation of SPARQL 1.1 Update does. Where the standard leaves a choice, it is Oxigraph's."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

import pyoxigraph as ox

from rdfreason.columns.stored_form import as_stored
from rdfreason.errors import InputError
from rdfreason.server.updates.pending import Pending
from rdfreason.server.updates.rehearsal import Rehearsal
from rdfreason.server.updates.splitting import Prologue
from rdfreason.server.updates.templates import Template
from rdfreason.server.updates.where import Where
from rdfreason.sources.store.graphs import GraphName


class Operation(Protocol):
    def targets(self) -> Iterable[GraphName]:
        """Gives the graphs that it names as ones to change."""

    def apply(self, pending: Pending, rehearsal: Rehearsal) -> None: ...


@dataclass(frozen=True)
class Data:
    """INSERT DATA or DELETE DATA."""

    quads: Sequence[ox.Quad]
    inserts: bool

    def targets(self) -> Iterable[GraphName]:
        return {quad.graph_name for quad in self.quads}

    def apply(self, pending: Pending, rehearsal: Rehearsal) -> None:
        (pending.add if self.inserts else pending.remove)(self.quads)


@dataclass(frozen=True)
class Modify:
    """DELETE and INSERT with a WHERE. All deletions come before all insertions."""

    delete: Template
    insert: Template
    where: Where

    def targets(self) -> Iterable[GraphName]:
        return self.delete.targets | self.insert.targets

    def apply(self, pending: Pending, rehearsal: Rehearsal) -> None:
        deleted: set[ox.Quad] = set()
        inserted: set[ox.Quad] = set()
        for solution in self.where.solutions(pending, rehearsal):
            deleted.update(self.delete.filled(solution))
            inserted.update(self.insert.filled(solution))
        for quads, change in (deleted, pending.remove), (inserted, pending.add):
            pending.between_steps()
            own = set(filter(pending.is_own, {quad.graph_name for quad in quads}))
            change(_respelt(quad for quad in quads if quad.graph_name not in own))


@dataclass(frozen=True)
class Load:
    source: ox.NamedNode
    graph: GraphName
    silent: bool

    def targets(self) -> Iterable[GraphName]:
        return [self.graph]

    def apply(self, pending: Pending, rehearsal: Rehearsal) -> None:
        try:
            pending.add(_moved(self._fetched(), self.graph))
        except InputError:
            if not self.silent:
                raise

    def _fetched(self) -> list[ox.Quad]:
        try:
            return Prologue(None).quads_of(f"LOAD {self.source}")
        except (OSError, RuntimeError, SyntaxError, ValueError) as error:
            raise InputError(f"LOAD {self.source} failed: {str(error)[:400]}") from None


@dataclass(frozen=True)
class Create:
    graph: GraphName
    silent: bool

    def targets(self) -> Iterable[GraphName]:
        return [self.graph]

    def apply(self, pending: Pending, rehearsal: Rehearsal) -> None:
        if pending.has_graph(self.graph) and not self.silent:
            raise InputError(f"the graph {self.graph} exists already")
        pending.create(self.graph)


@dataclass(frozen=True)
class Clear:
    """CLEAR or DROP of some graphs, and with `all_named` of every stated graph that has a name."""

    graphs: Sequence[GraphName]
    drops: bool
    silent: bool
    all_named: bool = False

    def targets(self) -> Iterable[GraphName]:
        return self.graphs

    def apply(self, pending: Pending, rehearsal: Rehearsal) -> None:
        for graph in [*self.graphs, *(pending.stated_graphs() if self.all_named else ())]:
            pending.between_steps()
            if pending.has_graph(graph):
                (pending.drop if self.drops else pending.clear)(graph)
            elif not self.silent:
                raise InputError(f"the graph {graph} does not exist")


@dataclass(frozen=True)
class Add:
    """COPY and MOVE are this, with a DROP before it, and for MOVE one after."""

    source: GraphName
    graph: GraphName

    def targets(self) -> Iterable[GraphName]:
        return [self.graph]

    def apply(self, pending: Pending, rehearsal: Rehearsal) -> None:
        pending.add(_moved(pending.quads_in(self.source), self.graph))


def _moved(quads: Iterable[ox.Quad], graph: GraphName) -> Iterator[ox.Quad]:
    return (ox.Quad(quad.subject, quad.predicate, quad.object, graph) for quad in quads)


def _respelt(quads: Iterable[ox.Quad]) -> Iterator[ox.Quad]:
    """A WHERE can make literals that the store spells otherwise."""
    doubtful = []
    for quad in quads:
        if isinstance(quad.object, ox.Literal | ox.Triple):
            doubtful.append(quad)
        else:
            yield quad
    yield from as_stored(doubtful)
