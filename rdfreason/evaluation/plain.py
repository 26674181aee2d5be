"""The plain engine: the program and all facts go to clingo, whose cautious consequences are the answer.

It is short and plainly right, and is the reference for the scaled engine. The one module that speaks
to clingo, which is given numbers and never a user's text.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import clingo
import numpy as np

from rdfreason.clauses.program import LITERAL, SAME, THING, Atoms, Call, Clause, Program, is_role
from rdfreason.elimination.on_demand import TypeChecker
from rdfreason.elimination.sat import Solver
from rdfreason.elimination.types import Types
from rdfreason.evaluation.datalog import Writer, predicates
from rdfreason.evaluation.facts import Checkpoint, Consequences, Facts, InconsistentError, ValueNodes
from rdfreason.interrupts import raise_if_interrupted

_Fact = tuple[int, ...]  # a predicate and its nodes


class PlainEngine:
    def __init__(self, program: Program) -> None:
        self._program = program
        self.types = Types(TypeChecker(program))

    def evaluate(self, facts: Facts, answers: Atoms, checkpoint: Checkpoint = lambda _: None) -> Consequences:
        """Gives the entailed facts of the predicates in `answers`, and the entailed equalities.

        A model refutes a candidate only if its types are good. If one is not, the clauses that say why join
        the program, and the search goes on from there.
        """
        if self.types.default(frozenset([THING])) is None:
            raise InconsistentError
        answers |= {SAME}
        fact_text = "".join(_fact_lines(facts))
        candidates: set[_Fact] | None = None
        solver = self._ground(fact_text, facts.values)
        while (model := solver.model_without_all(candidates)) is not None:
            if self._has_good_types(model):
                found = {fact for fact in model if fact[0] in answers}
                if candidates is None:
                    equal = [nodes for predicate, *nodes in found if predicate == SAME]
                    checkpoint({})
                    left, right = np.array(equal, np.int32).reshape(-1, 2).T
                candidates = found if candidates is None else candidates & found
            else:
                solver = self._ground(fact_text, facts.values)
        if candidates is None:
            raise InconsistentError
        return _consequences(candidates, facts.values.size)._replace(merged_in_models=[(left, right)])

    def _ground(self, fact_text: str, values: ValueNodes) -> "_Solver":
        learned = self.types.checker.learned
        program = replace(self._program, type_clauses=[*self._program.type_clauses, *learned])
        writer = Writer("p{}".format, choose=True)
        mentioned = predicates(program)
        lines = [
            *map(writer.clause, program.type_clauses + program.edge_clauses),
            *writer.role_rules(program),
        ]
        lines += (line for rule in program.rules for line in writer.rule(rule))
        lines += writer.equality(mentioned)
        lines.append(f"apart(values,X) :- p{LITERAL}(X).")
        if writer.calls:
            lines.append("has(A,V) :- computed(V), A = @atoms(V).")
            lines += (f"p{atom}(V) :- has({atom},V)." for atom in (*mentioned, LITERAL) if not is_role(atom))
        return _Solver("\n".join(lines) + fact_text, _Builtins(writer.calls, values))

    def _has_good_types(self, model: list[_Fact]) -> bool:
        if not self._program.witnesses and not self._program.nominals:
            return True
        types = defaultdict(set)
        for predicate, node, *others in model:
            if not others:
                types[node].add(predicate)
        objections = [self._objections(atoms) for atoms in set(map(frozenset, types.values()))]
        return not any(objections)

    def _objections(self, atoms: Atoms) -> list[Clause]:
        """Gives the clauses that rule this type out. It also asks for a good type above this one, which
        learns more in one round."""
        if objections := self.types.checker.objections(atoms):
            self.types.solve(self.types.unknown(Solver(), atoms))
        return objections


class _Builtins:
    def __init__(self, calls: list[Call], values: ValueNodes) -> None:
        self._calls, self._values = calls, values

    def call(self, index: clingo.Symbol, *nodes: clingo.Symbol) -> list[clingo.Symbol]:
        results = self._values.call(self._calls[index.number], [node.number for node in nodes])
        return [clingo.Number(result) for result in results]

    def atoms(self, node: clingo.Symbol) -> list[clingo.Symbol]:
        return [clingo.Number(atom) for atom in self._values.atoms(node.number)]


class _Interruptible(clingo.Observer):
    """Has clingo call Python for each ground rule, since nothing else lets Ctrl-C stop the grounding."""

    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        raise_if_interrupted()


class _Solver:
    def __init__(self, text: str, builtins: _Builtins) -> None:
        self._control = clingo.Control(["--warn=none", "--sign-def=neg"])
        self._control.register_observer(_Interruptible())
        self._control.add("base", [], text)
        self._control.ground([("base", [])], context=builtins)
        self._certain: list[_Fact] = []
        self._literals: dict[_Fact, int] = {}
        for atom in self._control.symbolic_atoms:
            name, _, nodes = str(atom.symbol).rstrip(")").partition("(")
            if name[0] == "p":
                fact = int(name[1:]), *map(int, nodes.split(","))
                if atom.is_fact:
                    self._certain.append(fact)
                elif atom.literal:
                    self._literals[fact] = atom.literal

    def model_without_all(self, candidates: set[_Fact] | None) -> list[_Fact] | None:
        if candidates is not None:
            with self._control.backend() as backend:
                backend.add_rule([], [self._literals[fact] for fact in candidates & self._literals.keys()])
        with self._control.solve(yield_=True, async_=True) as search:
            while not search.wait(0.1):  # Python can raise KeyboardInterrupt only between the waits.
                raise_if_interrupted()
            if (model := search.model()) is None:
                return None
            return self._certain + [
                fact for fact, literal in self._literals.items() if model.is_true(literal)
            ]


def _fact_lines(facts: Facts) -> Iterator[str]:
    for atoms, nodes in facts.types:
        yield from (f"\np{atom}({node})." for node in nodes.tolist() for atom in atoms)
    named = [(f"p{role}", first, second) for role, first, second in [*facts.links, (SAME, *facts.same)]]
    for name, first, second in [*named, ("apart", *facts.different)]:
        yield from (f"\n{name}({a},{b})." for a, b in zip(first.tolist(), second.tolist(), strict=True))


def _consequences(entailed: set[_Fact], size: int) -> Consequences:
    representative = np.arange(size, dtype=np.int32)
    rows = defaultdict(list)
    for predicate, *nodes in entailed:
        rows[predicate].append(nodes)
    for node, equal in rows.pop(SAME, ()):
        representative[node] = min(representative[node], equal)
    members, links = {}, {}
    for predicate, found in rows.items():
        columns = np.unique(representative[np.array(found)], axis=0).T
        if is_role(predicate):
            links[predicate] = columns[0], columns[1]
        else:
            members[predicate] = columns[0]
    return Consequences(representative, members, links)
