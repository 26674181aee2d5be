"""Whether the models of a run stay models when each edge to a stand-in is bent to its nominal.

All that a program derives is entailed, but it may have too many models: those in which a stand-in differs
from the individual that it stands for. Where the types of a run show such a model, the draft gets the
clauses that rule it out (see `clauses.nominals.stand_ins`), and the run is repeated. Once the types call for
nothing that the draft lacks, every model that refuted a fact was a true one.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sized
from functools import cached_property

from rdfreason import limits
from rdfreason.clauses.chaining import ClauseIndex
from rdfreason.clauses.chains.through_nominals import join_paths
from rdfreason.clauses.nominals.stand_ins import BOOKKEEPING
from rdfreason.clauses.program import (
    AT_Y,
    NOTHING,
    Atoms,
    Program,
    Witness,
    both_ways,
    is_role,
    mirrored,
    place,
    swapped,
)
from rdfreason.clauses.reduction import Reduction
from rdfreason.clauses.witness_edges import need_of
from rdfreason.elimination.on_demand import Domino, TypeChecker

_Edge = tuple[int, Domino]  # a nominal, and a domino whose neighbour stands in for it
_FEW_TYPES = 8


class Bending:
    """Checks the models of one program, over any number of runs."""

    def __init__(self, reduction: Reduction, program: Program, checker: TypeChecker) -> None:
        self._reduction, self._program, self._checker = reduction, program, checker
        self._draft, self._stand_ins = reduction.draft, reduction.stand_ins
        self._bookkeeping = frozenset(
            v + side for kind in BOOKKEEPING for v in self._draft.of_kind(kind) for side in (0, 1)
        )
        self._counting = {
            swapped(role): role
            for family in program.functional
            for role in family
            if role not in self._bookkeeping
        }
        self._roots: set[Atoms] = set()
        self._visited: set[tuple[Atoms, Atoms, Atoms]] = set()
        self._unnamed: list[tuple[Atoms, list[_Edge], Atoms, Atoms]] = []
        """Unnamed types, their edges to stand-ins, their parent's nominals, and the roles to the parent."""
        self._checked: set[tuple[Atoms, Domino, Atoms, Atoms]] = set()
        self._exchanged: dict[tuple[Witness, int], tuple[set[int], set[int]]] = defaultdict(
            lambda: (set(), set())
        )
        """The atoms told to the stand-ins of a witness so far, and those demanded of their nominal."""
        self._types_of: dict[int, list[Atoms]] = defaultdict(list)
        self.is_past_the_limit = False

    def mend(self, known: Mapping[int, Atoms]) -> bool:
        """Adds what the types so far call for, and gives whether that was anything. `known` has, for some
        nominals, atoms that they had in all models of the last run."""
        size = self._size()
        for root in [root for root in self._checker.accepted if root not in self._roots]:
            self._walk(root)
        self._reduction.chains.link_through_nominals()
        real = {o: [t for t in types if known.get(o, NOTHING) <= t] for o, types in self._types_of.items()}
        bounds = {nominal: _bounds(types) for nominal, types in real.items()}
        for x, edges, parent, to_parent in self._unnamed:
            for nominal, domino in edges:
                for sure, possible in bounds.get(nominal, ()):
                    self._agree(x, nominal, domino, sure, possible)
            if len(edges) > 1 or parent:
                self._merge(edges, parent, to_parent, real)
        return self._size() != size

    def _size(self) -> tuple[int, ...]:
        draft = self._draft
        parts: list[Sized] = [draft.type_clauses, draft.edge_clauses, draft.rules, draft.functional]
        return *map(len, parts), len(self._reduction.counting.counted)

    def _walk(self, root: Atoms) -> None:
        """Goes down the trees under a named individual of this type, but not under a stand-in."""
        self._roots.add(root)
        own = root & self._program.nominals
        for nominal in own:
            self._types_of[nominal].append(root)
        edges, children = self._neighbours(root, NOTHING, NOTHING)
        for nominal, domino in edges:
            self._stand_ins.link_named(domino.witness, nominal, domino.neighbour)
        pending = [(child, own) for child in children]
        while pending:
            (_, label, x), parent = pending.pop()
            to_parent = mirrored(label)
            key = x, to_parent if parent else to_parent & self._witness_roles, parent
            if key not in self._visited:
                self._visited.add(key)
                edges, children = self._neighbours(x, to_parent, parent)
                pending += ((child, NOTHING) for child in children)
                for nominal, domino in edges:
                    self._pass_through(nominal, domino)
                self._unnamed += [(x, edges, parent, to_parent)] if edges else []

    def _neighbours(self, x: Atoms, to_parent: Atoms, parent: Atoms) -> tuple[list[_Edge], list[Domino]]:
        """Gives the edges to stand-ins and those to other children. `parent` has the parent's nominals."""
        edges, children, needs = [], [], self._reduction.flattener.needs
        for domino in self._checker.dominoes(x):
            if self._is_met_by_parent(domino.witness, to_parent, parent):
                continue
            if not (nominals := domino.neighbour & self._program.nominals):
                children.append(domino)
                continue
            edges.append((self._stand_ins.value_of(domino.witness) or min(nominals), domino))
            if max(needs[need := need_of(self._draft, domino.witness.role)]) > 1:
                self._reduction.counting.counted.add(need)  # Several neighbours cannot all be copies of o.
        return edges, children

    def _is_met_by_parent(self, witness: Witness, to_parent: Atoms, parent: Atoms) -> bool:
        """Whether a model can do without the witness's own neighbour.

        An unnamed child of `john` that must have `hasParent value john` has it already. A stand-in for
        john would only make him count that child a second time.
        """
        if witness.role in to_parent:
            return True
        if not parent or self._stand_ins.value_of(witness) not in parent:
            return False
        need = need_of(self._draft, witness.role)
        return self._draft.role(need.role) in to_parent and max(self._reduction.flattener.needs[need]) == 1

    def _pass_through(self, nominal: int, domino: Domino) -> None:
        """Sees to the paths that use an unnamed element's edge to a nominal, and to what that one counts."""
        if self._reduction.chains.is_new_bent_edge(nominal, domino.label):
            for each in self._stand_ins.alternatives(domino.witness, nominal, domino.neighbour):
                if each in self._program.nominals:
                    self._reduction.chains.note_bent_edge(each, domino.label)
        for role in sorted(self._counting.keys() & domino.label):
            if len(self._draft.assertions.hidden) < limits.HIDDEN_NOMINALS:
                self._stand_ins.name_neighbour(domino.witness, nominal, self._counting[role])
            else:
                self.is_past_the_limit = True

    def _agree(self, x: Atoms, nominal: int, domino: Domino, sure: Atoms, possible: Atoms) -> None:
        """Mends each clause that the bent edge breaks, if o has the `sure` atoms and some `possible` ones.

        Such a clause reads an atom that only o has, or writes one that o lacks.
        """
        if (key := (x, domino, sure, possible)) in self._checked:
            return
        self._checked.add(key)
        label = domino.label - self._bookkeeping
        true = {*x, *label, *mirrored(sure)}
        if sure == possible:
            broken = self._edge_clauses.chase(true, label)
        else:
            firing = self._edge_clauses.firing(true | mirrored(possible), label)
            broken = [clause for clause in firing if true.isdisjoint(clause.head)]
        read = _at_y(NOTHING.union(*(body for body, _ in broken))) & possible - domino.neighbour
        written = _at_y(NOTHING.union(*(head for _, head in broken)))
        told, demanded = self._exchanged[domino.witness, nominal]
        for atom in sorted(read - told):
            if self._draft.meanings[atom].kind == "reached":
                join_paths(self._draft, atom, nominal)
            else:
                self._stand_ins.tell(domino.witness, nominal, atom)
        for atom in sorted(written - demanded):
            self._stand_ins.demand(domino.witness, nominal, atom)
        told |= read
        demanded |= written

    def _merge(
        self, edges: list[_Edge], parent: Atoms, to_parent: Atoms, real: Mapping[int, list[Atoms]]
    ) -> None:
        """Makes one edge of those that lead to nominals which may be one individual, if they have roles that
        are rivals."""
        for nominal in dict.fromkeys(nominal for nominal, _ in edges):
            equal = NOTHING.union(*real.get(nominal, ())) & self._program.nominals | {nominal}
            together = [(other, domino) for other, domino in edges if other in equal]
            labels = [domino.label for _, domino in together]
            if nominal in parent:
                labels.append(to_parent)
            for rivals in self._rivals_among(labels):
                self._stand_ins.make_one_neighbour(nominal, rivals)
                for other, domino in together:
                    if other != nominal:
                        self._stand_ins.tell(domino.witness, other, nominal)

    def _rivals_among(self, labels: list[Atoms]) -> Iterator[Atoms]:
        merged = NOTHING.union(*labels) if len(labels) > 1 else NOTHING
        for rivals in (rivals for role in sorted(merged) for rivals in self._rivals.get(role, ())):
            if rivals <= merged and not all(rivals <= label or rivals.isdisjoint(label) for label in labels):
                yield rivals

    @cached_property
    def _rivals(self) -> dict[int, list[Atoms]]:
        """Gives the rivals of the axioms, and the witness roles that Θ_≥ keeps apart, under one role of each
        set."""
        apart = (
            body for body, head in self._program.edge_clauses if not head and body <= self._witness_roles
        )
        found = defaultdict(list)
        for rivals in (*self._reduction.rivals, *map(mirrored, self._reduction.rivals), *apart):
            found[min(rivals)].append(rivals)
        return found

    @cached_property
    def _witness_roles(self) -> Atoms:
        return frozenset(role for _, role in self._draft.witnesses)

    @cached_property
    def _edge_clauses(self) -> ClauseIndex:
        clauses, unheeded = self._program.edge_clauses, self._bookkeeping
        return ClauseIndex(both_ways(c for c in clauses if unheeded.isdisjoint(c.body | c.head)))


def _bounds(types: list[Atoms]) -> list[tuple[Atoms, Atoms]]:
    """Gives pairs of a lower and an upper bound, with each type between some pair. Many types share one."""
    if len(types) <= _FEW_TYPES:
        return [(type_, type_) for type_ in types]
    return [(types[0].intersection(*types), NOTHING.union(*types))]


def _at_y(variables: Iterable[int]) -> Atoms:
    return frozenset(swapped(v) for v in variables if not is_role(v) and place(v) == AT_Y)
