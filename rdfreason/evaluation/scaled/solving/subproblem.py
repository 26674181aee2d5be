"""A few nodes and their edges as one satisfiability problem, with equality.

Clauses reach the solver only once a proposal violates them, and equalities only once a functional role
asks for them.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from rdfreason.clauses.program import NOTHING, SAME, Atoms, Clause, is_role, mirrored, swapped
from rdfreason.elimination.sat import FALSE, TRUE, Loop, Solver, Unknown, ground
from rdfreason.evaluation.scaled.shared.rule_matches import Fact, Instance
from rdfreason.evaluation.scaled.shared.theory import Theory
from rdfreason.evaluation.scaled.solving.functional_roles import share_out
from rdfreason.evaluation.scaled.solving.proof_forest import ProofForest

Pair = tuple[int, int]
_Labels = dict[Pair, Atoms]


class Fixed(NamedTuple):
    """A neighbour that keeps its type, differs from all others, and has used up the `blocked` roles."""

    atoms: Atoms
    blocked: Atoms


class Subproblem(NamedTuple):
    """Nodes are numbered from 0, the free ones first. Equal subproblems have equal solutions."""

    free: tuple[Atoms, ...]
    fixed: tuple[Fixed, ...]
    pairs: tuple[tuple[int, int, Atoms], ...]
    different: tuple[tuple[int, ...], ...] = ()
    instances: tuple[Instance, ...] = ()
    preferred: tuple[Fact, ...] = ()
    """Facts to make true, unless the free nodes alone stand against that."""


class Solution(NamedTuple):
    types: list[Atoms]
    labels: _Labels
    classes: list[int]
    """For each node, the least node that it equals."""


class SubproblemSolver:
    """Each clause about a fixed node holds on the assumption that it is fixed. So the core of a failure
    names the fixed nodes that stand in the way. A failure with no fixed node in its core is a proof."""

    def __init__(self, theory: Theory, problem: Subproblem) -> None:
        self._theory, self._problem = theory, problem
        self._solver = solver = Solver()
        self._free = len(problem.free)
        self._nodes = [theory.types.unknown(solver, kind) for kind in problem.free]
        self._nodes += (Unknown(solver, fixed.atoms, fixed=True) for fixed in problem.fixed)
        self._selectors = [TRUE] * self._free + [solver.variable() for _ in problem.fixed]
        self._edges: dict[Pair, Unknown] = {}
        self._neighbours: dict[int, list[int]] = defaultdict(list)
        self._equal: dict[Pair, int] = {}
        self._shared_out: set[tuple[int, tuple[int, ...]]] = set()
        self._soft: dict[int, None] = {}
        """The assumptions that are dropped as soon as they are in a core."""
        self.core: list[int] = []
        """The fixed nodes that the last failure rests on."""
        for i, j, known in problem.pairs:
            self._connect(i, j, known)
        for instance in problem.instances:
            literals = [*(-self._literal(fact) for fact in instance.body), *map(self._literal, instance.head)]
            self._add(literals, *instance.nodes())
        self._preferred = dict.fromkeys(map(self._literal, problem.preferred))

    def solve(self, denied: Fact | None = None) -> Solution | None:
        return self._solve([-self._literal(denied)] if denied else [])

    def entailed(self, facts: Iterable[Fact]) -> list[Fact]:
        """Gives the backbone, which is those of the facts that hold in every solution."""
        held = {fact: self._literal(fact) for fact in facts}
        while held:
            attempt = self._solver.variable()
            self._solver.add([-attempt, *(-literal for literal in held.values())])
            if self._solve([attempt]) is None:
                break
            held = {fact: literal for fact, literal in held.items() if self._solver.holds(literal)}
        return list(held)

    def _solve(self, assumptions: list[int]) -> Solution | None:
        solver = self._solver
        required = self._selectors[self._free :] + assumptions
        solver.hints.clear()
        while True:
            if solver.solve([*required, *self._preferred, *self._soft]):
                if solution := self._accepted():
                    return solution
                continue
            core = set(solver.core())
            self.core = [i for i in range(self._free, len(self._nodes)) if self._selectors[i] in core]
            soft = self._soft if self.core or not core.isdisjoint(self._soft) else self._preferred
            if core.isdisjoint(soft):
                return None
            for assumption in core.intersection(soft):
                del soft[assumption]

    def _accepted(self) -> Solution | None:
        """Gives the solver's proposal if it is a model. Otherwise the solver is told why."""
        types = [node.value() for node in self._nodes]
        labels = {pair: edge.value() for pair, edge in self._edges.items()}
        merges = ProofForest()
        for (i, j), equal in self._equal.items():
            if self._solver.holds(equal):
                merges.unite(i, j, None)
        denied = [pair for pair, equal in self._equal.items() if not self._solver.holds(equal)]
        if not self._theory.types.accept(self._nodes[: self._free]) or not self._has_dominoes(types, labels):
            return None
        labels |= {(j, i): mirrored(label) for (i, j), label in labels.items()}
        if not self._unites_successors(labels, merges):
            return None
        lemmas = list(self._congruence(types, labels, merges, denied)) if merges else []
        for literals, nodes in lemmas:
            self._add(literals, *nodes)
        return None if lemmas else Solution(types, labels, [merges.find(i) for i in range(len(types))])

    def _has_dominoes(self, types: list[Atoms], labels: _Labels) -> bool:
        valid = True
        for (i, j), label in labels.items():
            if violated := self._theory.violated(types[i], label, types[j]):
                valid = False
                self._needed(i, j).update(dict.fromkeys(violated))
                self._require(i, j, violated)
        return valid

    def _unites_successors(self, labels: _Labels, merges: ProofForest) -> bool:
        """Merges what the functional roles make equal, and says whether the solver needed no new clause."""
        functional = self._theory.functional
        carried = [(i, j, role) for (i, j), label in labels.items() for role in label & functional]
        settled, again = True, True
        while again and settled:
            again = False
            first: dict[Pair, Pair] = {}
            for i, j, role in carried:
                h, k = first.setdefault((merges.find(i), role), (i, j))
                if merges.find(k) == merges.find(j):
                    continue
                if h == i and self._share_out(i, self._theory.family_of[role]):
                    settled = False
                elif settled:
                    reason = [self._role(role, i, j), self._role(role, h, k), *self._path(merges, h, i)]
                    reason += (self._selectors[node] for node in (h, i, j, k))
                    if max(j, k) < self._free:
                        merges.unite(j, k, reason)
                        again = True
                    else:
                        self._add([-literal for literal in reason])
                        settled = False
        return settled

    def _share_out(self, node: int, family: tuple[int, ...]) -> bool:
        """At the first conflict, assumes that all successors differ, and requires it where that is known."""
        if (node, family) in self._shared_out:
            return False
        self._shared_out.add((node, family))
        slots = {
            j: [self._role(role, node, j) for role in family]
            for j in self._neighbours[node]
            if not self._theory.within_reach(self._known(node, j))[0].isdisjoint(family)
        }
        self._soft[all_differ := self._solver.variable()] = None
        share_out(self._solver, [(all_differ, row) for row in slots.values()])
        if node < self._free:
            for group in (range(self._free, len(self._nodes)), *self._problem.different):
                share_out(self._solver, [(self._selectors[j], slots[j]) for j in group if j in slots])
        return True

    def _congruence(
        self, types: list[Atoms], labels: _Labels, merges: ProofForest, denied: list[Pair]
    ) -> Iterator[tuple[list[int], tuple[int, ...]]]:
        """Gives the clauses about equal nodes that the proposal violates, each with its fixed nodes."""

        @cache
        def unless(i: int, j: int) -> list[int]:
            return [-literal for literal in self._path(merges, i, j)]

        for i, j in denied:
            if merges.find(i) == merges.find(j):
                yield [*unless(i, j), self._equal[i, j]], ()
        for group in self._problem.different:
            seen: dict[int, int] = {}
            yield from ((unless(i, j), ()) for j in group if (i := seen.setdefault(merges.find(j), j)) != j)
        for members in merges.classes():
            shared = NOTHING.union(*(types[i] for i in members))
            if disputed := shared - shared.intersection(*(types[i] for i in members)):
                for i, j in merges.links(members):
                    for atom in disputed:
                        yield from _equivalent(
                            unless(i, j), self._nodes[i].literal(atom), self._nodes[j].literal(atom), ()
                        )
        models: dict[Pair, Pair] = {}
        first = [merges.find(i) for i in range(len(types))]
        for (i, j), label in labels.items():
            if (ends := (first[i], first[j]))[0] > ends[1]:
                continue  # The same edge, read from its other end, gives the same clauses.
            h, k = models.setdefault(ends, (i, j))
            for role in label ^ labels[h, k]:
                guard = unless(h, i) + unless(k, j)
                yield from _equivalent(guard, self._role(role, i, j), self._role(role, h, k), (h, i, j, k))

    def _path(self, merges: ProofForest, start: int, end: int) -> list[int]:
        """Gives equalities that lead from one node to the other. Each gets its variable on first use."""
        literals = []
        for i, j, reason in merges.explain(start, end):
            literals.append(equal := self._literal(Fact(SAME, i, j)))
            if reason is not None:
                self._solver.prefer(equal)
                self._add([*(-literal for literal in reason), equal])
        return literals

    def _literal(self, fact: Fact) -> int:
        predicate, i, j = fact
        if predicate != SAME:
            return self._role(predicate, i, j) if is_role(predicate) else self._nodes[i].literal(predicate)
        if i == j or max(i, j) >= self._free:
            return TRUE if i == j else FALSE
        pair = min(i, j), max(i, j)
        if pair not in self._equal:
            self._equal[pair] = self._solver.variable()
        return self._equal[pair]

    def _role(self, role: int, i: int, j: int) -> int:
        if i > j:
            role, i, j = swapped(role), j, i
        if (i, j) not in self._edges:
            self._connect(i, j, NOTHING)
        return self._edges[i, j].literal(role)

    def _known(self, i: int, j: int) -> Atoms:
        return self._edges[i, j].known if i <= j else mirrored(self._edges[j, i].known)

    def _connect(self, i: int, j: int, known: Atoms) -> None:
        edge = self._edges[i, j] = (Loop if i == j else Unknown)(self._solver, known)
        self._neighbours[i].append(j)
        self._neighbours[j] += [i] if i != j else []
        self._require(i, j, list(self._needed(i, j)))
        if j >= self._free:
            for role in self._problem.fixed[j - self._free].blocked:
                self._add([-edge.literal(swapped(role))], j)

    def _needed(self, i: int, j: int) -> dict[Clause, None]:
        return self._theory.needed_on_edges[self._nodes[i].known, self._edges[i, j].known]

    def _require(self, i: int, j: int, clauses: list[Clause]) -> None:
        ends, unless = (self._nodes[i], self._edges[i, j], self._nodes[j]), -self._selectors[j]
        for clause in clauses:
            self._solver.add([unless, *ground(clause, *ends)])

    def _add(self, literals: list[int], *nodes: int) -> None:
        self._solver.add([*literals, *(-self._selectors[node] for node in nodes)])


def _equivalent(
    unless: list[int], a: int, b: int, nodes: tuple[int, ...]
) -> Iterator[tuple[list[int], tuple[int, ...]]]:
    yield [*unless, -a, b], nodes
    yield [*unless, a, -b], nodes
