"""A set of nodes as a subproblem: by itself, or within a model that stays fixed around it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from rdfreason.clauses.program import CLASH, LITERAL, NOTHING, Atoms
from rdfreason.evaluation.scaled.shared.node_graph import Overlay
from rdfreason.evaluation.scaled.shared.rule_matches import Fact, Instance
from rdfreason.evaluation.scaled.shared.theory import Theory
from rdfreason.evaluation.scaled.solving.editable_model import Model, Patch
from rdfreason.evaluation.scaled.solving.subproblem import Fixed, Solution, Subproblem

_Ties = tuple[tuple[int, Atoms], ...]  # free nodes, and the known roles from each


class Region:
    """The facts among some nodes. Whatever follows from this part of the facts follows from the whole."""

    def __init__(self, known: Overlay, nodes: Sequence[int]) -> None:
        self._known, self.nodes = known, nodes
        self.index = {node: i for i, node in enumerate(nodes)}

    def subproblem(self, instances: Iterable[Instance]) -> Subproblem:
        inside = [each for each in self._open(instances) if all(node in self.index for node in each.nodes())]
        return self._subproblem((), [], inside)

    def local(self, fact: Fact) -> Fact:
        return Fact(fact.predicate, self.index[fact.subject], self.index[fact.target])

    def _subproblem(
        self, fixed: Sequence[Fixed], ties: list[tuple[int, int, Atoms]], instances: list[Instance]
    ) -> Subproblem:
        known, index = self._known, self.index
        kinds = tuple(map(known.atoms, self.nodes))
        pairs: list[tuple[int, int, Atoms]] = []
        for i, node in enumerate(self.nodes):
            row = known.row(node)
            pairs += sorted(
                (i, index[y], known.sets[row[y]]) for y in row.keys() & index.keys() if index[y] >= i
            )
        groups = defaultdict(list, {-1: [i for i, kind in enumerate(kinds) if LITERAL in kind]})
        # The node in most groups comes last, and need only join those that are there by then.
        held = sorted(enumerate(map(known.groups, self.nodes)), key=lambda item: len(item[1]))
        for i, own in held:
            for group in own.intersection(groups) if i == held[-1][0] else own:
                groups[group].append(i)
        different = sorted({tuple(sorted(group)) for group in groups.values() if len(group) > 1})
        local = (Instance(*(tuple(map(self.local, side)) for side in each)) for each in instances)
        return Subproblem(kinds, tuple(fixed), (*pairs, *ties), tuple(different), tuple(dict.fromkeys(local)))

    def _open(self, instances: Iterable[Instance]) -> Iterable[Instance]:
        """Gives the instances whose head is not known to hold, without the known facts of their bodies."""
        for body, head in instances:
            if not any(map(self._known.has, head)):
                yield Instance(tuple(fact for fact in body if not self._known.has(fact)), head)


class BoundedRegion(Region):
    """Whole classes of equal nodes in the model, with all their edges. A solution gives a new model.

    Neighbours that the region cannot tell apart are represented by a few copies, as in a star.
    """

    def __init__(self, theory: Theory, known: Overlay, model: Model, nodes: Sequence[int]) -> None:
        super().__init__(known, nodes)
        self._theory, self._model = theory, model
        self._boundary: dict[int, int] = {}
        self._groups: list[tuple[range, list[int]]] = []
        """The copies in the subproblem, and all the neighbours that they stand for."""

    def subproblem(self, instances: Iterable[Instance], preferred: Iterable[Fact] = ()) -> Subproblem:
        model, free = self._model, len(self.nodes)
        relevant = [instance for instance in map(self._unsettled, self._open(instances)) if instance]
        named = {node: None for each in relevant for node in each.nodes() if node not in self.index}
        ties = self._ties()
        alike: dict[tuple[Fixed, _Ties, int], list[int]] = defaultdict(list)
        for node in ties.keys() | named.keys():
            atoms = model.atoms(node)
            if node not in named:
                atoms &= self._theory.read_at_y(NOTHING.union(*(roles for _, roles in ties[node])))
            fixed = Fixed(atoms, self._blocked(node))
            alike[fixed, ties.get(node, ()), node if node in named else -1].append(node)
        sets = model.sets
        order = {node: i for i, node in enumerate(named)}

        def canonical(key: tuple[Fixed, _Ties, int]) -> tuple[object, ...]:
            return (
                order.get(key[2], -1),
                [(i, sets.number(roles)) for i, roles in key[1]],
                sets.number(key[0].atoms),
            )

        boundary: list[Fixed] = []
        pairs: list[tuple[int, int, Atoms]] = []
        for key in sorted(alike, key=canonical):
            slots = sum(len(self._theory.slots(roles)) for _, roles in key[1])
            nodes = alike[key]
            copies = range(free + len(boundary), free + len(boundary) + min(len(nodes), slots + 1))
            boundary += [key[0]] * len(copies)
            pairs += ((i, copy, roles) for copy in copies for i, roles in key[1])
            self._groups.append((copies, nodes))
            self._boundary |= zip(nodes, copies, strict=False)
        inside = (fact for fact in preferred if fact.subject in self.index and fact.target in self.index)
        return self._subproblem(boundary, pairs, relevant)._replace(preferred=tuple(map(self.local, inside)))

    def local(self, fact: Fact) -> Fact:
        return Fact(
            fact.predicate, *(self.index[n] if n in self.index else self._boundary[n] for n in fact[1:])
        )

    def behind(self, copies: Iterable[int]) -> tuple[list[int], list[int]]:
        """Gives the neighbours that these fixed nodes are, and all the neighbours that they stand for."""
        wanted = set(copies)
        own = [node for node, copy in self._boundary.items() if copy in wanted]
        return own, [
            node for places, nodes in self._groups if not wanted.isdisjoint(places) for node in nodes
        ]

    def patch(self, solution: Solution) -> Patch:
        sets, free = self._model.sets, len(self.nodes)
        members = defaultdict(list)
        for node, first in zip(self.nodes, solution.classes, strict=False):
            members[first].append(node)
        standing_for = {first: [min(nodes)] for first, nodes in members.items()}
        carries = {
            j for (i, j), label in solution.labels.items() if i < free and label & self._theory.functional
        }
        for copies, nodes in self._groups:
            standing_for |= {copy: [node] for copy, node in zip(copies, nodes, strict=False)}
            if others := nodes[len(copies) :]:
                standing_for[next(copy for copy in copies if copy not in carries)] += others
        return Patch(
            {min(nodes): tuple(nodes) for nodes in members.values()},
            {min(nodes): sets.number(solution.types[first]) for first, nodes in members.items()},
            {
                (standing_for[solution.classes[i]][0], y): sets.number(label)
                for (i, j), label in solution.labels.items()
                if i < free and label
                for y in standing_for[solution.classes[j]]
            },
        )

    def _ties(self) -> dict[int, _Ties]:
        ties: dict[int, dict[int, Atoms]] = defaultdict(dict)
        for i, node in enumerate(self.nodes):
            for y, label in self._known.row(node).items():
                if y not in self.index:
                    tie, roles = ties[self._model.find(y)], self._known.sets[label]
                    tie[i] = tie[i] | roles if i in tie else roles
        return {node: tuple(tie.items()) for node, tie in ties.items()}

    def _blocked(self, node: int) -> Atoms:
        """Gives the functional roles that a neighbour has to someone outside the region."""
        model = self._model
        taken = model.taken(node)
        if not taken:
            return NOTHING
        row = model.row(node)
        inside = row.keys() & self.index.keys()
        freed = Counter(role for y in inside for role in model.sets[row[y]] & self._theory.functional)
        return frozenset(role for role, count in taken.items() if count > freed[role])

    def _unsettled(self, instance: Instance) -> Instance | None:
        """Gives the instance in terms of the model outside the region, or None if it holds there already."""
        sides: tuple[list[Fact], list[Fact]] = [], []
        for is_head, facts in enumerate(instance):
            for fact in facts:
                ends = [node if node in self.index else self._model.find(node) for node in fact[1:]]
                if any(node in self.index for node in ends):
                    sides[is_head].append(Fact(fact.predicate, *ends))
                elif self._model.holds(fact) == is_head:
                    return None
                else:
                    # No fixed node has a clash; naming them makes the clause rest on their being fixed.
                    sides[True].extend(Fact(CLASH, node, node) for node in ends)
        return Instance(tuple(sides[0]), tuple(sides[1]))
