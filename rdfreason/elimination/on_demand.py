"""Type elimination on demand: **delex** for just the types that a candidate model uses.

A type is good if it satisfies the type clauses and has, for each open witness that it triggers, a
domino to a good type. That is a greatest fixpoint, so a type still under check counts as good.

The contexts give most dominoes outright. Where a disjunction fires, a guess is tried, and only if that fails
is a solver asked.
"""

from collections import Counter
from functools import cached_property
from typing import NamedTuple

from rdfreason.clauses.chaining import ClauseIndex
from rdfreason.clauses.program import CLASH, NOTHING, Atoms, Clause, Program, Witness
from rdfreason.elimination.contexts import Context, Contexts, Edge
from rdfreason.elimination.domino_search import DominoSearch, Support
from rdfreason.elimination.guesses import Guesser
from rdfreason.elimination.horn_rules import EdgeRules, TypeRules
from rdfreason.elimination.phases import Phases

_NARROW_LEMMAS = 3
"""How often a witness's demand is explained by all that its edge reads, before a solver finds the cause."""
_LONGEST_LEMMA = 12
"""A longer explanation seldom applies again, and slows every later check."""


class Domino(NamedTuple):
    witness: Witness
    label: Atoms
    neighbour: Atoms


class TypeChecker:
    def __init__(self, program: Program) -> None:
        self._program = program
        self.type_rules, self.edge_rules = TypeRules(program.type_clauses), EdgeRules(program.edge_clauses)
        self._contexts = Contexts(self.type_rules, self.edge_rules, program.witnesses, program.nominals)
        classes = frozenset(program.classes.values())
        self._roots = Guesser(self.type_rules, self._contexts, classes, for_roots=True)
        self._children = Guesser(self.type_rules, self._contexts, classes, for_roots=False)
        self.learned: dict[Clause, None] = {}
        self.phases = Phases(program)
        self.accepted: dict[Atoms, None] = {}
        """The types that were asked about and found good. They include the types of every model so far."""
        self._good: set[Atoms] = set()
        self._bad: set[Atoms] = set()
        self._dominoes: dict[Atoms, list[Domino]] = {}
        self._supports: dict[tuple[Edge, Context], Support | None] = {}
        self._narrow_lemmas: Counter[Witness] = Counter()

    @cached_property
    def type_clauses(self) -> ClauseIndex:
        """Gives an index of the program's type clauses and the learned ones. A Horn program never needs
        it."""
        return ClauseIndex([*self._program.type_clauses, *self.learned])

    @cached_property
    def _search(self) -> DominoSearch:
        return DominoSearch(self._program, list(self.learned), self._contexts, self._learn, self.phases)

    def saturated(self, atoms: Atoms) -> Atoms:
        """Gives the atoms with all that follows without a choice, which may be CLASH."""
        return self._contexts.of(atoms).atoms

    def guess(self, atoms: Atoms, avoided: Atoms = NOTHING) -> Atoms | None:
        """Gives a good type with these atoms and few of the `avoided`, if a guess leads to one."""
        start = self._contexts.of(atoms)
        context = self._roots.avoiding(start, avoided) if avoided else self._roots.first(start)
        return context.atoms if context and self._is_good(context.atoms) else None

    def least_type(self, atoms: Atoms) -> Atoms | None:
        """Gives the least good type with these atoms, if it takes no choice to find one."""
        least = self.saturated(atoms)
        return least if self._is_least(least) else None

    def objections(self, candidate: Atoms) -> list[Clause]:
        """Gives no clauses if the candidate is a good type. Otherwise it gives type clauses that hold in
        every model, and the candidate violates at least one of them."""
        if candidate in self.accepted:
            return []
        violated = self.type_clauses.violated(candidate)
        if not violated and not self._is_good(candidate):
            violated = self.type_clauses.violated(candidate)
        return violated

    def dominoes(self, good: Atoms) -> list[Domino]:
        """Gives the domino that shows each witness of a good type to be met."""
        if good in self._dominoes:
            return self._dominoes[good]
        return [Domino(w, edge.label, edge.child.atoms) for w, edge in self._contexts.of(good).edges.items()]

    def _is_good(self, root: Atoms) -> bool:
        is_good = root in self._good or self._is_least(root) or self._survives(root)
        if is_good:
            self.accepted[root] = None
        return is_good

    def _is_least(self, atoms: Atoms) -> bool:
        context = self._contexts.of(atoms)
        return not context.is_open and len(context.atoms) == len(atoms) and CLASH not in atoms

    def _survives(self, root: Atoms) -> bool:
        parents: dict[Atoms, list[Atoms]] = {root: []}
        dominoes: dict[Atoms, list[Domino]] = {}
        pending = [root]
        while pending:
            current = pending.pop()
            if current in self._bad or current not in parents:
                continue
            if current != root and all(p in self._bad or p not in parents for p in parents[current]):
                del parents[current]
                continue
            if (found := self._find_dominoes(current)) is None:
                self._bad.add(current)
                if current == root:
                    return False
                pending += parents[current]
                continue
            dominoes[current] = found
            for neighbour in self._to_check(found):
                if neighbour not in self._good:
                    if neighbour not in parents:
                        parents[neighbour] = []
                        pending.append(neighbour)
                    parents[neighbour].append(current)
        self._settle(root, dominoes)
        return root not in self._bad

    def _settle(self, root: Atoms, dominoes: dict[Atoms, list[Domino]]) -> None:
        """Marks as good all that the root's neighbours lead to, now that none of it is in doubt."""
        pending = [] if root in self._bad else [root]
        while pending:
            if (current := pending.pop()) not in self._good:
                self._good.add(current)
                self._dominoes[current] = dominoes[current]
                pending += self._to_check(dominoes[current])

    def _to_check(self, dominoes: list[Domino]) -> list[Atoms]:
        """Gives the neighbours that must be good in turn, which are all but the stand-ins.

        That is exact since a model bends the edge to the nominal itself, and drops the stand-in's tree.

            axioms:    A ⊑ ∃r.B,  B ⊑ {o},  B ⊑ ∃s.A
            checked:   the r-edge of an A, which demands B of o
            left out:  the stand-in's s-neighbour, since o has its own
        """
        return [neighbour for _, _, neighbour in dominoes if self._program.nominals.isdisjoint(neighbour)]

    def _find_dominoes(self, x: Atoms) -> list[Domino] | None:
        """Gives a domino for each witness, or None if the type violates a clause, old or learned just now."""
        context = self._contexts.of(x)
        is_saturated = len(context.atoms) == len(x)
        found: dict[Witness, Support | None] = {}
        for trigger in sorted(self._contexts.witnesses.keys() & x):
            for witness in self._contexts.witnesses[trigger]:
                edge = context.edges[witness] if is_saturated else self._contexts.edge_from(x, witness)
                if edge.up <= x:
                    found[witness] = self._guessed_support(edge, x)
                else:
                    self._learn_demands(witness, edge, x)
                    found[witness] = None
        if None in found.values():
            if self.type_clauses.violated(x):
                return None
            found = {w: known or self._search.support(w, x, self._bad) for w, known in found.items()}
        dominoes = [Domino(w, support.label, support.neighbour) for w, support in found.items() if support]
        return dominoes if len(dominoes) == len(found) else None

    def _guessed_support(self, edge: Edge, x: Atoms) -> Support | None:
        """Gives a support for x that is found without a solver, or None.

        The first choices serve most parents that share the edge. For the others, each choice is the first
        that asks nothing new of x. A guess that fails refutes nothing, since a solver is asked next.
        """

        def serves(support: Support | None) -> bool:
            return support is not None and support.needs <= x and support.neighbour not in self._bad

        def suits_x(child: Context) -> bool:
            return edge.shape.up.sent(child.atoms) <= x

        if serves(support := self._support(edge, self._children.first(edge.child))):
            return support
        support = self._support(edge, self._children.one_by_one(edge.child, NOTHING, suits_x))
        return support if serves(support) else None

    def _support(self, edge: Edge, child: Context | None) -> Support | None:
        if child and (edge, child) not in self._supports:
            to_x, label, to_y, is_open = self._contexts.across(edge, child)
            self._supports[edge, child] = None
            if not is_open and label == edge.label and to_y <= child.atoms:
                self._supports[edge, child] = Support(frozenset(to_x), NOTHING, label, child.atoms)
                if not child.is_open and self._program.nominals.isdisjoint(child.atoms):
                    self._good.add(child.atoms)
        return self._supports[edge, child] if child else None

    def _learn_demands(self, witness: Witness, edge: Edge, x: Atoms) -> None:
        """Learns clauses for the atoms that the witness forces on x, and that x lacks."""
        causes, demands = NOTHING, self._contexts.plain_edge(witness).up - x
        if not demands and self._narrow_lemmas[witness] < _NARROW_LEMMAS and len(edge.seen) <= _LONGEST_LEMMA:
            self._narrow_lemmas[witness] += 1
            causes, demands = edge.seen, edge.up - x
        for head in [NOTHING] if CLASH in demands else [frozenset([atom]) for atom in sorted(demands)]:
            self._learn(Clause(causes | {witness.trigger}, head))

    def _learn(self, clause: Clause) -> None:
        if clause not in self.learned:
            self.type_clauses.add(clause)
            self._search.add_type_clause(clause)
            self.learned[clause] = None
            self.phases.note([clause])
