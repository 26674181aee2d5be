"""The names above a class or a property, from an upper and a lower bound that need no run of their own.

Types without nominals give an upper bound, and so does each model of the data. Types with what is known of
the nominals give a lower one. Only a name whose bounds differ is supposed in a run on the data.

    ontology:  Metric ≡ Unit ⊓ ({metre} ⊔ Prefixed)
    upper:     without nominals a Metric is a Prefixed, but in a model of the data the metre is not
    lower:     a Metric is a Unit, and so that is all
"""

from collections.abc import Iterable, Set
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from rdfreason.clauses.program import CLASH, NOTHING, THING, Atoms, Clause
from rdfreason.elimination.types import Types
from rdfreason.evaluation.facts import InconsistentError
from rdfreason.reasoner.classification.lone_pairs import LonePairs
from rdfreason.reasoner.classification.suppositions import Above, Suppositions
from rdfreason.reasoner.inference.supposing import Supposer


class Bounds:
    """Unless the suppositions `may_meet` the data, the types alone are exact."""

    def __init__(self, suppositions: Suppositions) -> None:
        self._suppositions, self._compiled = suppositions, suppositions.compiled

    @property
    def apart(self) -> Types:
        """Gives the types of the models that can stand beside any model of the data, since they have no
        nominal."""
        return (self._without_nominals if self._suppositions.may_meet else self._compiled).engine.types

    def above_classes(self, classes: Iterable[str]) -> Above:
        """Gives for each of these classes those among them that are above it."""
        atom_of = self._compiled.program.classes
        name_of = {atom_of[name]: name for name in classes}
        among, apart = frozenset(name_of), self.apart
        bare = {name: frozenset([THING, atom]) for atom, name in name_of.items()}

        def names(atoms: Atoms | None) -> set[str] | None:
            return None if atoms is None else set(map(name_of.__getitem__, among & atoms))

        def without_a_choice(name: str) -> Atoms:
            return self._compiled.engine.types.checker.saturated(bare[name])

        def follow_by_types(name: str, above: Set[str]) -> bool:
            entailed = self._with_known_nominals.engine.types.entailed(bare[name], among)
            return (entailed or NOTHING).issuperset(map(atom_of.__getitem__, above))

        def is_sure(name: str, above: Set[str]) -> bool:
            told = without_a_choice(name)
            return all(atom_of[other] in told for other in above) or follow_by_types(name, above)

        found = {name: names(apart.entailed(atoms, among)) for name, atoms in bare.items()}
        if not self._suppositions.may_meet:
            return found
        # A model of the data alone would not do for these, since a run must show whom their instances meet.
        tied = [name for name, most in found.items() if most is None and CLASH not in without_a_choice(name)]
        for name, above in self._suppositions.superclasses(tied).items():
            if above is not None:
                found[name] = bare.keys() & (self._suppositions.supposer.most_above(name) or bare)
        unsure = []
        for name, most in found.items():
            if most and most != names(without_a_choice(name)):
                most &= self._after_a_run.most_above(name) or most
                if not is_sure(name, most):
                    unsure.append(name)
        return found | self._suppositions.superclasses(unsure, bare.keys(), is_sure)

    def above_properties(self, told: dict[str, set[str]]) -> Above:
        """Pairs with no data give the two bounds here, as types do for the classes."""
        names, sure = told.keys(), dict[str, set[str] | None](told)

        def is_sure(name: str, above: Set[str]) -> bool:
            return above <= (sure[name] or set())

        if not self._suppositions.may_meet or not names:
            return self._suppositions.superproperties(list(names), names, is_sure)
        most = self._without_nominals.above(list(names), names)
        if doubtful := [name for name in names if told[name] != most.get(name)]:
            # Pairs that share a run gain all that each would alone, and most gain nothing.
            together = self._with_known_nominals.above(doubtful, names)
            for name in (name for name in doubtful if told[name] != together.get(name)):
                sure[name] = self._with_known_nominals.above([name], names).get(name)
        unsure = [name for name, above in sure.items() if above and above != most.get(name)]
        return sure | self._suppositions.superproperties(unsure, names, is_sure)

    @cached_property
    def _without_nominals(self) -> LonePairs:
        program = self._compiled.clauses
        denials = (Clause.of([-nominal]) for nominal in program.nominals)
        return LonePairs(replace(program, type_clauses=[*program.type_clauses, *denials]))

    @cached_property
    def _with_known_nominals(self) -> LonePairs:
        known = self._after_a_run.known_of_nominals  # The run comes first, since it can add to the clauses.
        return LonePairs(self._compiled.clauses.knowing(known))

    @cached_property
    def _after_a_run(self) -> Supposer:
        with suppress(InconsistentError):
            self._suppositions.supposer.suppose_nothing()
        return self._suppositions.supposer
