"""An individual together with its edges, while its neighbours keep their types in a model.

Fixing a neighbour leaves a few clauses on x and the edge: a *spoke*. A *star* is a kind with its spokes.
Equal spokes are counted up to the number of functional roles that they can carry, plus one, since further
neighbours can copy a spoke that carries no such role. Large data has few distinct stars, each solved once.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from rdfreason.clauses.program import (
    AT_X,
    AT_Y,
    NOTHING,
    Atoms,
    Clause,
    is_role,
    mirrored,
    place,
    predicate_of,
)
from rdfreason.columns.arrays import Column, factorize_runs, ranks_among_equals, spans
from rdfreason.elimination.sat import FALSE, Loop, Solver, Unknown
from rdfreason.evaluation.scaled.shared.atom_sets import EMPTY, per_distinct
from rdfreason.evaluation.scaled.shared.graph import Graph
from rdfreason.evaluation.scaled.shared.theory import Theory
from rdfreason.evaluation.scaled.solving.functional_roles import share_out

_STARS_PER_SOLVER = 32
"""A solver keeps the type clauses that each star has needed, and so slows down with use."""


class Spoke(NamedTuple):
    clauses: frozenset[Clause]
    known_functional: Atoms
    functional: Atoms
    """All functional roles that the edge can carry from x."""
    is_loop: bool


class _Template(NamedTuple):
    """A spoke's clauses as signed places in `variables`, counted from 1, and the atoms that they name."""

    variables: list[int]
    clauses: list[list[int]]
    atoms: Atoms


class Star(NamedTuple):
    kind: Atoms
    required: frozenset[Clause]
    spokes: tuple[int, ...]


class Solutions(NamedTuple):
    """A type for each node of a cover and a label for each edge. If a star has no solution, its node gets
    no type, and `crowded` has the functional roles that stood in the way."""

    types: Column
    labels: Column
    crowded: Column


class Spokes:
    """Numbers the spokes. Number 0 asks nothing of x."""

    def __init__(self, theory: Theory) -> None:
        self._theory, self._sets = theory, theory.sets
        self.spokes = [Spoke(frozenset(), NOTHING, NOTHING, False)]
        self._numbers = {self.spokes[0]: 0}
        self._towards_read, self._given_read = cache(self._towards), cache(self._given)
        self._read_at_y, self.template = cache(self._atoms_of_y), cache(self._template)

    def towards(self, certain: int, label: int, y: int, taken: int, is_loop: bool, keep_rules: bool) -> int:
        """Calls `_towards` with just the atoms of y that the edge can read, which lets calls be shared."""
        read = self._sets.number(self._sets[y] & self._read_at_y(certain, label))
        return self._towards_read(certain, label, read, taken, is_loop, keep_rules)

    def given(self, spoke: int, kind: int) -> int:
        """Gives the spoke, simplified by the atoms that x is known to have."""
        return self._given_read(spoke, self._sets.number(self._sets[kind] & self.template(spoke).atoms))

    def _atoms_of_y(self, certain: int, label: int) -> Atoms:
        return self._theory.read_at_y(self._sets[certain] | self._sets[label])

    def _template(self, spoke: int) -> _Template:
        clauses = self.spokes[spoke].clauses
        variables = sorted({variable for body, head in clauses for variable in body | head})
        places = {variable: i for i, variable in enumerate(variables, 1)}
        rows = [[*(-places[v] for v in body), *(places[v] for v in head)] for body, head in clauses]
        return _Template(variables, rows, frozenset(predicate_of(v) for v in variables if not is_role(v)))

    def _towards(self, certain: int, label: int, y: int, taken: int, is_loop: bool, keep_rules: bool) -> int:
        """Gives the spoke of an edge with the known roles `certain`, and the roles `label` in the model.
        The neighbour has the type `y`, and uses the functional roles `taken` already."""
        theory, known, current = self._theory, self._sets[certain], self._sets[label]
        roles, clauses = theory.within_reach(known)
        true = known if is_loop else known | mirrored(self._sets[y])
        left = [
            Clause(body - true, head if is_loop else frozenset(v for v in head if place(v) != AT_Y))
            for body, head in clauses
            if true.isdisjoint(head) and (is_loop or all(place(v) != AT_Y for v in body - true))
        ]
        blocked = NOTHING if is_loop else mirrored(self._sets[taken]) - current
        if keep_rules:
            blocked |= theory.premises - current
            if kept := current & theory.conclusions - known:
                return self._towards(self._sets.number(known | kept), label, y, taken, is_loop, keep_rules)
        left += (Clause(frozenset([role]), NOTHING) for role in blocked & roles)
        return self._number(left, known & theory.functional, is_loop)

    def _given(self, spoke: int, kind: int) -> int:
        clauses, functional, _, is_loop = self.spokes[spoke]
        true = self._sets[kind] | self._sets[self._sets.mirror(kind)] if is_loop else self._sets[kind]
        left = [Clause(body - true, head) for body, head in clauses if true.isdisjoint(head)]
        return self._number(left, functional, is_loop)

    def _number(self, clauses: list[Clause], functional: Atoms, is_loop: bool) -> int:
        """Leaves out the clauses about roles that nothing can make true."""
        possible: set[int] = set()
        live: set[Clause] = set()
        while fresh := [c for c in clauses if c not in live and possible >= {*filter(is_role, c.body)}]:
            live.update(fresh)
            possible.update(role for _, head in fresh for role in filter(is_role, head))
            possible |= mirrored(possible) if is_loop else NOTHING
        if not live and not functional:
            return 0
        spoke = Spoke(frozenset(live), functional, functional | possible & self._theory.functional, is_loop)
        if spoke not in self._numbers:
            self._numbers[spoke] = len(self.spokes)
            self.spokes.append(spoke)
        return self._numbers[spoke]


