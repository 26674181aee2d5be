"""∃R.Self, as an atom Self_R that stands for the loop R(x,x)."""

from collections.abc import Iterable

from rdfreason.clauses.chaining import ClauseIndex
from rdfreason.clauses.draft import Draft, role_atom
from rdfreason.clauses.flatten import self_atom
from rdfreason.clauses.program import Atom, Clause, SafeRule, is_role, predicate_of
from rdfreason.model.concepts import Concept, HasSelf, Not, parts


def add_loops(draft: Draft, concepts: Iterable[Concept]) -> set[int]:
    """Rules tie Self_R to the loop of a named individual. An unnamed one has no edge to itself, so each
    edge clause that a required loop can meet is restated as a type clause.

    Returns the roles that such a loop can carry.
    """
    required = []
    for concept in concepts:
        denied = None
        for part in parts(concept):
            if isinstance(part, HasSelf):
                role = predicate_of(draft.role(part.role))
                loop, atom = role_atom(role, 0, 0), Atom(self_atom(draft, role), (0,))
                draft.add_rule(SafeRule((loop,), (atom,)) if denied else SafeRule((atom,), (loop,)))
                required += [] if denied else [role]
            denied = isinstance(part, Not)  # `parts` gives the operand of a negation next
    if not required:
        return set()
    folded = [
        Clause(*(frozenset(map(predicate_of, side)) for side in clause)) for clause in draft.edge_clauses
    ]
    on_roles = [Clause(*(frozenset(filter(is_role, side)) for side in clause)) for clause in folded]
    looping = ClauseIndex(on_roles).reach(required)
    for clause, roles in zip(folded, on_roles, strict=True):
        if roles.body <= looping:
            body, head = ([self_atom(draft, v) if is_role(v) else v for v in side] for side in clause)
            draft.add((*(-variable for variable in body), *head))
    return looping
