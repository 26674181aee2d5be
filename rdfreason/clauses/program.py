"""Clauses over dominoes (§3), and the program that they make with the DL-safe rules.

A domino's variables are numbers. The two low bits give the place: a concept at x, the same concept at
y, a role from x to y, the same role from y to x. A *type* is a set of variables at x, and a *label* a
set of role variables.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from rdfreason.clauses.data_groups import PropertyGroup
from rdfreason.model.concepts import Role
from rdfreason.values.spaces import Value

AT_X, AT_Y, FORWARD, BACKWARD = range(4)

THING = 4
"""Holds of every individual, and of no data value."""
NAMED = 8
"""Holds of the individuals that DL-safe rules may bind."""
VALUE = 12
"""Holds of every data value."""
CLASH = 16
"""⊥ as an atom, for an engine that goes on past a contradiction."""
LITERAL = 20
"""Holds of the values that a literal names, no two of which are equal."""
SAME = 26
"""The predicate ≈. It occurs in the heads of rules alone."""

Atoms = frozenset[int]
NOTHING: Atoms = frozenset()


def place(variable: int) -> int:
    return variable & 3


def is_role(variable: int) -> bool:
    return variable & 2 != 0


def swapped(variable: int) -> int:
    """Gives the variable with x and y exchanged, as in **sym**."""
    return variable ^ 1


def predicate_of(variable: int) -> int:
    """Gives the concept at x for a concept, and the role from x to y for a role."""
    return variable & ~1


def mirrored(variables: Iterable[int]) -> Atoms:
    return frozenset([variable ^ 1 for variable in variables])


def at_y(literals: Iterable[int]) -> tuple[int, ...]:
    """Gives these signed variables at x, moved to y."""
    return tuple([literal + 1 if literal > 0 else literal - 1 for literal in literals])


class Clause(NamedTuple):
    """⋀ body → ⋁ head. A type clause holds at every element, an edge clause at every pair."""

    body: Atoms
    head: Atoms

    @staticmethod
    def of(literals: Iterable[int]) -> "Clause":
        body, head = [], []
        for literal in literals:
            if literal < 0:
                body.append(-literal)
            else:
                head.append(literal)
        return Clause(frozenset(body), frozenset(head))

    def literals(self) -> list[int]:
        return [*(-variable for variable in self.body), *self.head]

    def swapped(self) -> "Clause":
        return _swapped(self)


@lru_cache(1 << 16)  # Each index of a program turns the same clauses round, and again with each new program.
def _swapped(clause: Clause) -> Clause:
    return Clause(mirrored(clause.body), mirrored(clause.head))


def both_ways(edge_clauses: Iterable[Clause]) -> list[Clause]:
    return list(dict.fromkeys(way for clause in edge_clauses for way in (clause, clause.swapped())))


class Witness(NamedTuple):
    """trigger ⊑ ∃role.⊤, for a fresh role whose edge clauses say what the neighbour is."""

    trigger: int
    role: int


class Atom(NamedTuple):
    """A concept, a forward role or ≈, on numbered rule variables."""

    predicate: int
    arguments: tuple[int, ...]

    def directions(self) -> list[tuple[int, tuple[int, ...]]]:
        """Gives a role with its arguments as read from either end, and nothing for a concept."""
        return [self, (swapped(self.predicate), self.arguments[::-1])] if is_role(self.predicate) else []


class Call(NamedTuple):
    """A built-in on rule variables and constants.

    If it `binds`, the first argument is the variable that takes the results. The built-in's own arguments
    follow, with `WANTED` in the place of that variable.
    """

    name: str
    arguments: tuple[int | Value, ...]
    binds: bool


class SafeRule(NamedTuple):
    """⋀ body ∧ ⋀ calls → ⋁ head, with no constants: a nominal's atom picks out each of those.

    If `key` is set, the body is one pattern twice, for the variables 0 and 1, sharing those in `key`,
    and the head is 0 ≈ 1. An engine may then group matches of the first half instead of joining.
    """

    body: tuple[Atom, ...]
    head: tuple[Atom, ...]
    calls: tuple[Call, ...] = ()
    key: tuple[int, ...] | None = None

    def computed(self) -> set[object]:
        """Gives the variables that take the results of calls."""
        return {call.arguments[0] for call in self.calls if call.binds}


class Transitive(NamedTuple):
    """A transitive role. Unless its closure `is_read` by a rule or a restriction, it is needed only for
    output."""

    role: int
    super_roles: Atoms
    is_read: bool


class Step(NamedTuple):
    """A move of an automaton: along an edge with a role, or on the spot at an element with a concept."""

    source: int
    predicate: int
    target: int


class Paths(NamedTuple):
    """Each role of `starts` links the ends of the paths that lead from its state to an accepting one."""

    starts: Mapping[int, int]
    steps: list[Step]
    accepting: frozenset[int]


class Caveat(NamedTuple):
    """Why the program uses an axiom only in part."""

    kind: str
    reason: str


class Meaning(NamedTuple):
    """What a predicate stands for: its kind, and the parts of the model that it was made for."""

    kind: str
    details: tuple[object, ...]


@dataclass(frozen=True)
class Assertions:
    """The ground facts among the axioms, by the names of their individuals."""

    memberships: list[tuple[int, str]]
    links: list[tuple[int, str, str | Value]]
    different: list[tuple[str, ...]]
    values: list[Value]
    hidden: list[str]
    """The individuals that a reduction has made up. No user's rule binds them, and no output has them."""


