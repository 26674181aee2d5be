"""Premises as the facts of an engine, and its consequences as triples."""

from collections import defaultdict

import numpy as np

from rdfreason.clauses.program import NAMED, SAME, THING, Atoms, Program
from rdfreason.columns.arrays import (
    NO_NODES,
    Classes,
    Column,
    Pairs,
    components,
    distinct,
    is_in,
    joined,
    pack,
    unpack,
)
from rdfreason.columns.terms import SOMETHING
from rdfreason.columns.triples import Triples
from rdfreason.evaluation.facts import Consequences, Facts, ValueNodes
from rdfreason.model.concepts import Role
from rdfreason.reading.owl.vocabulary import TYPE, is_blank
from rdfreason.reasoner.shortcuts.premises import Premises, all_individuals
from rdfreason.reasoner.shortcuts.sharing import Equalities
from rdfreason.reasoner.shortcuts.usage import Usage
from rdfreason.values.spaces import UNKNOWN, Value, literal_of, value_of

NO_NODE = -1


class Encoding:
    """The nodes are the individuals in the order of their terms, the hidden ones, and the data values."""

    def __init__(
        self, program: Program, usage: Usage, premises: Premises, supposed: Column = NO_NODES
    ) -> None:
        self._program, self._usage, self._terms = program, usage, (terms := premises.terms)
        named = np.array([terms.of_name(name) for name in sorted(usage.individuals)], np.int32)
        self.individuals = distinct(joined([named, supposed, all_individuals(premises)]))
        self.node_of = np.full(len(terms), NO_NODE, np.int32)
        self.node_of[self.individuals] = np.arange(len(self.individuals))
        self._hidden = {name: i for i, name in enumerate(program.assertions.hidden, len(self.individuals))}
        self._values = ValueNodes(len(self.individuals) + len(self._hidden), program.atoms_of_value)
        self.literal_of: dict[int, int] = {}
        self.spellings: dict[int, set[int]] = {}
        """The literals of each value that has several."""
        self._add_literals(distinct(joined(pairs[1] for role, pairs in premises.links.items() if role.data)))
        self._links = {role: self._nodes(pairs) for role, pairs in premises.links.items()}
        self.facts = self._facts(premises, supposed)

    def forget_facts(self) -> None:
        """Keeps just the nodes, once nothing will be decoded by `decode` any more."""
        self.facts, self._links = Facts(self._values), {}

    def terms_of(self, nodes: Column) -> Column:
        """Gives the terms of these nodes, without the hidden individuals and the values that no literal of
        the data names."""
        literals = [self.literal_of.get(node) for node in nodes[nodes >= len(self.individuals)].tolist()]
        found = np.array([number for number in literals if number is not None], np.int32)
        return joined([self.individuals[nodes[nodes < len(self.individuals)]], found])

    def node(self, constant: str | Value) -> int:
        if isinstance(constant, Value):
            return self._values.node(constant)
        if constant in self._hidden:
            return self._hidden[constant]
        return int(self.node_of[self._terms.of_name(constant)])

    def equalities_in_models(self, consequences: Consequences) -> list[Equalities]:
        """Gives the equalities of some models, or none if there is a model with just the entailed ones."""
        representative, term_of, found = consequences.representative, self.individuals, []
        for first, second in consequences.merged_in_models:
            if not len(first):
                return []
            size = len(representative)
            into = components(size, joined([np.arange(size), first]), joined([representative, second]))
            if (into[: len(term_of)] == representative[: len(term_of)]).all():
                return []
            found.append(Equalities(term_of, term_of[into[: len(term_of)]]))
        return found

    def decode(self, consequences: Consequences) -> tuple[Triples, Equalities]:
        representative, members, links = consequences[:3]
        program, term_of, triples = self._program, self.individuals, Triples()
        classes = Classes(representative, np.arange(len(term_of)))
        for name, atom in program.classes.items():
            if atom in members and not is_blank(name):
                triples.add(TYPE, term_of[classes.members(members[atom])[1]], self._terms.of_name(name))
        valued = defaultdict(list)
        for role, variable in program.roles.items():
            if variable in links and role.data:
                valued[role].append(pack(*links[variable]))
            elif variable in links:
                triples.add(role.name, *(term_of[end] for end in classes.pairs(*links[variable])))
        for atom, (role, value) in program.value_facts.items():
            valued[role].append(pack(members.get(atom, NO_NODES), representative[[self._values.node(value)]]))
        for role, keys in valued.items():
            subjects, values = self._new_values(role, distinct(joined(keys)), representative)
            rows, owners = classes.members(subjects)
            triples.add(role.name, term_of[owners], self.literals(values)[rows])
        return triples, Equalities(term_of, term_of[representative[: len(term_of)]])

    def _add_literals(self, numbers: Column) -> None:
        tokens = self._terms.tokens
        for number in numbers.tolist():
            literal = self._terms.literal(number)
            assert literal is not None
            self.node_of[number] = node = self._values.node(value_of(literal))
            if (least := self.literal_of.setdefault(node, number)) != number:
                self.spellings.setdefault(node, {least}).add(number)
                self.literal_of[node] = min(least, number, key=tokens.__getitem__)

    def _nodes(self, pairs: Pairs) -> Pairs:
        return self.node_of[pairs[0]], self.node_of[pairs[1]]

    def _facts(self, premises: Premises, supposed: Column) -> Facts:
        program, assertions = self._program, self._program.assertions
        facts = Facts(self._values, same=self._nodes(premises.same))
        nameless = joined([self.node_of[supposed], np.array([*self._hidden.values()], np.int32)])
        named = np.delete(np.arange(len(self.individuals) + len(self._hidden), dtype=np.int32), nameless)
        facts.types += (frozenset([THING, NAMED]), named), (frozenset([THING]), nameless)
        for name, columns in premises.members.items():
            facts.types.append((frozenset([program.classes[name]]), self.node_of[joined(columns)]))
        facts.links += ((program.roles[role], *pairs) for role, pairs in self._links.items())

        ends: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for role, subject, target in assertions.links:
            ends[role].append((self.node(subject), self.node(target)))
        for role, listed_pairs in ends.items():
            subjects, targets = np.array(listed_pairs, np.int32).T
            facts.links.append((role, subjects, targets))
        holders: dict[Atoms, list[int]] = defaultdict(list)
        for atom, name in assertions.memberships:
            holders[frozenset([atom])].append(self.node(name))
        for value in assertions.values:
            self._values.node(value)
        for node in self._values.values:
            holders[self._values.atoms(node)].append(node)
        facts.types += ((atoms, np.array(nodes, np.int32)) for atoms, nodes in holders.items())

        first, second = self._nodes(premises.different)
        listed = [
            (len(first) + i, self.node(name))
            for i, names in enumerate(assertions.different)
            for name in names
        ]
        groups, nodes = np.array(listed, np.int32).reshape(-1, 2).T
        pairs = np.arange(len(first), dtype=np.int32)
        unique = self._uniquely_named(premises)
        last_group = np.full(len(unique), len(first) + len(assertions.different), np.int32)
        facts.different = joined([pairs, pairs, groups, last_group]), joined([first, second, nodes, unique])
        return facts

    def _uniquely_named(self, premises: Premises) -> Column:
        """Gives the nodes that differ by their names alone.

        Where nothing can make two nodes equal it gives none, which lets the engine treat like nodes as one.
        """
        heads = (atom.predicate for rule in self._program.rules for atom in rule.head)
        can_merge = self._program.functional or SAME in heads or len(premises.same[0])
        if not can_merge or not self._usage.has_unique_names:
            return NO_NODES
        return np.flatnonzero(~self._terms.have_blank_nodes(self.individuals)).astype(np.int32)

    def _new_values(self, role: Role, keys: Column, representative: Column) -> Pairs:
        """Gives the pairs of a subject and a value that the data does not already hold in some spelling."""
        given = pack(*(representative[end] for end in self._links.get(role, (NO_NODES, NO_NODES))))
        return unpack(keys[~is_in(keys, distinct(given))])

    def literals(self, nodes: Column) -> Column:
        """Gives a literal for each value: as the ontology spells it, or else as the data does, or else in
        canonical form."""
        if not len(wanted := distinct(nodes)):
            return NO_NODES
        spelt = self._usage.spellings
        numbers = np.full(len(wanted), SOMETHING, np.int32)
        rows, literals = [], []
        for row, node in enumerate(wanted.tolist()):
            value = self._values.values[node]
            if node in self.literal_of and value not in spelt:
                numbers[row] = self.literal_of[node]
            else:
                rows.append(row)
                literals.append(
                    spelt.get(value) or (value.key if value.space == UNKNOWN else literal_of(value))
                )
        numbers[rows] = self._terms.of_literals(literals)
        return numbers[np.searchsorted(wanted, nodes)]
