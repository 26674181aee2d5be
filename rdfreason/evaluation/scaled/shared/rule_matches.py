"""The bodies of rules, matched one tuple at a time around a single fact."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence, Set
from typing import NamedTuple

from rdfreason.clauses.program import BACKWARD, Atom, Call, SafeRule, is_role, place, swapped
from rdfreason.evaluation.facts import equated_by, inputs_of
from rdfreason.evaluation.scaled.shared.node_graph import Overlay

Binding = dict[int, int]


class Fact(NamedTuple):
    """A concept, a forward role or ≈. A concept has its one node twice."""

    predicate: int
    subject: int
    target: int


class Instance(NamedTuple):
    """A ground rule."""

    body: tuple[Fact, ...]
    head: tuple[Fact, ...]

    def nodes(self) -> list[int]:
        return [node for fact in self.body + self.head for node in fact[1:]]


def instance_of(rule: SafeRule, binding: Binding) -> Instance:
    return Instance(*(tuple(_fact(atom, binding) for atom in side) for side in (rule.body, rule.head)))


def role_facts(source: int, target: int, roles: Iterable[int]) -> list[Fact]:
    return [
        Fact(swapped(role), target, source) if place(role) == BACKWARD else Fact(role, source, target)
        for role in roles
    ]


def _fact(atom: Atom, binding: Binding) -> Fact:
    return Fact(atom.predicate, binding[atom.arguments[0]], binding[atom.arguments[-1]])


class _Uses:
    """The atoms of one predicate in some rules. Thousands of rules may differ just in a nominal, so those
    whose body has a concept on an argument of the atom are filed under that concept."""

    def __init__(self) -> None:
        self._unguarded: list[tuple[SafeRule, Atom]] = []
        self._guarded: list[dict[int, list[tuple[SafeRule, Atom]]]] = [{}, {}]

    def add(self, rule: SafeRule, atom: Atom) -> None:
        for end, variable in enumerate(atom.arguments if is_role(atom.predicate) else ()):
            if guards := [predicate for predicate, arguments in rule.body if arguments == (variable,)]:
                self._guarded[end].setdefault(max(guards), []).append((rule, atom))
                return
        self._unguarded.append((rule, atom))

    def for_fact(self, view: Overlay, fact: Fact) -> Iterator[tuple[SafeRule, Atom]]:
        yield from self._unguarded
        for guarded, node in zip(self._guarded, fact[1:], strict=True):
            for guard in sorted(guarded.keys() & view.atoms(node)) if guarded else ():
                yield from guarded[guard]


class Matcher:
    """If it joins `by_value`, it looks up the values that a test of equality can hold of. It then makes no
    call on arguments of the wrong type, and so notes none."""

    def __init__(self, rules: Sequence[SafeRule], view: Overlay, by_value: bool = False) -> None:
        self._view, self.holds, self._by_value = view, view.has, by_value
        self._reading: dict[int, _Uses] = defaultdict(_Uses)
        self._concluding: dict[int, _Uses] = defaultdict(_Uses)
        for rule in rules:
            for index, side in ((self._reading, rule.body), (self._concluding, rule.head)):
                for atom in side:
                    index[atom.predicate].add(rule, atom)

    def unmet(self, fact: Fact, is_true: bool = True) -> Iterator[Instance]:
        """Gives the violated instances with this true fact in their body, or this false one in their head."""
        for instance in self._instances(fact, self._reading if is_true else self._concluding):
            if not any(map(self.holds, instance.head)):
                yield instance

    def reading(self, fact: Fact) -> Iterator[Instance]:
        """Gives the instances whose body holds, and has this fact."""
        return self._instances(fact, self._reading)

    def _instances(self, fact: Fact, index: dict[int, _Uses]) -> Iterator[Instance]:
        for rule, atom in index[fact.predicate].for_fact(self._view, fact):
            seed = {atom.arguments[0]: fact.subject, atom.arguments[-1]: fact.target}
            if _fact(atom, seed) == fact:
                for binding in self._matches(rule, list(rule.body), seed, rule.computed()):
                    yield instance_of(rule, binding)

    def _matches(
        self, rule: SafeRule, atoms: list[Atom], binding: Binding, computed: Set[object]
    ) -> Iterator[Binding]:
        waiting = []
        for atom in atoms:
            if not all(variable in binding for variable in atom.arguments):
                waiting.append(atom)
            elif not self.holds(_fact(atom, binding)):
                return
        if stored := [atom for atom in waiting if computed.isdisjoint(atom.arguments)]:
            variable, nodes = self._choices(stored, rule.calls, binding)
            for node in nodes:
                yield from self._matches(rule, waiting, binding | {variable: node}, computed)
        else:
            for whole in self._through(rule.calls, binding):
                if all(self.holds(_fact(atom, whole)) for atom in waiting):
                    yield whole

    def _choices(
        self, atoms: list[Atom], calls: Sequence[Call], binding: Binding
    ) -> tuple[int, Iterable[int]]:
        view = self._view
        steps = [
            (view.degree(binding[old]), binding[old], role, new)
            for atom in atoms
            for role, (old, new) in atom.directions()
            if old in binding
        ]
        if steps:
            _, node, role, variable = min(steps)
            return variable, view.successors(node, role)
        values = view.graph.values
        for call in calls if self._by_value else ():
            for near, far in equated_by(call):
                if near in binding and any(far in atom.arguments for atom in atoms):
                    index = values.index(call.name)
                    if binding[near] not in index.unknown():
                        return far, [*index.partners(binding[near]), *index.unknown()]
        if concepts := [atom for atom in atoms if not is_role(atom.predicate)]:
            rarest = min(concepts, key=lambda atom: len(view.extent(atom.predicate)))
            return rarest.arguments[0], list(view.extent(rarest.predicate))
        return atoms[0].arguments[0], view.sources_of(atoms[0].predicate)

    def _through(self, calls: Sequence[Call], binding: Binding) -> list[Binding]:
        """Gives each way to extend the binding by the results of the calls."""
        graph, bindings = self._view.graph, [binding]
        for call in calls:
            results = [
                (before, node)
                for before in bindings
                for node in graph.values.call(call, [before[variable] for variable in inputs_of(call)])
            ]
            if isinstance(variable := call.arguments[0], int) and call.binds:
                self._view.grow()
                found = ((before, graph.representative.item(node)) for before, node in results)
                bindings = [b | {variable: node} for b, node in found if b.get(variable, node) == node]
            else:
                bindings = [before for before, _ in results]
        return bindings