@dataclass(frozen=True)
class Program:
    """An ALCIb terminology in clause form, with its rules (§6).

    Each role of a family in `functional` has the rule F(x,y) ∧ F(x,z) → y ≈ z. Once types are
    eliminated, `witnesses` holds only those that are still to be checked on demand.
    """

    type_clauses: list[Clause]
    edge_clauses: list[Clause]
    witnesses: list[Witness]
    functional: list[tuple[int, ...]]
    transitive: list[Transitive]
    paths: Paths
    rules: list[SafeRule]
    assertions: Assertions
    nominals: Atoms
    """The atoms of the nominals, if an unnamed element can have one. Models may then need more clauses."""
    classes: Mapping[str, int]
    roles: Mapping[Role, int]
    value_facts: Mapping[int, tuple[Role, Value]]
    atoms_of_value: Callable[[Value], Atoms]
    property_groups: Mapping[Role, PropertyGroup]
    meanings: Mapping[int, Meaning]
    demands: Atoms = NOTHING
    """The atoms that hand up to a nominal what its stand-ins were given."""
    long_lists: Atoms = NOTHING
    """The atoms which put an element, or a neighbour of it, in an enumeration that has parts."""

    def knowing(self, of_nominals: Mapping[int, Atoms]) -> "Program":
        """Gives it with clauses by which whatever falls under each of the nominals has these atoms, and
        whatever is in an enumeration has those that all its members share."""
        known = dict(of_nominals)
        for body, head in self.type_clauses:  # The parts of an enumeration come before it.
            if len(body) == 1 and len(head) > 1 and head <= known.keys():
                known.setdefault(min(body), frozenset.intersection(*map(known.__getitem__, head)))
        added = (Clause.of([-o, atom]) for o, atoms in known.items() for atom in sorted(atoms - {o}))
        return replace(self, type_clauses=[*self.type_clauses, *added])

    def answers(self) -> Atoms:
        """Gives the predicates whose entailed facts are wanted."""
        return frozenset([*self.classes.values(), *self.roles.values(), *self.value_facts])

    def idle_witness_roles(self) -> Atoms:
        """Gives, in both directions, the witness roles that no clause derives, so that no named pair needs
        one."""
        derived = {predicate_of(variable) for clause in self.edge_clauses for variable in clause.head}
        derived.update(atom.predicate for rule in self.rules for atom in rule.head)
        idle = {role for role, meaning in self.meanings.items() if meaning.kind == "witness"} - derived
        return mirrored(idle) | idle
