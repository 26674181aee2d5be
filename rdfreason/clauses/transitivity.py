"""Θ_S (§6.2): push each ∀ along transitive roles, and along property chains in the same manner."""

from collections import deque
from collections.abc import Iterable, Set

from rdfreason.clauses.draft import Draft, role_atom
from rdfreason.clauses.flatten import Flattener, Literals, Universal, self_atom
from rdfreason.clauses.program import Atom, SafeRule, Transitive, at_y, predicate_of, swapped
from rdfreason.model.concepts import Role, RoleExpression
from rdfreason.model.hierarchy import RoleHierarchy

_MOST_CHAIN_STATES = 2_000


def push_along_transitive_roles(
    draft: Draft, hierarchy: RoleHierarchy, universals: Iterable[Universal]
) -> None:
    """For ∀U.C and transitive S ⊑* U, a fresh T: ∀S.T, T ⊑ ∀S.T and T ⊑ C.

    A domain or a range holds of a path if it holds of each step, so it needs none.
    """
    for unless, role, filler in universals:
        for transitive in hierarchy.transitive_below(role) if unless and filler else ():
            onward = _state(draft, "onward", transitive, filler)
            for source in (unless, (-onward,)):
                draft.add((*source, -draft.role(transitive), *at_y((onward,))))
            draft.add((-onward, *filler))


def close_loops(draft: Draft, hierarchy: RoleHierarchy) -> None:
    """∃(S ⊓ S⁻).⊤ ⊑ Self_S and Self_S(x) → S(x,x): the one path through an unnamed neighbour."""
    for role in _transitive_names(hierarchy):
        forward = draft.role(role)
        loop = self_atom(draft, forward)
        draft.add((-forward, -swapped(forward), loop))
        draft.add_rule(SafeRule((Atom(loop, (0,)),), (role_atom(forward, 0, 0),)))


def transitive_roles(draft: Draft, hierarchy: RoleHierarchy, compared: set[int]) -> list[Transitive]:
    """`compared` are the roles that a restriction counts, or that must not meet another."""
    read = compared | {atom.predicate for rule in draft.rules for atom in rule.body}
    found = []
    for role in _transitive_names(hierarchy):
        above = frozenset(map(draft.role, hierarchy.above(role)))
        found.append(Transitive(draft.role(role), above, not read.isdisjoint(map(predicate_of, above))))
    return found


def push_along_chains(
    draft: Draft, flattener: Flattener, hierarchy: RoleHierarchy, unnamed: Set[int]
) -> None:
    """Run each ∀ through the automaton of the chains that have a link among the `unnamed` roles.

    The rule of a chain covers the paths among named individuals. Every state is sound, so stopping at
    a number of states is safe where the chains are not regular.
    """
    automaton = _ChainAutomaton(draft, flattener, hierarchy, unnamed)
    earlier = set(flattener.universals)
    automaton.run(list(flattener.universals))
    push_along_transitive_roles(draft, hierarchy, [new for new in flattener.universals if new not in earlier])


class _ChainAutomaton:
    def __init__(
        self, draft: Draft, flattener: Flattener, hierarchy: RoleHierarchy, unnamed: Set[int]
    ) -> None:
        self._draft, self._flattener, self._hierarchy = draft, flattener, hierarchy
        self._chains = {
            sup: relevant
            for sup, chains in hierarchy.chains.items()
            if (relevant := [c for c in chains if any(predicate_of(draft.role(r)) in unnamed for r in c)])
        }
        self._states: dict[tuple[RoleExpression, Literals], int] = {}
        self._ends: dict[Literals, Role] = {}
        self._pending: deque[Universal] = deque()

    def run(self, universals: list[Universal]) -> None:
        self._pending += universals
        while self._pending and len(self._states) < _MOST_CHAIN_STATES:
            unless, role, filler = self._pending.popleft()
            for sub in self._hierarchy.below(role) if isinstance(role, Role) else ():
                if sub in self._chains:
                    self._unfold(unless, sub, filler)

    def _unfold(self, unless: Literals, role: Role, filler: Literals) -> None:
        """∀role.filler holds along each chain, and after each role-step again along the rest of the
        chains that begin with the role itself."""
        chains = self._chains[role]
        tails = [chain[1:] for chain in chains if chain[0] == role]
        if role in self._hierarchy.transitive:
            tails.append((role,))
        if tails and self._ends.get(filler) != role:
            end = _state(self._draft, "after", role, filler)
            self._ends[end,] = role
            self._draft.add((-end, *filler))
            for tail in tails:
                self._draft.add((-end, self._along(tail, (end,))))
            self._draft.add((*unless, self._along((role,), (end,))))
            return
        for chain in chains:
            if chain[0] != role:
                self._draft.add((*unless, self._along(chain, filler)))

    def _along(self, chain: tuple[RoleExpression, ...], filler: Literals) -> int:
        """A literal for ∀R₁. … ∀Rₙ.filler"""
        for link in reversed(chain):
            if (link, filler) not in self._states:
                self._states[link, filler] = state = _state(self._draft, "before", link, filler)
                self._flattener.universal(step := Universal((-state,), link, filler))
                self._pending.append(step)
            filler = (self._states[link, filler],)
        return filler[0]


def _state(draft: Draft, kind: str, role: RoleExpression, filler: Literals) -> int:
    """A literal with the sign of the filler, which keeps Horn clauses Horn."""
    atom = draft.concept(kind, role, filler)
    return atom if any(literal > 0 for literal in filler) else -atom


def _transitive_names(hierarchy: RoleHierarchy) -> list[Role]:
    return sorted((role for role in hierarchy.transitive if not role.inverse), key=lambda role: role.name)
