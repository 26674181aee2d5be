"""The quads with variables that follow DELETE or INSERT."""

import re
import uuid
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

import pyoxigraph as ox

from rdfreason.server.updates.splitting import Prologue
from rdfreason.server.updates.terminals import VARIABLE
from rdfreason.sources.store.graphs import GraphName

Filler = Callable[[ox.QuerySolution, dict[ox.BlankNode, ox.BlankNode]], Any]
"""Gives a term from a solution, and from the new blank nodes of that solution."""


class Template:
    """Oxigraph reads it, by filling it once with an IRI for each variable that no text can have guessed."""

    def __init__(self, prologue: Prologue, block: str, default: GraphName) -> None:
        names = {found[1:] for found in re.findall(VARIABLE, block)}
        mark = uuid.uuid4()
        self._variables = {
            ox.NamedNode(f"urn:{mark}:{i}"): ox.Variable(name) for i, name in enumerate(sorted(names))
        }
        bindings = " ".join(f"BIND({iri} AS {variable})" for iri, variable in self._variables.items())
        quads = [
            (*quad.triple, default if isinstance(quad.graph_name, ox.DefaultGraph) else quad.graph_name)
            for quad in prologue.quads_of(f"INSERT {block} WHERE {{ {bindings} }}")
        ]
        self.targets = {graph for *_, graph in quads if graph not in self._variables}
        self._quads = [[self._filler(term) for term in quad] for quad in quads]

    def filled(self, solution: ox.QuerySolution) -> Iterator[ox.Quad]:
        """Leaves out each quad with an unbound variable, or with a term where RDF does not allow it."""
        new: dict[ox.BlankNode, ox.BlankNode] = defaultdict(ox.BlankNode)
        for s, p, o, g in self._quads:
            if (graph := g(solution, new)) is not None:
                try:
                    yield ox.Quad(s(solution, new), p(solution, new), o(solution, new), graph)
                except TypeError:
                    continue

    def _filler(self, term: Any) -> Filler:
        if isinstance(term, ox.Triple):
            s, p, o = map(self._filler, term)
            return lambda solution, new: ox.Triple(s(solution, new), p(solution, new), o(solution, new))
        if isinstance(term, ox.BlankNode):
            return lambda solution, new: new[term]
        if (variable := self._variables.get(term)) is not None:
            return lambda solution, new: solution[variable]
        return lambda solution, new: term
