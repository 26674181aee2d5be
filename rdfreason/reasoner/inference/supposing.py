"""Suppositions as edits: the data is encoded and propagated once, and each supposition is added to that.

The engine adds it to a copy of the propagated graph, so there is nothing to undo. The data is encoded again
only when bending has given the program more clauses.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from functools import lru_cache, partial

import numpy as np

from rdfreason.clauses.program import THING, Atoms, Program
from rdfreason.columns.arrays import NO_NODES, Column, components, distinct, is_in, joined, pack
from rdfreason.evaluation.facts import Consequences, Facts, FailedCalls, InconsistentError
from rdfreason.model.concepts import Role
from rdfreason.reasoner.inference.compiled_axioms import NO_FACTS, CompiledAxioms
from rdfreason.reasoner.inference.encoding import Encoding
from rdfreason.reasoner.shortcuts.premises import Premises
from rdfreason.reasoner.shortcuts.wanted import answers_for


class Supposer:
    """Supposes unnamed instances beside the premises, all those of one call at once.

    If the instances cannot all be there, the sites of the `InconsistentError` are their places in the call.
    """

    def __init__(self, compiled: CompiledAxioms, premises: Premises) -> None:
        self._compiled, self._premises = compiled, premises
        self._program: Program | None = None
        self.met: list[Column] = []
        """For each call, the individuals that its instances are equal to in one model."""
        self.failed_calls: FailedCalls | None = None
        """Is None until something has been supposed."""
        self.known_of_nominals: Mapping[int, Atoms] = {}
        self._name_of = {atom: name for name, atom in compiled.program.classes.items()}
        self._always_with: dict[int, Atoms] = {}

    def most_above(self, name: str) -> set[str] | None:
        """Gives the classes that each instance has had in the models so far, or None if there has been none.

        No other class is above this one, since a model with such an instance refutes that.
        """
        atoms = self._always_with.get(self._compiled.program.classes[name])
        return None if atoms is None else set(map(self._name_of.__getitem__, atoms))

    def suppose_nothing(self) -> None:
        """Finds a model of the premises alone, and what is known of the nominals."""
        consequences = self._evaluate(lambda _: self._encoding.facts.supposing(NO_NODES), NO_FACTS)
        self.known_of_nominals = consequences.known_of_nominals

    def classes_of_instances(self, classes: Sequence[str], among: Set[str]) -> list[set[str]]:
        def facts(program: Program) -> Facts:
            types = ((frozenset([program.classes[name]]), self._spare[[i]]) for i, name in enumerate(classes))
            return self._with_spare_nodes(len(classes), types=list(types))

        consequences, instances = self._supposed(facts, among, len(classes), 1)
        found: dict[int, set[str]] = {instance: set() for instance in instances.tolist()}
        for name in among:
            for node in consequences.members.get(self._compiled.program.classes[name], NO_NODES).tolist():
                if node in found:
                    found[node].add(name)
        return [set(found[instance]) for instance in instances.tolist()]

    def properties_of_pairs(self, properties: Sequence[str], among: Set[str]) -> list[set[str]]:
        def facts(program: Program) -> Facts:
            roles, spare = (program.roles[Role(name)] for name in properties), self._spare
            links = [(role, spare[[2 * i]], spare[[2 * i + 1]]) for i, role in enumerate(roles)]
            return self._with_spare_nodes(2 * len(properties), links=links)

        consequences, ends = self._supposed(facts, among, len(properties), 2)
        pairs, found = pack(ends[::2], ends[1::2]), [set[str]() for _ in properties]
        for variable, linked in consequences.links.items():
            (role,) = self._compiled.program.meanings[variable].details
            if isinstance(role, Role) and not role.data:
                for i in np.flatnonzero(is_in(pairs, np.sort(pack(*linked)))).tolist():
                    found[i].add(role.name)
        return found

    def _with_spare_nodes(
        self,
        count: int,
        types: Sequence[tuple[Atoms, Column]] = (),
        links: Sequence[tuple[int, Column, Column]] = (),
    ) -> Facts:
        nodes = self._spare[:count]
        return self._encoding.facts.supposing(nodes, [(frozenset([THING]), nodes), *types], links)

    def _supposed(
        self, facts: Callable[[Program], Facts], wanted: Set[str], count: int, arity: int
    ) -> tuple[Consequences, Column]:
        """Gives what follows, and the representatives of the supposed elements."""
        try:
            consequences = self._evaluate(facts, wanted)
        except InconsistentError as error:
            places = np.flatnonzero(np.isin(self._spare[: count * arity], error.sites))
            raise InconsistentError(distinct(places // arity)) from None
        nodes = self._spare[: count * arity]
        self.met.append(min(self._equals_in_models(consequences, nodes), key=len))
        self.failed_calls = FailedCalls() if self.failed_calls is None else self.failed_calls
        self.failed_calls.update(self._encoding.facts.values.failed_calls)
        return consequences, consequences.representative[nodes]

    def _equals_in_models(self, consequences: Consequences, nodes: Column) -> Iterator[Column]:
        representative, individuals = consequences.representative, self._encoding.individuals
        size = len(representative)
        for first, second in consequences.merged_in_models:
            into = components(size, joined([np.arange(size), first]), joined([representative, second]))
            yield individuals[np.isin(into[: len(individuals)], into[nodes])]

    def _evaluate(self, facts: Callable[[Program], Facts], wanted: Set[str]) -> Consequences:
        def answers(program: Program) -> Atoms:
            self._encode(program)
            if len(self._premises.different_from_themselves()):
                raise InconsistentError
            return self._answers(frozenset(wanted))

        consequences, classes = self._compiled.evaluate(facts, answers), frozenset(self._name_of)
        for atoms in {type_ & classes for type_ in consequences.types_in_a_model}:
            self._always_with |= {atom: self._always_with.get(atom, atoms) & atoms for atom in atoms}
        return consequences

    def _encode(self, program: Program) -> None:
        if program is not self._program:
            self._program, self._encoding = program, Encoding(program, self._compiled.usage, self._premises)
            room = max(len(self._compiled.classes), 2 * len(self._compiled.roles))
            self._spare = np.array([self._encoding.facts.values.spare_node() for _ in range(room)], np.int32)
            self._answers = lru_cache(1)(partial(answers_for, program=program))
