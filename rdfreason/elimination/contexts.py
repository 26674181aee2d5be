"""**delex** for Horn witnesses, on demand: what the trees under an element force on it without any choice.

There is one *context* for each distinct set of atoms that is handed down to a neighbour, and one edge for
each witness and each distinct set of the parent's atoms that it reads. Only newly gained atoms are sent up.
With `A ⊑ ∃r.B`, `B ⊑ C` and `∃r.C ⊑ D`, the context of B gains C, and sends D to every context with an A.

All that a context gains is entailed. If no disjunction is left open in it or under it, its atoms are a good
type, and the least one.

A child that falls under a nominal is a stand-in, and gets no children. That is exact since a model drops the
tree under it. What that tree would force on it is told to it, like all else that only the nominal has.
"""

from collections import defaultdict
from collections.abc import Iterable, Set

from rdfreason.clauses.program import CLASH, NOTHING, Atoms, Witness
from rdfreason.elimination.horn_rules import EdgeRules, HornResult, LabelShape, TypeRules


class Context:
    __slots__ = "atoms", "edges", "growing", "is_open", "is_root", "news", "parents"

    def __init__(self, key: Atoms, is_root: bool = False) -> None:
        self.is_root = is_root
        """Whether it gets its children even if it has a nominal."""
        self.growing: set[int] | None = set()
        self.news: set[int] = set(key)
        self.parents: list[Edge] = []
        self.edges: dict[Witness, Edge] = {}
        self.atoms = NOTHING
        """Set once the context has stopped growing. It has CLASH if no element can have the key."""
        self.is_open = False
        """Whether a disjunction is unsatisfied here, or anywhere in the trees below."""


class Edge:
    __slots__ = "child", "handed", "is_open", "label", "seen", "shape", "up", "users"
    child: Context

    def __init__(self, label: Atoms, shape: LabelShape, seen: Atoms) -> None:
        self.label, self.shape, self.seen = label, shape, seen
        self.handed = NOTHING
        self.up: set[int] = set()
        """What the parent gets."""
        self.users: list[Context] = []
        self.is_open = False


