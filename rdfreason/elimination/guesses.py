"""Types that are guessed, by taking one alternative of each disjunction and never going back.

A guess is far cheaper than a solver, and mostly good. It proves nothing by failing.

Classes are taken last. `Vegan ≡ Dish ⊓ ∀has.Plant` makes each dish vegan or gives it a part that is no plant.
The second bears on no other neighbour, and is no fact that would have to be refuted later.
"""

from collections.abc import Callable
from functools import partial

from rdfreason.clauses.program import CLASH, Atoms, Clause
from rdfreason.elimination.contexts import Context, Contexts
from rdfreason.elimination.horn_rules import TypeRules


class Guesser:
    """Guesses either for the roots of trees or for children, which may turn out to be stand-ins."""

    def __init__(self, rules: TypeRules, contexts: Contexts, classes: Atoms, for_roots: bool) -> None:
        self._rules, self._classes = rules, classes
        self._extended = partial(contexts.extended, is_root=for_roots)
        self._first: dict[Context, Context | None] = {}

    def first(self, start: Context) -> Context | None:
        """Gives a context with the same atoms and few more classes, in which no type clause is violated."""
        if start not in self._first:
            self._first[start] = self.avoiding(start, self._classes)
        return self._first[start]

    def avoiding(self, start: Context, avoided: Atoms) -> Context | None:
        """Gives such a context with few of the `avoided` atoms. It tries many choices at once, since to
        follow each into the trees is what takes time."""
        context = start
        while context.is_open and CLASH not in context.atoms:
            atoms = set(context.atoms)
            for choice in list(self._rules.open_choices(atoms)):
                if atoms.isdisjoint(choice.head):
                    atoms |= self._lightest(atoms, choice, avoided)
            if len(atoms) == len(context.atoms):
                break
            if CLASH in (chosen := self._extended(context, atoms)).atoms:
                return self.one_by_one(context, avoided, lambda _: True)
            context = chosen
        return None if CLASH in context.atoms else context

    def one_by_one(self, start: Context, avoided: Atoms, suits: Callable[[Context], bool]) -> Context | None:
        """Gives such a context, for which each choice is the first that `suits` and does not clash."""
        context = None if CLASH in start.atoms else start
        while context and context.is_open and (choice := next(self._rules.open_choices(context.atoms), None)):
            options = (self._extended(context, {atom}) for atom in self._in_order(choice, avoided))
            context = next((each for each in options if CLASH not in each.atoms and suits(each)), None)
        return context

    def _lightest(self, atoms: set[int], choice: Clause, avoided: Atoms) -> set[int]:
        """Gives what the first alternative with the fewest avoided atoms adds by the type clauses alone."""
        options = []
        for atom in self._in_order(choice, avoided):
            atoms -= (gained := self._rules.close(atoms, {atom}))
            if CLASH not in gained:
                if avoided.isdisjoint(gained):
                    return gained
                options.append(gained)
        return min(options, key=lambda gained: len(avoided & gained), default={CLASH})

    def _in_order(self, choice: Clause, avoided: Atoms) -> list[int]:
        return sorted(choice.head, key=lambda atom: (atom in avoided, atom in self._classes, atom))
