"""Changes a model in a region, which grows until the change succeeds or is proved impossible.

A solution of the region with its neighbours fixed gives a model of all the facts. If the region has no
solution even without its neighbours, that is a proof. For a whole connected component, one of the two holds.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count, islice
from typing import NamedTuple

from rdfreason.clauses.program import SAME
from rdfreason.evaluation.scaled.shared.graph import Graph
from rdfreason.evaluation.scaled.shared.node_graph import Overlay
from rdfreason.evaluation.scaled.shared.rule_matches import Fact, Instance
from rdfreason.evaluation.scaled.shared.theory import Theory
from rdfreason.evaluation.scaled.solving.editable_model import Model, Patch
from rdfreason.evaluation.scaled.solving.regions import BoundedRegion, Region
from rdfreason.evaluation.scaled.solving.subproblem import Solution, Subproblem, SubproblemSolver

HUB = 32

_REMEMBERED_SUBPROBLEMS = 20_000
_LARGEST_REMEMBERED = 200
_CAUTIOUS_ROUNDS = 4
_EVASIONS = 2


class Changed(NamedTuple):
    patch: Patch
    undo: Patch


class Impossible(NamedTuple):
    """The facts among these nodes, with these instances of rules, rule out what was asked for."""

    nodes: list[int]
    instances: list[Instance]


class TooMuchEffortError(Exception):
    """The regions tried have had more nodes in all than was allowed."""


class Searcher:
    def __init__(self, theory: Theory, known: Graph, model: Graph, effort: float = math.inf) -> None:
        self._theory, self._effort = theory, effort
        self._companions: dict[int, list[int]] = {}
        """For a hub, the nodes of the last small proof that it was in. They may serve the next proof too."""
        self.known, self.model = Overlay(known), Model(theory, model, known)
        self._instances_at: dict[int, dict[Instance, None]] = defaultdict(dict)

    def change(
        self, nodes: Iterable[int], denied: Fact | None = None, rules: Sequence[Instance] = ()
    ) -> Changed | Impossible:
        """Repairs the nodes, makes `denied` false and satisfies `rules`, while it breaks nothing else."""
        active = self._with_equals(nodes)
        instances = dict.fromkeys(rules)
        preferred: list[Fact] = []
        for round_ in count():
            for node in active:
                instances |= self._instances_at.get(node, {})
            outcome = self._attempt(active, denied, instances, preferred)
            if isinstance(outcome, Changed):
                return outcome
            core, alike = outcome
            if not core:
                return self._proof(active, instances)
            active = self._with_equals([*active, *core])
            companions = [other for node in core for other in self._companions.get(node, ())]
            alone = Region(self.known, list(dict.fromkeys(active + companions * bool(denied))))
            if self._solve(alone.subproblem(instances), denied and alone.local(denied))[0] is None:
                if companions:
                    return Impossible(list(alone.nodes), list(instances))
                return self._proof(active, instances)
            if round_ >= _CAUTIOUS_ROUNDS:
                active = self._doubled(active, core, alike)
        raise AssertionError

    def _proof(self, nodes: list[int], instances: Iterable[Instance]) -> Impossible:
        if len(nodes) <= HUB:
            self._companions |= {node: nodes for node in nodes if self.known.degree(node) > HUB}
        return Impossible(nodes, list(instances))

    def _attempt(
        self, active: list[int], denied: Fact | None, instances: dict[Instance, None], preferred: list[Fact]
    ) -> Changed | tuple[list[int], list[int]]:
        """Gives the change, or else the neighbours in the failure's core and the neighbours like them."""
        evasions = 0
        while True:
            self._effort -= len(active)
            if self._effort < 0:
                raise TooMuchEffortError
            self.known.graph.grow()
            region = BoundedRegion(self._theory, self.known, self.model, active)
            problem = region.subproblem(instances, preferred)
            solution, core = self._solve(problem, denied and region.local(denied))
            if solution is None:
                return region.behind(core)
            patch = region.patch(solution)
            undo = self.model.apply(patch)
            violated = self._anchored(self.model.newly_violated(patch, undo))
            path = self.model.path(denied) if denied else []
            if not violated and not path:
                return Changed(patch, undo)
            self.model.apply(undo)
            if self._theory.long_lists and ((evasions := evasions + 1) > _EVASIONS or preferred):
                # A solver would evade each new instance by another member, and there may be thousands.
                preferred[:] = [f for each in violated for f in each.body if not self.known.has(f)]
            if denied and path:
                violated.append(Instance(tuple(path), (denied,)))
            instances |= dict.fromkeys(violated)
            for instance in violated:
                for fact in instance.head:
                    self._instances_at[fact.subject][instance] = None

    def _anchored(self, instances: list[Instance]) -> list[Instance]:
        """Gives {o}(x) → x ≈ o and {o}(y) → y ≈ o in place of each {o}(x) ∧ {o}(y) → x ≈ y, since there are
        far fewer nodes than pairs."""
        found: dict[Instance, None] = {}
        for instance in instances:
            atom = instance.body[0].predicate if instance.body else None
            # A run on lone pairs has no individuals, and so no o.
            if atom in self._theory.singletons and _says_all_are_one(instance) and self.known.extent(atom):
                anchor = min(self.known.extent(atom))
                others = (fact for fact in instance.body if fact.subject != anchor)
                found |= dict.fromkeys(Instance((f,), (Fact(SAME, f.subject, anchor),)) for f in others)
            else:
                found[instance] = None
        return list(found)

    def _with_equals(self, nodes: Iterable[int]) -> list[int]:
        found = dict.fromkeys(nodes)
        for representative in dict.fromkeys(map(self.model.find, found)):
            found |= dict.fromkeys(self.model.members(representative))
        return list(found)

    def _doubled(self, active: list[int], core: list[int], alike: list[int]) -> list[int]:
        """Gives twice as many nodes, so that a long chain or a large hub takes few rounds."""
        found = dict.fromkeys([*active, *alike[: len(active)]])
        queue = list(core)
        for node in queue:
            if (room := 2 * len(active) - len(found)) <= 0:
                break
            if self.known.degree(node) <= len(active):
                queue += (fresh := list(islice((y for y in self.known.row(node) if y not in found), room)))
                found |= dict.fromkeys(fresh)
        return self._with_equals(found)

    def _solve(self, problem: Subproblem, denied: Fact | None) -> tuple[Solution | None, list[int]]:
        solved = self._theory.solved
        if (outcome := solved.get((problem, denied))) is None:
            solver = SubproblemSolver(self._theory, problem)
            outcome = solver.solve(denied), solver.core
            if len(solved) >= _REMEMBERED_SUBPROBLEMS:
                solved.clear()
            if len(problem.pairs) <= _LARGEST_REMEMBERED:
                solved[problem, denied] = outcome
        return outcome


def _says_all_are_one(instance: Instance) -> bool:
    match instance:
        case Instance((one, other), (head,)):
            return one.predicate == other.predicate and head == (SAME, one.subject, other.subject)
    return False
