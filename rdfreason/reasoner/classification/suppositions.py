"""What follows, together with the data, for an element that is supposed to exist and has no name."""

from collections.abc import Callable, Iterable, Sequence, Set
from functools import partial

from rdfreason.evaluation.facts import InconsistentError
from rdfreason.reasoner.audit.gaps import gaps_of_values
from rdfreason.reasoner.classification.pigeonholes import overfull
from rdfreason.reasoner.inference.compiled_axioms import NO_FACTS, CompiledAxioms
from rdfreason.reasoner.inference.supposing import Supposer
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.reasoner.shortcuts.premises import Premises
from rdfreason.report import Approximation

Above = dict[str, set[str] | None]
"""For each class or property, those above it, or None if it can have no instance."""

IsSure = Callable[[str, Set[str]], bool]
"""Says whether these names are known to be above the first, without a run on the data."""

_Suppose = Callable[[Sequence[str]], list[set[str]]]


def _is_nothing(name: str, above: Set[str]) -> bool:
    return not above


class Suppositions:
    """Supposes an instance of many classes or properties in one run.

    If they `may_meet` at a nominal, that run can show too much: `A ⊑ {o}` and `B ⊑ {o}` make the instance
    of A a B. So those that gain more than was known for sure are tried again, in ever smaller groups.
    """

    def __init__(self, compiled: CompiledAxioms, premises: Premises, may_meet: bool) -> None:
        self.compiled, self._premises, self.may_meet = compiled, premises, may_meet
        self.supposer = Supposer(compiled, premises)

    def gaps(self, base: KnowledgeBase) -> Iterable[Approximation]:
        """Gives those that the data's values have caused in the runs so far."""
        if self.supposer.failed_calls is None or not self.may_meet:
            return ()
        return gaps_of_values(base, self.compiled, self._premises, self.supposer.failed_calls)

    def superclasses(
        self, names: Sequence[str], among: Set[str] = NO_FACTS, is_sure: IsSure = _is_nothing
    ) -> Above:
        def suppose(group: Sequence[str]) -> list[set[str]]:
            found = self.supposer.classes_of_instances(group, among)
            # What other instances have brought about is often refuted by an earlier model.
            return [
                above & (self.supposer.most_above(n) or above) for n, above in zip(group, found, strict=True)
            ]

        empty = overfull(names, self.compiled) if names else set()
        return dict.fromkeys(empty) | self._one_by_one([n for n in names if n not in empty], suppose, is_sure)

    def superproperties(
        self, names: Sequence[str], among: Set[str] = NO_FACTS, is_sure: IsSure = _is_nothing
    ) -> Above:
        return self._one_by_one(list(names), partial(self.supposer.properties_of_pairs, among=among), is_sure)

    def _one_by_one(self, names: list[str], suppose: _Suppose, is_sure: IsSure) -> Above:
        """Gives what a run for each name alone would."""
        if not names:
            return {}
        try:
            found = dict[str, set[str] | None](zip(names, suppose(names), strict=True))
            is_shared = self.may_meet and len(names) > 1
            doubtful = [name for name in names if is_shared and not is_sure(name, found[name] or set())]
            groups = _halves(doubtful)
        except InconsistentError as error:
            found, suspects = dict.fromkeys(names), {names[place] for place in error.sites.tolist()}
            rest = [name for name in names if name not in suspects]
            groups = [rest, *_halves(sorted(suspects))] if suspects else _halves(names)
        for group in groups if len(names) > 1 else ():
            found |= self._one_by_one(group, suppose, is_sure)
        return found


def _halves(names: list[str]) -> list[list[str]]:
    return [names[: len(names) // 2], names[len(names) // 2 :]]
