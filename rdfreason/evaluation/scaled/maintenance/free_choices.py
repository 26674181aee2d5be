"""Whether a propagated graph has every answer already, though it may leave choices.

It has if each kind has some good types that share no answer beyond the kind, and each edge is a domino
whichever of those its ends take. Any pick of them is then a model, and some pick refutes each other fact.

    axiom:   Person SubClassOf Adult or Minor
    types:   a person is an adult in one, and a minor in the other
    edges:   `knows` reads neither class, so each person chooses freely
"""

from functools import cache
from itertools import product

from rdfreason.clauses.program import is_role
from rdfreason.columns.arrays import distinct_rows
from rdfreason.evaluation.scaled.shared.graph import Graph
from rdfreason.evaluation.scaled.shared.rule_joins import Joiner
from rdfreason.evaluation.scaled.shared.theory import Theory

_MOST_TYPES = 6


class FreeChoices:
    def __init__(self, theory: Theory) -> None:
        self._theory, self._answers = theory, theory.answers
        steps = theory.paths.steps_of(*theory.paths.starts)
        self._read_from_afar = theory.premises.union(s.predicate for s in steps if not is_role(s.predicate))
        self.types_of, self.allows = cache(self._types_of), cache(self._allows)

    def hold_in(self, known: Graph) -> bool:
        theory, (sources, targets) = self._theory, (known.atoms[known.sources], known.atoms[known.targets])
        if not all(map(self.types_of, filter(None, theory.sets.present(known.atoms)))):
            return False
        if not all(self.allows(*domino) for domino in distinct_rows(sources, known.labels, targets)[1]):
            return False
        choices = [rule for rule in theory.rules if len(rule.head) > 1]
        return not choices or not any(Joiner(known, choices).unmet())

    def _types_of(self, kind: int) -> tuple[int, ...]:
        """Gives such types for a settled kind, or none. No rule and no path may tell them apart."""
        theory, sets = self._theory, self._theory.sets
        avoided = sorted(self._read_from_afar & sets[theory.default_type(kind)] - sets[kind])
        types: list[int] = []
        doubtful = None
        while len(types) < _MOST_TYPES:
            types.append(theory.default_type(kind, [*avoided, *sorted(doubtful or ())]))
            extra = sets[types[-1]] - sets[kind]
            if not extra.isdisjoint(self._read_from_afar) or (doubtful and doubtful <= extra):
                return ()
            if not (doubtful := extra & (doubtful or self._answers)):
                return tuple(types)
        return ()

    def _allows(self, x: int, label: int, y: int) -> bool:
        ends = product(self.types_of(x), self.types_of(y))
        return all(self._theory.is_domino(one, label, other) for one, other in ends)
