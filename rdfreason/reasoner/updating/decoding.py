"""The triples that the engine's graph has for a few nodes and pairs. `Encoding.decode` gives them for all."""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import product

import numpy as np

from rdfreason.clauses.program import Program
from rdfreason.columns.triples import Row, Triples
from rdfreason.evaluation.scaled.maintenance.maintainer import Maintainer
from rdfreason.reading.owl.vocabulary import SAME_AS, TYPE, is_blank
from rdfreason.reasoner.inference.encoding import Encoding
from rdfreason.reasoner.shortcuts.premises import Premises
from rdfreason.reasoner.updating.nodes import Nodes, Pair


class Decoder:
    """Takes nodes as their representatives."""

    def __init__(self, maintainer: Maintainer, nodes: Nodes, encoding: Encoding, program: Program) -> None:
        self._maintainer, self._known, self._nodes, self._encoding = (
            maintainer,
            maintainer.known,
            nodes,
            encoding,
        )
        self._classes = {atom: name for name, atom in program.classes.items() if not is_blank(name)}
        self._links = {variable: role.name for role, variable in program.roles.items() if not role.data}
        self._valued = {variable: role for role, variable in program.roles.items() if role.data}
        self._value_facts = program.value_facts

    def names_of(self, node: int) -> list[int]:
        return self._nodes.individuals(self._known.members(node))

    def triples(self, nodes: Iterable[int], pairs: Iterable[Pair], premises: Premises) -> Triples:
        """Gives the types and values of the nodes, and the links of the pairs.

        `premises` have the nodes' stated values, which are not given again in another spelling.
        """
        known, names_of, of_name = self._known, cache(self.names_of), premises.terms.of_name
        rows: list[Row] = []
        for x, y in pairs:
            links = [
                self._links[role] for role in self._maintainer.roles_between(x, y) if role in self._links
            ]
            rows += product(names_of(x), links, names_of(y))
            rows += ((a, SAME_AS, b) for a in (names_of(x) if x == y else ()) for b in names_of(x) if a != b)
        values = set[tuple[int, str, int]]()
        for node in nodes:
            classes = [of_name(self._classes[atom]) for atom in known.atoms(node) if atom in self._classes]
            rows += product(names_of(node), [TYPE], classes)
            values.update(self._values_of(node))
        for role, ends in premises.links.items() if values else ():
            stated = np.column_stack(ends).tolist() if role.data else ()
            values -= {(known.find(self._nodes.of(s)), role.name, self._nodes.of(o)) for s, o in stated}
        listed = list(values)
        literals = self._encoding.literals(np.array([value for _, _, value in listed], np.int32)).tolist()
        for (node, name, _), literal in zip(listed, literals, strict=True):
            rows += product(names_of(node), [name], [literal])
        return Triples.of_rows(rows)

    def _values_of(self, node: int) -> Iterator[tuple[int, str, int]]:
        known = self._known
        roles = (
            {role for label in known.labels_at(node) for role in known.sets[label]} if self._valued else ()
        )
        for role in self._valued.keys() & roles:
            yield from ((node, self._valued[role].name, value) for value in known.successors(node, role))
        for atom in self._value_facts.keys() & known.atoms(node):
            valued, value = self._value_facts[atom]
            yield node, valued.name, self._encoding.node(value)
