"""Clauses, indexed so that their Horn part is applied to whole sets of atoms at once.

Nearly all clauses of a large ontology have one of three forms: `A → B`, `A ∧ B → C`, and
`R(x,y) ∧ A(y) → B(x)`. Those are tables here, and a set intersection finds the ones that fire. The other edge
clauses are *intricate*, and go to a `ClauseIndex`.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Set
from functools import cache, lru_cache
from typing import NamedTuple

from rdfreason.clauses.chaining import ClauseIndex
from rdfreason.clauses.program import (
    AT_X,
    AT_Y,
    CLASH,
    NOTHING,
    Atoms,
    Clause,
    both_ways,
    is_role,
    mirrored,
    place,
    predicate_of,
    swapped,
)
from rdfreason.model.hierarchy import reachable

_CLASH = frozenset([CLASH])
_LONG_HIERARCHY = 1_000
_REMEMBERED_DOMINOES = 20_000


class TypeRules:
    def __init__(self, clauses: list[Clause]) -> None:
        self._implies: dict[int, list[int]] = defaultdict(list)
        self._implied: dict[int, Atoms] = {}
        self._with: dict[int, dict[int, list[Clause]]] = defaultdict(dict)
        """Clauses with a longer body, under each atom of it and then under the rarest other one."""
        self._choices: dict[int, list[Clause]] = defaultdict(list)
        uses = Counter(atom for body, _ in clauses if len(body) > 1 for atom in body)
        for clause in clauses:
            body, head = clause
            if len(head) > 1:
                self._choices[min(body, key=uses.__getitem__)].append(clause)
            elif len(body) == 1:
                self._implies[min(body)] += head or _CLASH
            else:
                rarest, second = sorted(body, key=uses.__getitem__)[:2]
                for atom in body:
                    self._with[atom].setdefault(second if atom == rarest else rarest, []).append(clause)

    def close(self, atoms: set[int], news: Set[int]) -> set[int]:
        """Adds the news and their Horn consequences to a closed set, and gives all that it gained."""
        gained: set[int] = set()
        while news := news - atoms:
            fresh = self._all_above(news) - atoms
            atoms |= fresh
            gained |= fresh
            news = set()
            for atom in self._with.keys() & fresh:
                partners = self._with[atom]
                for partner in partners.keys() & atoms:
                    for body, head in partners[partner]:
                        if body <= atoms:
                            news |= head or _CLASH
        return gained

    def open_choices(self, atoms: Set[int]) -> Iterator[Clause]:
        """Gives the disjunctions that fire, and that none of the atoms satisfies."""
        for atom in sorted(self._choices.keys() & atoms):
            yield from (c for c in self._choices[atom] if c.body <= atoms and atoms.isdisjoint(c.head))

    def _all_above(self, atoms: Set[int]) -> set[int]:
        if len(atoms) < _LONG_HIERARCHY:
            return set[int]().union(*map(self._above, atoms))
        # To remember what is above each class of a very deep hierarchy would take quadratic memory.
        return set(reachable(atoms, lambda atom: self._implies.get(atom, ())))

    def _above(self, atom: int) -> Atoms:
        """Gives the atom with all that it implies by itself."""
        if (known := self._implied.get(atom)) is None:
            found, pending = {atom}, [atom]
            while pending:
                for other in self._implies.get(pending.pop(), ()):
                    if other not in found:
                        found.update(self._implied.get(other) or [other])
                        pending += () if other in self._implied else [other]
            known = self._implied[atom] = frozenset(found)
        return known


class Table(dict[int, list[int]]):
    """From an atom at one end of an edge to the atoms that the other end then gets, for several roles."""

    def __init__(self, parts: list[dict[int, list[int]]]) -> None:
        self._parts, self.reads = parts, NOTHING.union(*parts)

    def __missing__(self, atom: int) -> list[int]:
        found = self[atom] = list({other for part in self._parts for other in part.get(atom, ())})
        return found

    def sent(self, atoms: Set[int]) -> set[int]:
        return set[int]().union(*map(self.__getitem__, self.reads & atoms))


class LabelShape(NamedTuple):
    """The rules of the labels that differ only in roles which read no atom."""

    up: Table
    """From the atoms of y to those of x."""
    down: Table
    reads_at_x: Atoms
    """All atoms of x that make a difference to the edge."""
    is_intricate: bool
    """Whether some clause that is in no table may fire."""
    intricate_at_x: Atoms
    intricate_at_y: Atoms
    """The atoms of each end that those clauses name."""


class HornResult(NamedTuple):
    """What the Horn clauses give an edge and its ends. If `is_open`, a disjunction is left unsatisfied."""

    to_x: set[int]
    label: Atoms
    to_y: set[int]
    is_open: bool


class EdgeRules:
    def __init__(self, clauses: Iterable[Clause]) -> None:
        self._roles_above: dict[int, list[int]] = defaultdict(list)
        self._always: dict[int, list[int]] = defaultdict(list)
        self._tables: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        intricate = [clause for clause in clauses if not self._tabulate(clause)]
        self._intricate = ClauseIndex(intricate := both_ways(intricate))
        self._read_by_intricate: dict[int, set[int]] = defaultdict(set)
        for body, head in intricate:
            self._read_by_intricate[min(filter(is_role, body))].update(body, head)
        self._intricate_roles = frozenset(filter(is_role, NOTHING.union(*self._read_by_intricate.values())))
        self._chased = lru_cache(_REMEMBERED_DOMINOES)(self._chase)
        self._reading = frozenset([*self._tables, *mirrored(self._tables), *self._read_by_intricate])
        self._above = cache(lambda role: frozenset(reachable([role], self._roles_above.__getitem__)))
        self._table = cache(lambda roles: Table([self._tables[role] for role in roles]))
        self._shapes = cache(self._new_shape)

    def closed(self, label: Iterable[int]) -> Atoms:
        """Gives the label with the roles above its own."""
        return NOTHING.union(*map(self._above, label))

    def shape(self, label: Atoms) -> LabelShape:
        return self._shapes(label & self._reading)

    def consequences(self, x: Set[int], label: Atoms, y: Set[int]) -> HornResult:
        """Gives what the Horn clauses add to a domino whose label is closed. What one end gets is not fed
        back to the other."""
        to_x: set[int] = set()
        to_y: set[int] = set()
        shape, is_open = self.shape(label), False
        while shape.is_intricate:
            at_x, at_y = shape.intricate_at_x.intersection(x), shape.intricate_at_y.intersection(y)
            more_at_x, roles, more_at_y, is_open = self._chased(at_x, label & self._intricate_roles, at_y)
            to_x |= more_at_x
            to_y |= more_at_y
            if not roles:
                break
            shape = self.shape(label := label | self.closed(roles))
        for role in label:
            to_x.update(self._always.get(role, ()))
            to_y.update(self._always.get(swapped(role), ()))
        return HornResult(to_x | shape.up.sent(y), label, to_y | shape.down.sent(x), is_open)

    def _chase(self, x: Atoms, label: Atoms, y: Atoms) -> HornResult:
        """Gives what the clauses that are in no table add. Its label has only the new roles."""
        fired = self._intricate.chase({*x, *label, *mirrored(y)}, label)
        heads = [min(head or _CLASH) for _, head in fired if len(head) < 2]
        to_x, to_y = _by_end(heads)
        return HornResult(to_x, frozenset(filter(is_role, heads)), to_y, len(heads) < len(fired))

    def _tabulate(self, clause: Clause) -> bool:
        """Enters the clause in a table if it fits one, turned round so that it concludes about x."""
        body, head = clause
        if len(head) > 1 or len(body) > 2:
            return False
        (conclusion,) = head or _CLASH
        if len(body) == 1:
            (role,) = body
            if is_role(conclusion):
                self._roles_above[role].append(conclusion)
                self._roles_above[swapped(role)].append(swapped(conclusion))
            else:
                turned = swapped(role) if place(conclusion) == AT_Y else role
                self._always[turned].append(predicate_of(conclusion))
            return True
        condition, role = sorted(body, key=is_role)
        if is_role(condition) or is_role(conclusion) or (head and place(condition) == place(conclusion)):
            return False
        turned = role if place(condition) == AT_Y else swapped(role)
        self._tables[turned][predicate_of(condition)].append(predicate_of(conclusion))
        return True

    def _new_shape(self, roles: Atoms) -> LabelShape:
        up, down = (self._table(frozenset(self._tables.keys() & some)) for some in (roles, mirrored(roles)))
        intricate = [self._read_by_intricate[role] for role in roles if role in self._read_by_intricate]
        at_x, at_y = map(frozenset, _by_end(NOTHING.union(*intricate)))
        return LabelShape(up, down, down.reads | at_x if at_x else down.reads, bool(intricate), at_x, at_y)


def _by_end(variables: Collection[int]) -> tuple[set[int], set[int]]:
    """Gives the atoms of x and those of y."""
    return {v for v in variables if place(v) == AT_X}, {swapped(v) for v in variables if place(v) == AT_Y}