class StarCover:
    """The stars of some nodes in a model. `known` has the same representatives as the model.

    With `keep_rules`, a star may change nothing that could violate a rule: it makes no atom of a rule's
    body newly true, and none of a head newly false.
    """

    def __init__(
        self, theory: Theory, spokes: Spokes, known: Graph, model: Graph, nodes: Column, keep_rules: bool
    ) -> None:
        self._theory, self._spokes = theory, spokes
        self.nodes = nodes
        self.edges = edges = model.edges_of(nodes)
        sources, targets = model.sources[edges], model.targets[edges]
        self.known_labels = known.labels_at(model.keys[edges])
        towards = per_distinct(
            partial(spokes.towards, keep_rules=keep_rules),
            self.known_labels,
            model.labels[edges],
            model.atoms[targets],
            functional_roles_taken(theory, model)[targets],
            sources == targets,
        )
        self.spoke_of = per_distinct(spokes.given, towards, known.atoms[sources])
        self.owner = np.searchsorted(nodes, sources)
        copies = per_distinct(lambda spoke: len(spokes.spokes[spoke].functional) + 1, self.spoke_of)
        self.rank = np.minimum(ranks_among_equals(self.owner, self.spoke_of), copies)
        """Each edge's rank among its node's edges with the same spoke, capped at the copies that count."""
        counted = np.flatnonzero((self.rank < copies) & (self.spoke_of != 0))
        counted = counted[np.lexsort((self.rank[counted], self.spoke_of[counted], self.owner[counted]))]
        sizes = np.bincount(self.owner[counted], minlength=len(nodes)) + 2
        self._starts = np.cumsum(sizes) - sizes
        self._sizes, self._items = sizes, np.zeros(int(sizes.sum()), np.int32)
        self._items[self._starts] = known.atoms[nodes]
        if keep_rules:
            self._items[self._starts + 1] = per_distinct(self._part_in_rules, model.atoms[nodes])
        self._items[spans(self._starts + 2, sizes - 2)[1]] = self.spoke_of[counted]
        self.star_of, self._examples = factorize_runs(self._items, self._starts)
        self._keep_rules = keep_rules

    def __len__(self) -> int:
        return len(self._examples)

    def star(self, number: int) -> Star:
        node = self._examples[number]
        kind, in_rules, *spokes = self._items[self._starts[node] :][: self._sizes[node]].tolist()
        known, current = self._theory.sets[kind], self._theory.sets[in_rules]
        required: list[Clause] = []
        if self._keep_rules:
            concepts = (atom for atom in self._theory.premises - current if place(atom) == AT_X)
            required += (Clause(frozenset([atom]), NOTHING) for atom in concepts)
            required += (
                Clause(NOTHING, frozenset([atom])) for atom in current & self._theory.conclusions - known
            )
        return Star(known, frozenset(required), tuple(spokes))

    def solvers(self, numbers: Iterable[int]) -> Iterator[tuple[int, Star, "StarSolver"]]:
        """Gives each of these stars with a solver, which is valid until the next star is given.

        Stars that differ only in their kinds share a solver, where their spokes are dearer to state than
        their kinds are to assume. That is exact, since a solver learns only what holds whatever is assumed.

            stars:    a Student and a Student ⊓ Athlete, each with a spoke to a Course
            stated:   Student, and the spoke
            assumed:  Athlete, while the second is asked
        """
        alike: dict[Star, list[tuple[int, Star]]] = defaultdict(list)
        for number in numbers:
            star = self.star(number)
            clauses = sum(len(self._spokes.spokes[spoke].clauses) for spoke in star.spokes)
            alike[star._replace(kind=NOTHING) if clauses > len(star.kind) else star].append((number, star))
        for shape, stars in alike.items():
            for start in range(0, len(stars), _STARS_PER_SOLVER):
                some = stars[start : start + _STARS_PER_SOLVER]
                common = frozenset.intersection(*(star.kind for _, star in some))
                solver = StarSolver(self._theory, self._spokes, shape._replace(kind=common))
                for number, star in some:
                    solver.assume(star.kind)
                    yield number, star, solver

    def solutions(self, avoided: Sequence[int] = ()) -> Solutions:
        sets = self._theory.sets
        types, crowded = np.zeros((2, len(self)), np.int32)
        additions: dict[tuple[int, int], list[int]] = {}
        for number, star, solver in self.solvers(range(len(self))):
            if (solved := solver.solve(avoided=avoided)) is None:
                crowded[number] = sets.number(solver.crowded())
                continue
            types[number] = sets.number(solved)
            for spoke in set(star.spokes):
                additions[number, spoke] = [*map(sets.number, solver.labels(spoke))]

        def label(star: int, spoke: int, rank: int, known: int) -> int:
            return sets.union(known, additions[star, spoke][rank]) if (star, spoke) in additions else known

        labels = per_distinct(label, self.star_of[self.owner], self.spoke_of, self.rank, self.known_labels)
        return Solutions(types[self.star_of], labels, crowded[self.star_of])

    def _part_in_rules(self, type_: int) -> int:
        theory = self._theory
        return theory.sets.number(theory.sets[type_] & (theory.premises | theory.conclusions))


