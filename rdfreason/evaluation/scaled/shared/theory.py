"""The program as the scaled engine asks it: once for each distinct kind or domino, and then from memory."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from functools import cache, cached_property
from typing import Any

from rdfreason.clauses.chaining import ClauseIndex
from rdfreason.clauses.program import (
    AT_Y,
    CLASH,
    NAMED,
    SAME,
    Atom,
    Atoms,
    Clause,
    Program,
    SafeRule,
    both_ways,
    is_role,
    mirrored,
    place,
)
from rdfreason.columns.arrays import Column
from rdfreason.elimination.horn_rules import EdgeRules
from rdfreason.elimination.on_demand import TypeChecker
from rdfreason.elimination.sat import Solver
from rdfreason.elimination.types import Types
from rdfreason.evaluation.scaled.shared.atom_sets import EMPTY, SetTable
from rdfreason.evaluation.scaled.shared.edge_steps import EdgeSteps
from rdfreason.evaluation.scaled.shared.paths import PathRoles


class Theory:
    """Answers questions about kinds and labels, which it takes and gives as their numbers in `sets`."""

    def __init__(self, program: Program) -> None:
        as_clauses = {rule: clause for rule in program.rules if (clause := _as_clause(rule))}
        on_edges = [clause for clause in as_clauses.values() if any(map(is_role, clause.body))]
        on_types = [clause for clause in as_clauses.values() if not any(map(is_role, clause.body))]
        self.sets = SetTable()
        self._has_hidden_individuals = bool(program.assertions.hidden)
        self.answers = program.answers()
        self.solved: dict[Hashable, Any] = {}
        """The outcomes of small subproblems, which depend on the program alone."""
        self._program = replace(program, type_clauses=program.type_clauses + on_types)
        self.types, self.long_lists = Types(TypeChecker(self._program)), program.long_lists
        self._edge_clauses = program.edge_clauses + on_edges
        edge_rules = EdgeRules(self._edge_clauses) if on_edges else self.types.checker.edge_rules
        self.steps = EdgeSteps(self.sets, edge_rules)
        self.family_of = {role: family for family in program.functional for role in family}
        self.functional = frozenset(self.family_of)
        self.rules = [rule for rule in program.rules if rule not in as_clauses]
        self.singletons = frozenset(rule.body[0].predicate for rule in self.rules if rule.key == ())
        """The atoms of the nominals, each of which a rule keeps to one node."""
        self.closed_roles = [role for role, _, is_read in program.transitive if is_read]
        self.paths = PathRoles(program)
        self.model_rules = self.rules + list(map(_transitivity, self.closed_roles))
        self.premises = _variables(atom for rule in self.model_rules for atom in rule.body)
        self.conclusions = _variables(atom for rule in self.model_rules for atom in rule.head)
        self.needed_on_edges: dict[tuple[Atoms, Atoms], dict[Clause, None]] = defaultdict(dict)
        """The edge clauses that proposals have violated, by the known atoms of x and the known roles."""
        self.first_types = [self.default_type, self.minimal_type]
        """The two ways to give each kind a type to start from. The one that last did better is first."""
        self._settled: dict[int, int] = {}
        self._closure = cache(self._closure_of)
        self.violated = cache(self._violated)
        self.within_reach = cache(self._within_reach)
        self.read_at_y = cache(self._read_at_y)

    def of_nominals(self, kinds: Column) -> dict[int, Atoms]:
        """Gives the atoms of each nominal that one of these kinds has."""
        sets, nominals = self.sets, self._program.nominals
        present = sets.present(kinds) if nominals else []
        return {nominal: sets[kind] for kind in present for nominal in sets[kind] & nominals}

    def types_knowing(self, kinds: Column) -> Types:
        """Gives the types in which each stand-in has all that its nominal has in these kinds."""
        return Types(TypeChecker(self._program.knowing(self.of_nominals(kinds))))

    @cached_property
    def edge_clauses(self) -> ClauseIndex:
        """Gives the edge clauses one by one. Only a search needs that, so a Horn program never builds it."""
        return ClauseIndex(both_ways(self._edge_clauses))

    def extend(self, kind: int, news: int) -> int:
        """Gives the kind with the news and all that is known to follow from both."""
        closed = self._closure(kind, news)
        return self._settled.get(closed, closed)

    def settle(self, kind: int) -> int:
        """Gives the kind with all that holds in each of its good types. `extend` remembers the answer.

        Where stand-ins give a kind very many good types, it gains only what needs no choice. That is exact,
        since the rest is in the first model, and is decided with the other candidates.
        """
        if kind not in self._settled:
            atoms = self.sets[kind]
            is_dear = self._has_hidden_individuals or self.types.checker.phases.positive
            find = self.types.least if is_dear else self.types.entailed
            entailed = atoms if CLASH in atoms else find(atoms)
            self._settled[kind] = self.sets.number(atoms | {CLASH} if entailed is None else entailed)
            self._settled[self._settled[kind]] = self._settled[kind]
        return self._settled[kind]

    def default_type(self, kind: int, avoided: Sequence[int] = ()) -> int:
        """Gives a good type for a settled kind that has one, with as few of the `avoided` atoms as it can."""
        known = self.sets[kind]
        found = self.types.default(known) or known
        if not (found - known).isdisjoint(avoided):
            found = self.types.checker.guess(known, frozenset(avoided)) or found
        if not (found - known).isdisjoint(avoided):
            found = self.types.solve_avoiding(self.types.unknown(Solver(), known), avoided) or found
        return self.sets.number(found)

    def minimal_type(self, kind: int, avoided: Sequence[int] = ()) -> int:
        """Gives a good type as the solver chooses it, where `default_type` takes the first alternatives."""
        known = self.sets[kind]
        return self.sets.number(
            self.types.solve_avoiding(self.types.unknown(Solver(), known), avoided) or known
        )

    def slots(self, label: Atoms) -> Atoms:
        """Gives the functional roles that an edge with this label could come to have."""
        return self.within_reach(label)[0] & self.functional

    def close_label(self, label: int) -> int:
        return self.step(EMPTY, label, EMPTY)[1]

    def is_domino(self, x: int, label: int, y: int) -> bool:
        to_x, closed, to_y, is_open = self.steps.of_one(x, label, y)
        return not is_open and (to_x, closed, to_y) == (EMPTY, label, EMPTY)

    def step(self, x: int, label: int, y: int) -> tuple[int, int, int]:
        """Gives what the Horn edge clauses add to x, the whole label after them, and what they add to y."""
        return self.steps.of_one(x, label, y)[:3]

    def _closure_of(self, kind: int, news: int) -> int:
        atoms = set(self.sets[kind])
        self.types.checker.type_rules.close(atoms, self.sets[news])
        return self.sets.number(frozenset(atoms))

    def _violated(self, x: Atoms, label: Atoms, y: Atoms) -> list[Clause]:
        return self.edge_clauses.chase({*x, *label, *mirrored(y)}, label)

    def _read_at_y(self, label: Atoms) -> Atoms:
        """Gives the atoms of the neighbour that can make a difference to an edge with this label."""
        return mirrored(
            {v for body, head in self.within_reach(label)[1] for v in body | head if place(v) == AT_Y}
        )

    def _within_reach(self, label: Atoms) -> tuple[Atoms, list[Clause]]:
        """Gives the roles that an edge with this label could come to have, and the clauses that could
        fire."""
        agenda, found, reached = sorted(label), set(label), set()
        clauses = []
        for role in agenda:
            reached.add(role)
            for clause in self.edge_clauses.by_body_variable.get(role, ()):
                if reached >= set(filter(is_role, clause.body)):
                    clauses.append(clause)
                    agenda += (new := [v for v in clause.head - found if is_role(v)])
                    found.update(new)
        return frozenset(found), clauses


def _as_clause(rule: SafeRule) -> Clause | None:
    """Gives a rule about one node or one connected pair as a clause, or None for any other rule.

    That is exact since the clause meets only the graph's nodes and edges, and never a witness's child: a type
    clause is guarded by NAMED, and an edge clause is kept from the type checker.

        rule:    Parent(?x) ^ hasChild(?x, ?y) -> Child(?y)
        clause:  Parent(x) ∧ hasChild(x,y) → Child(y)
        work:    one step for each distinct domino, and no join
    """
    atoms = rule.body + rule.head
    variables = sorted({variable for atom in atoms for variable in atom.arguments})
    if rule.calls or len(variables) > 2 or any(atom.predicate == SAME for atom in atoms):
        return None
    if any(len(set(atom.arguments)) != len(atom.arguments) for atom in atoms):
        return None
    # Adding 1 moves a concept from x to y, and turns a role round.
    body, head = (
        frozenset(atom.predicate + variables.index(atom.arguments[0]) for atom in side)
        for side in (rule.body, rule.head)
    )
    if len(variables) == 1:
        return Clause(body | {NAMED}, head)
    return Clause(body, head) if any(map(is_role, body)) else None


def _transitivity(role: int) -> SafeRule:
    return SafeRule((Atom(role, (0, 1)), Atom(role, (1, 2))), (Atom(role, (0, 2)),))


def _variables(atoms: Iterable[Atom]) -> Atoms:
    predicates = frozenset(atom.predicate for atom in atoms) - {SAME}
    return predicates | mirrored(filter(is_role, predicates))