class Contexts:
    def __init__(
        self, type_rules: TypeRules, edge_rules: EdgeRules, witnesses: Iterable[Witness], nominals: Atoms
    ) -> None:
        self._nominals = nominals
        self._type_rules, self._edge_rules = type_rules, edge_rules
        self.witnesses: dict[int, list[Witness]] = defaultdict(list)
        for witness in witnesses:
            self.witnesses[witness.trigger].append(witness)
        self._contexts: dict[Atoms, Context] = {}
        self._roots: dict[Context, Context] = {}
        self._edges: dict[tuple[Atoms, Atoms], Edge] = {}
        self._plain: dict[Witness, Edge] = {}
        self._new: list[Context] = []
        self._to_close: list[Context] = []
        self._to_connect: dict[Context, None] = {}

    def of(self, key: Atoms) -> Context:
        """Gives the finished context of an element with these atoms that is no stand-in."""
        context = self._context(key)
        self._run()
        return self._as_root(context)

    def extended(self, finished: Context, atoms: Set[int], is_root: bool) -> Context:
        """Gives the finished context of another's atoms and these, without deriving the old ones again."""
        if (context := self._contexts.get(key := finished.atoms.union(atoms))) is None:
            context = self._context(key)
            context.growing, context.edges = set(finished.atoms), dict(finished.edges)
            self._run()
        return self._as_root(context) if is_root else context

    def plain_edge(self, witness: Witness) -> Edge:
        """Gives the finished edge of the witness from a parent of which nothing else is known."""
        edge = self._plain_edge(witness)
        self._run()
        return edge

    def edge_from(self, x: Atoms, witness: Witness) -> Edge:
        """Gives the finished edge of the witness from a parent with just these atoms."""
        edge = self.plain_edge(witness)
        while len(seen := edge.shape.reads_at_x & x) > len(edge.seen):
            edge = self._edge(edge.label, seen)
            self._run()
        return edge

    def across(self, edge: Edge, child: Context) -> HornResult:
        """Gives what the edge would come to with this child in place of its own."""
        if child is edge.child:
            return HornResult(edge.up, edge.label, set(), edge.is_open)
        return self._edge_rules.consequences(edge.seen, edge.label, child.atoms)

    def _as_root(self, context: Context) -> Context:
        if context.is_root or self._nominals.isdisjoint(context.atoms):
            return context
        if context not in self._roots:
            root = self._roots[context] = Context(NOTHING, is_root=True)
            root.growing, root.edges = set(context.atoms), dict(context.edges)
            self._new.append(root)
            self._to_connect[root] = None
            self._run()
        return self._roots[context]

    def _run(self) -> None:
        """Works until no context gains an atom. Edges are chosen only when no atom is under way, since each
        gain may call for another edge."""
        while self._to_close or self._to_connect:
            while self._to_close:
                self._close(self._to_close.pop())
            if self._to_connect:
                self._connect(self._to_connect.popitem()[0])
        if self._new:
            self._finish()

    def _context(self, key: Atoms) -> Context:
        if (context := self._contexts.get(key)) is None:
            context = self._contexts[key] = Context(key)
            self._new.append(context)
            self._to_close.append(context)
        return context

    def _close(self, context: Context) -> None:
        atoms, news = context.growing, context.news
        context.news = set()
        if atoms is None or CLASH in atoms or not (gained := self._type_rules.close(atoms, news)):
            return
        self._to_connect[context] = None
        for edge in context.parents:
            if edge.child is not context:
                continue
            if not gained.isdisjoint(edge.shape.intricate_at_y):
                self._settle(edge, atoms)
            else:
                self._send_up(edge, edge.shape.up.sent(gained) | gained & {CLASH})

    def _connect(self, context: Context) -> None:
        """Gives each witness of the context the edge for what the context has by now."""
        atoms, edges = context.growing, context.edges
        if atoms is None or CLASH in atoms or not (context.is_root or self._nominals.isdisjoint(atoms)):
            return
        seen_by_shape: dict[int, Atoms] = {}
        for trigger in self.witnesses.keys() & atoms:
            for witness in self.witnesses[trigger]:
                edge = old = edges.get(witness) or self._plain_edge(witness)
                while reads := edge.shape.reads_at_x:
                    if (seen := seen_by_shape.get(id(reads))) is None:
                        seen = seen_by_shape[id(reads)] = reads & atoms
                    if len(seen) == len(edge.seen):
                        break
                    edge = self._edge(edge.label, seen)
                if edge is not old or witness not in edges:
                    edges[witness] = edge
                    if edge.child.growing is not None:
                        edge.users.append(context)
                    self._give(context, edge.up)

    def _plain_edge(self, witness: Witness) -> Edge:
        if (edge := self._plain.get(witness)) is None:
            edge = self._plain[witness] = self._edge(self._edge_rules.closed([witness.role]), NOTHING)
        return edge

    def _edge(self, label: Atoms, seen: Atoms) -> Edge:
        if (edge := self._edges.get((label, seen))) is None:
            edge = self._edges[label, seen] = Edge(label, self._edge_rules.shape(label), seen)
            self._settle(edge, NOTHING)
        return edge

    def _settle(self, edge: Edge, at_y: set[int] | Atoms) -> None:
        """Applies the edge clauses, and moves on to another child for as long as they hand down more."""
        while True:
            to_x, label, to_y, edge.is_open = self._edge_rules.consequences(edge.seen, edge.label, at_y)
            if label is not edge.label:
                edge.label, edge.shape = label, self._edge_rules.shape(label)
                self._to_connect |= dict.fromkeys(edge.users)
            self._send_up(edge, to_x | {CLASH} if CLASH in at_y else to_x)
            if edge.handed and to_y <= edge.handed.union(at_y):
                return
            edge.handed = edge.handed.union(to_y)
            edge.child = child = self._context(edge.handed)
            if child.growing is not None:
                child.parents.append(edge)
            at_y = child.growing or child.atoms

    def _send_up(self, edge: Edge, atoms: set[int]) -> None:
        if atoms := atoms - edge.up:
            edge.up |= atoms
            for user in edge.users:
                self._give(user, atoms)

    def _give(self, context: Context, atoms: set[int]) -> None:
        if context.growing is not None and not atoms <= context.growing:
            if not context.news:
                self._to_close.append(context)
            context.news |= atoms

    def _finish(self) -> None:
        """Freezes the new contexts, and marks those with an open disjunction in or under them. They can gain
        no more atoms, since no later context becomes their child."""
        new, self._new = self._new, []
        opened = []
        for context in new:
            context.atoms, context.growing = frozenset(context.growing or ()), None
            self._contexts.setdefault(context.atoms, context)
            below = (edge.is_open or edge.child.is_open for edge in context.edges.values())
            if any(below) or any(self._type_rules.open_choices(context.atoms)):
                context.is_open = True
                opened.append(context)
        for context in opened:
            for edge in (edge for edge in context.parents if edge.child is context):
                for user in edge.users:
                    if not user.is_open and edge in user.edges.values():
                        user.is_open = True
                        opened.append(user)
        for context in new:
            context.parents.clear()