def functional_roles_taken(theory: Theory, model: Graph) -> Column:
    """Gives for each node the set of functional roles that it has to some neighbour."""
    sets, taken = theory.sets, np.zeros(len(model.atoms), np.int32)
    if theory.functional:
        carried = per_distinct(lambda label: sets.number(sets[label] & theory.functional), model.labels)
        nodes, unions = sets.union_by_key(model.sources[carried != EMPTY], carried[carried != EMPTY])
        taken[nodes] = unions
    return taken


class StarSolver:
    def __init__(self, theory: Theory, spokes: Spokes, star: Star) -> None:
        self._theory, self._solver = theory, Solver()
        self._x = x = theory.types.unknown(self._solver, star.kind)
        x.require(star.required)
        self._assumed: list[int] = []
        self._edges: dict[int, list[Unknown]] = defaultdict(list)
        carriers = defaultdict(list)
        for number in star.spokes:
            spoke = spokes.spokes[number]
            edge = (Loop if spoke.is_loop else Unknown)(self._solver, spoke.known_functional)
            if spoke.is_loop:
                edge.known |= mirrored(edge.known)
            self._edges[number].append(edge)
            variables, clauses, _ = spokes.template(number)
            literals = [edge.literal(v) if is_role(v) else x.literal(predicate_of(v)) for v in variables]
            signed = [0, *literals, *(-literal for literal in reversed(literals))]
            for clause in clauses:
                self._solver.add([signed[i] for i in clause])
            for family in {theory.family_of[role] for role in spoke.functional}:
                carriers[family].append(
                    [edge.literal(role) if role in spoke.functional else FALSE for role in family]
                )
        self._families = {
            self._solver.variable(): family for family, rows in carriers.items() if len(rows) > 1
        }
        for selector, family in self._families.items():
            share_out(self._solver, [(selector, slots) for slots in carriers[family]])

    def assume(self, kind: Atoms) -> None:
        """Gives x these atoms too, in place of those that were assumed before."""
        self._assumed = [self._x.literal(atom) for atom in sorted(kind - self._x.known)]

    def solve(self, *denied: int, avoided: Sequence[int] = ()) -> Atoms | None:
        """Gives a type for x in which the literals `denied` are false, and if it can the atoms `avoided`."""
        assumptions = [*self._assumed, *self._families, *(-literal for literal in denied)]
        return self._theory.types.solve_avoiding(self._x, avoided, assumptions)

    def labels(self, spoke: int) -> list[Atoms]:
        """Gives the last solution's label for each copy of the spoke, and then one for further neighbours."""
        labels = [edge.value() for edge in self._edges.get(spoke, ())] or [NOTHING]
        return [*labels, min(labels, key=lambda label: len(label & self._theory.functional))]

    def literal(self, predicate: int, spoke: int) -> int:
        if not is_role(predicate):
            return self._x.literal(predicate)
        return self._edges[spoke][0].literal(predicate) if spoke else FALSE

    def holds(self, literal: int) -> bool:
        return self._solver.holds(literal)

    def crowded(self) -> Atoms:
        """Gives one role of each family that had too few roles for the neighbours in the last failure."""
        return frozenset(self._families[v][0] for v in self._solver.core() if v in self._families)
