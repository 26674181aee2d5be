"""Unnamed values by arithmetic: **delex** for data properties, done ahead into type clauses.

A value has no neighbours, so all that matters of it is its cell. Each restriction becomes a clause about how
many values x has in a node of a `CellTree`, and `data_sums` ties those counts to each other.

    axioms:   Teen ⊑ ∃age.[13, 20),  ∃age.[13, 18) ⊑ Minor,  Functional: age
    clauses:  Teen → [13, 20) ≥ 1,  [13, 18) ≥ 1 → Minor,  all ≥ 2 → ⊥,  and the sums
    stated:   age(x,y) ∧ [13, 18)(y) → [13, 18) ≥ 1,  and a functional role as for any bound

That is exact since a model can fill each leaf up to its count, with the stated values first.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache, reduce
from operator import or_

from rdfreason.clauses.data_clusters import Cluster
from rdfreason.clauses.data_facts import ValueFacts
from rdfreason.clauses.data_groups import PropertyGroup
from rdfreason.clauses.data_ranges import cells_in
from rdfreason.clauses.data_sums import Count, Sums
from rdfreason.clauses.draft import Draft
from rdfreason.clauses.flatten import Bound, Flattener, Literals
from rdfreason.clauses.program import at_y
from rdfreason.model.concepts import BOTTOM, AtLeast, AtMost, Only, Role
from rdfreason.model.hierarchy import RoleHierarchy
from rdfreason.values.cells import CellSet, Signature, numbers_in
from rdfreason.values.cells.tree import CellTree, Node


class TalliedGroup:
    """Adds the clauses of a group, and knows which atoms they need of a stated value."""

    def __init__(
        self,
        group: PropertyGroup,
        clusters: Sequence[Cluster],
        draft: Draft,
        flattener: Flattener,
        hierarchy: RoleHierarchy,
        facts: ValueFacts,
    ) -> None:
        assert group.partition
        self.partition, self.cells = group.partition, list(group.partition.cells.values())
        self.draft, self.flattener, self.hierarchy, self.facts = draft, flattener, hierarchy, facts
        self._signatures = list(self.partition.cells)
        self._atoms: dict[Signature, list[int]] = defaultdict(list)
        self.unnamed: CellSet = 1 << self._signatures.index(frozenset())
        """The cell of the values that no range holds."""
        singles = (1 << i for i, cell in enumerate(self.cells) if cell.size == 1)
        self.singles = list(singles) if group.is_watched and group.needed else []
        for cluster in clusters:
            _Tally(self, cluster).add_clauses()

    def atoms_of(self, signature: Signature) -> Sequence[int]:
        return self._atoms.get(signature, ())

    def among(self, role: Role, number: int, cells: CellSet) -> int:
        """Gives an atom that just the stated values in these cells have."""
        is_new, atom = not self.draft.has("among", role, number), self.draft.concept("among", role, number)
        for cell in numbers_in(cells) if is_new else ():
            self._atoms[self._signatures[cell]].append(atom)
        return atom


class _Tally:
    """The counts of one cluster, over the cells that the ranges of its properties leave."""

    def __init__(self, group: TalliedGroup, cluster: Cluster) -> None:
        self._group, self._draft, self._cluster = group, group.draft, cluster
        partition, self._size = group.partition, cache(self._size_of)
        everything, self._sums = partition.everything, Sums(group.draft, self._size)
        # The filler of a ∀ or a bound is what does not count.
        self._counted = [
            cells_in(each.filler, partition) ^ (0 if isinstance(each, AtLeast) else everything)
            for _, _, each in cluster.restrictions
        ]
        allowed = dict.fromkeys((role for _, role, _ in cluster.restrictions), everything)
        for (unless, role, each), cells in zip(cluster.restrictions, self._counted, strict=True):
            if isinstance(each, Only) and not unless:
                allowed[role] &= ~cells
        self._roles = list(allowed)
        # A range and its complement cut alike, and the ranges as they are written tend to be nested or apart.
        cuts = (cells ^ everything if cells & group.unnamed else cells for cells in self._counted)
        singles = group.singles if cluster.bounded_above else ()
        self._tree = CellTree(reduce(or_, allowed.values()), [*cuts, *singles])
        self._watched: set[Node] = set()
        """The subtrees whose counts a restriction reads."""
        self._capped: dict[tuple[Role, Node], int] = defaultdict(int)

    def add_clauses(self) -> None:
        draft, sums, root = self._draft, self._sums, self._tree.root
        for subtree in reversed(self._tree.nodes):
            self._size(subtree)  # The tree may be deeper than Python's stack.
        if ruled_out := self._group.partition.everything ^ root.cells:
            for role in self._roles:
                draft.add((-draft.role(role), *at_y([-self._group.among(self._roles[0], 0, ruled_out)])))
        for (unless, role, each), cells in zip(self._cluster.restrictions, self._counted, strict=True):
            node = self._tree.node(cells & root.cells) if cells & root.cells else None
            if isinstance(each, AtLeast):
                self._need(unless, role, node, each.number)
            elif node:
                self._bound(unless, role, node, each.number if isinstance(each, AtMost) else 0)
        for (role, leaf), most in self._capped.items():
            self._count_stated_values(role, leaf, most)
        free, above = self._with_a_free_cell(), self._cluster.bounded_above
        for count in sums.share_out(lambda count: count.node in free and not above[count.role]):
            self._fill(count)
        for role, leaf, _ in (count for count in sums.add_up() if count.number == 1):
            draft.add((*self._unless_stated(role, leaf), sums.atom(Count(role, leaf, 1))))

    def _need(self, unless: Literals, role: Role, node: Node | None, number: int) -> None:
        if node is None or self._size(node) < number:
            self._draft.add(unless)
        else:
            self._draft.add((*unless, self._sums.demand(Count(role, node, number))))
            self._draft.add((*unless, self._sums.atom(Count(role, self._tree.root, 1))))

    def _bound(self, unless: Literals, role: Role, node: Node, number: int) -> None:
        """Adds that there are at most so many values in the node, which for a ∀ is none."""
        draft, sums, flattener = self._draft, self._sums, self._group.flattener
        if number == 0 and node is self._tree.root:
            # This is a domain, for which the cell of a value is of no account.
            flattener.add_restriction(unless, Only(role, BOTTOM))
            draft.add((*unless, -sums.atom(Count(role, node, 1))))
            return
        if number and unless:
            flattener.bounds.append(Bound(-unless[0], number, role, self._outside(node)))
        elif number:
            flattener.add_restriction(unless, AtMost(1, role, BOTTOM))
        if number and not self._cluster.bounded_above:
            return  # All values are stated, and the slots count those.
        if number < self._size(node):
            draft.add((*unless, -sums.read(Count(role, node, number + 1))))
        self._watched.update(node.subtrees())
        if number > 1 and node.halves:
            draft.add((*unless, draft.concept("tallied", role)))
            for leaf in node.leaves():
                self._capped[role, leaf] = max(number, self._capped[role, leaf])
        for below in (
            below for below, above in self._cluster.bounded_above.items() if number and role in above
        ):
            # The one value that the bound allows is the lower property's too.
            has_one = sums.read(Count(below, node, 1))
            draft.add((*unless, -has_one, -draft.role(role), *at_y(self._outside(node)), draft.role(below)))

    def _count_stated_values(self, role: Role, leaf: Node, most: int) -> None:
        """Makes the count of a leaf no less than the number of its stated values, up to one above `most`.

        Otherwise any number of them count as one, which is enough beside a bound of one or on a single leaf.
        """
        draft, stated = self._draft, self._draft.concept("stated", role, leaf.number)
        draft.add((*self._unless_stated(role, leaf), stated))
        for number in range(1, int(min(most + 1, self._size(leaf)))):
            cap = draft.concept("capped", role, leaf.number, number)
            self._group.flattener.bounds.append(Bound(cap, number, role, self._outside(leaf)))
            these, more = (self._sums.read(Count(role, leaf, n)) for n in (number, number + 1))
            draft.add((-draft.concept("tallied", role), -stated, -these, cap, more))

    def _with_a_free_cell(self) -> set[Node]:
        """Gives the nodes whose count need not be shared out, which keeps a Horn ontology Horn.

        That is exact since the values that the halves lack can go to a leaf that has some to spare, and that
        no restriction tells from the rest of the node.

            axioms:   Person ⊑ ∃age.integer,  ∃age.integer[≥ 18] ⊑ Adult
            left out: that a person's age is either below 18 or not
        """
        needs = (each.number for _, _, each in self._cluster.restrictions if isinstance(each, AtLeast))
        most, free = max(needs, default=0), set[Node]()
        for node in reversed(self._tree.nodes):
            if any(half in free and half not in self._watched for half in node.halves) or (
                not node.halves and self._size(node) > most
            ):
                free.add(node)
        return free

    def _fill(self, count: Count) -> None:
        """Adds what follows from so many values in a leaf: those of the properties above, and facts."""
        group, (role, leaf, number), atom = self._group, count, self._sums.atom(count)
        for above in self._cluster.bounded_above[role]:
            self._draft.add_inclusion(atom, self._sums.atom(Count(above, leaf, number)))
        if number == self._size(leaf):
            for value in (value for cell in numbers_in(leaf.cells) for value in group.cells[cell].values):
                for above in group.hierarchy.above(role):
                    self._draft.add_inclusion(atom, group.facts.fact(above, value))
                    if group.facts.is_watched(above):
                        group.facts.show_to_watchers(above, value, self._among(leaf))

    def _size_of(self, node: Node) -> float:
        if node.halves:
            return sum(map(self._size, node.halves))
        return sum(self._group.cells[cell].size for cell in numbers_in(node.cells))

    def _among(self, node: Node) -> int:
        return self._group.among(self._roles[0], node.number, node.cells)

    def _outside(self, node: Node) -> Literals:
        """Gives a disjunction that holds of the stated values that are not in the node."""
        return () if node is self._tree.root else (-self._among(node),)

    def _unless_stated(self, role: Role, leaf: Node) -> Literals:
        return -self._draft.role(role), *at_y(self._outside(leaf))
