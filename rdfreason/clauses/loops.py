"""∃R.Self, as an atom Self_R that stands for the loop R(x,x)."""

from collections.abc import Iterable

from rdfreason.clauses.chaining import ClauseIndex
from rdfreason.clauses.draft import Draft, role_atom
from rdfreason.clauses.flatten import Need, self_atom
from rdfreason.clauses.program import Atom, Clause, SafeRule, at_y, is_role, predicate_of, swapped
from rdfreason.clauses.witness_edges import need_of, possible_labels
from rdfreason.model.concepts import Concept, HasSelf, Not, parts


class Loops:
    """Rules tie Self_R to the loop of a named individual. An unnamed one has only the atom."""

    def __init__(self, draft: Draft, concepts: Iterable[Concept]) -> None:
        self._draft = draft
        self.required: set[int] = set()
        """The roles of which something can demand a loop."""
        self.roles: set[int] = set()
        """The roles that such a loop can come to carry."""
        for concept in concepts:
            is_denied = False
            for part in parts(concept):
                if isinstance(part, HasSelf):
                    self._tie(predicate_of(draft.role(part.role)), is_denied)
                is_denied = isinstance(part, Not)  # `parts` gives the operand of a negation next.

    def restate_edge_clauses(self) -> None:
        """Adds a type clause for each edge clause that a loop can meet, since an unnamed element has no edge
        to itself. `R(x,y) ∧ A(x) → B(y)` gives `Self_R ∧ A → B`."""
        draft = self._draft
        edge_clauses = list(draft.edge_clauses) if self.required else []
        folded = [Clause(*(frozenset(map(predicate_of, side)) for side in clause)) for clause in edge_clauses]
        on_roles = [Clause(*(frozenset(filter(is_role, side)) for side in clause)) for clause in folded]
        self.roles = ClauseIndex(on_roles).reach(self.required)
        for clause, roles in zip(folded, on_roles, strict=True):
            if roles.body <= self.roles:
                body, head = ([self_atom(draft, v) if is_role(v) else v for v in side] for side in clause)
                draft.add((*(-variable for variable in body), *head))

    def count(self) -> set[Need]:
        """Gives the needs that a loop may have to meet, and adds the clauses that say when.

        A child with an F-loop and an F-edge to its parent is that parent, if F is functional. So the parent
        meets the witness by a loop. In the other direction, Θ_F restated on the loop does the same.
        """
        draft, needs = self._draft, set[Need]()
        counted = [f for family in draft.functional for f in family if predicate_of(f) in self.roles]
        if not counted:
            return needs
        roles = {witness: draft.role(need_of(draft, witness).role) for _, witness in draft.witnesses}
        labels = possible_labels(draft, set(roles.values()))
        for witness, role in roles.items():
            for functional in (each for each in counted if swapped(each) in labels[role]):
                loop, own = self_atom(draft, functional), self_atom(draft, witness)
                draft.add((-witness, -swapped(functional), *at_y([-loop]), own))
                self._tie(witness, is_denied=False)
                needs.add(need_of(draft, witness))
        return needs

    def _tie(self, role: int, is_denied: bool) -> None:
        loop, atom = role_atom(role, 0, 0), Atom(self_atom(self._draft, role), (0,))
        self._draft.add_rule(SafeRule((loop,), (atom,)) if is_denied else SafeRule((atom,), (loop,)))
        self.required.update([] if is_denied else [role])
