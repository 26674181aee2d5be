"""Θ_S (§6.2): push each ∀ along the transitive roles below its own."""

from collections.abc import Iterable

from rdfreason.clauses.draft import Draft, role_atom
from rdfreason.clauses.flatten import Literals, Universal, self_atom
from rdfreason.clauses.program import Atom, SafeRule, Transitive, at_y, predicate_of, swapped
from rdfreason.model.concepts import Role
from rdfreason.model.hierarchy import RoleHierarchy


def push_along_transitive_roles(
    draft: Draft, hierarchy: RoleHierarchy, universals: Iterable[Universal]
) -> None:
    """Adds, for L ⊑ ∀U.C and transitive S ⊑* U, a fresh T with L ⊑ ∀S.T, T ⊑ ∀S.T and T ⊑ C.

    A domain or a range holds of a path if it holds of each step, so it needs no such T.
    """
    for unless, role, filler in universals:
        for transitive in hierarchy.transitive_below(role) if unless and filler else ():
            onward = signed_like(filler, draft.concept("onward", transitive, filler))
            for source in (unless, (-onward,)):
                draft.add((*source, -draft.role(transitive), *at_y((onward,))))
            draft.add((-onward, *filler))


def close_loops(draft: Draft, hierarchy: RoleHierarchy) -> None:
    """Adds ∃(S ⊓ S⁻).⊤ ⊑ Self_S and Self_S(x) → S(x,x), for the one path through an unnamed neighbour."""
    for role in _transitive_names(hierarchy):
        forward = draft.role(role)
        loop = self_atom(draft, forward)
        draft.add((-forward, -swapped(forward), loop))
        draft.add_rule(SafeRule((Atom(loop, (0,)),), (role_atom(forward, 0, 0),)))


def transitive_roles(draft: Draft, hierarchy: RoleHierarchy, read: set[int]) -> list[Transitive]:
    """Gives each transitive role with those above it. `read` are the roles that a rule reads, that a
    restriction counts, or that must not meet another."""
    found = []
    for role in _transitive_names(hierarchy):
        above = frozenset(map(draft.role, hierarchy.above(role)))
        found.append(Transitive(draft.role(role), above, not read.isdisjoint(map(predicate_of, above))))
    return found


def signed_like(filler: Literals, atom: int) -> int:
    """Gives the atom with the sign of the filler that it leads to, which keeps Horn clauses Horn."""
    return atom if any(literal > 0 for literal in filler) else -atom


def _transitive_names(hierarchy: RoleHierarchy) -> list[Role]:
    return sorted((role for role in hierarchy.transitive if not role.inverse), key=lambda role: role.name)
