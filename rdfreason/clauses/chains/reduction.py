"""The steps for non-simple roles, each taken only for the roles that need it."""

from collections.abc import Iterable, Set
from functools import cached_property

from rdfreason.clauses.chains import transitivity
from rdfreason.clauses.chains.automata import Automata
from rdfreason.clauses.chains.detours import add_detours
from rdfreason.clauses.chains.links import chain_rule, link_by_search, roles_beneath
from rdfreason.clauses.chains.restrictions import push_along_chains
from rdfreason.clauses.chains.through_nominals import link_through_nominal
from rdfreason.clauses.draft import Draft
from rdfreason.clauses.flatten import Flattener
from rdfreason.clauses.program import (
    NOTHING,
    Atoms,
    Paths,
    SafeRule,
    Step,
    Transitive,
    mirrored,
    predicate_of,
)
from rdfreason.clauses.witness_edges import possible_labels
from rdfreason.model.concepts import Role
from rdfreason.model.hierarchy import RoleHierarchy


class Chains:
    """A chain needs only its rule, unless a path can pass an unnamed element. Then its role is
    `by_automaton`. `looping` are the roles of which something can demand a loop, and `rivals` are the roles
    that an axiom sets against another on the same edge."""

    def __init__(
        self,
        draft: Draft,
        flattener: Flattener,
        hierarchy: RoleHierarchy,
        looping: Set[int],
        rivals: Set[int],
    ) -> None:
        self._draft, self._flattener, self._hierarchy = draft, flattener, hierarchy
        counted = [draft.role(bound.role) for bound in flattener.bounds]
        counted += (role for family in draft.functional for role in family)
        self._compared = set(map(predicate_of, [*rivals, *counted]))
        self._detours: list[Step] = []
        self._are_links_wanted = False
        self._bent_edges: dict[tuple[int, Atoms], bool] = {}
        """For a nominal and the letters on an edge to it, whether the draft has the paths along that edge."""
        self._non_simple = sorted(hierarchy.non_simple, key=lambda role: (role.name, role.inverse))
        self.rules = {
            chain_rule(draft, links, sup) for sup, chains in hierarchy.chains.items() for links in chains
        }
        self.by_automaton: dict[Role, None] = {}
        if hierarchy.chains:
            unnamed = NOTHING.union(*possible_labels(draft, {*self._needed(), *looping}).values())
            unnamed |= mirrored(unnamed)
            self.by_automaton = {
                role: None for role in self._non_simple if self._has_chain_over(role, unnamed)
            }

    @cached_property
    def automata(self) -> Automata:
        return Automata(self._draft, self._hierarchy)

    def is_cut(self, role: Role) -> bool:
        """Says whether the role is irregular, and paths that imply it may pass an unnamed element."""
        return role in self.by_automaton and role in self.automata.irregular

    def push_restrictions(self) -> None:
        universals = self._flattener.universals
        others = (universal for universal in universals if universal.role not in self.by_automaton)
        transitivity.push_along_transitive_roles(self._draft, self._hierarchy, others)
        transitivity.close_loops(self._draft, self._hierarchy)
        if self.by_automaton:
            push_along_chains(
                self._draft, self.automata, (u for u in universals if u.role in self.by_automaton)
            )

    def want(self, answers: Set[int]) -> None:
        """Notes that a run is to give the facts of these predicates."""
        if self._non_simple and not self._are_links_wanted:
            needed = self._read_by(self._draft.rules.keys() - self.rules) | answers
            self._are_links_wanted = any(self._draft.role(role) in needed for role in self._non_simple)

    def is_new_bent_edge(self, nominal: int, label: Atoms) -> bool:
        """Says whether a path can take such an edge, and none has been noted."""
        letters = label & self.automata.alphabet if self._non_simple else NOTHING
        return bool(letters) and (nominal, letters) not in self._bent_edges

    def note_bent_edge(self, nominal: int, label: Atoms) -> None:
        """Notes that an unnamed element may have the roles of the `label` to this nominal."""
        self._bent_edges.setdefault((nominal, label & self.automata.alphabet), False)

    def link_through_nominals(self) -> None:
        """Adds the paths along the bent edges, once a run wants such links or a rule reads them.

        Until then no answer can rest on them, since each restriction passes along the single steps of a path.
        """
        for (nominal, letters), is_done in self._bent_edges.items() if self._are_links_wanted else ():
            if not is_done:
                self._bent_edges[nominal, letters] = True
                # Any other role gets its links from those below it.
                chained = self._hierarchy.chains.keys() | self._hierarchy.transitive
                roles = (role for role in self._non_simple if not chained.isdisjoint([role, role.inverted()]))
                link_through_nominal(self._draft, self.automata, roles, nominal, letters)

    def add_detours(self, looping: Set[int]) -> None:
        """Adds the paths that dip into a tree. Call it after Θ_F, which can bring two witnesses onto one
        edge."""
        if self.by_automaton:
            automata, labels = self.automata, possible_labels(self._draft, self._needed()).values()
            states = automata.after(*(automata.start[role] for role in self.by_automaton if not role.inverse))
            self._detours = add_detours(self._draft, automata, states, labels, looping)

    def links(self, possible: Set[int]) -> tuple[list[SafeRule], Paths, list[Transitive]]:
        """Gives the draft's rules, less the chains that are left to a search at output, and that search."""
        draft, hierarchy = self._draft, self._hierarchy
        rules, paths = list(draft.rules), Paths({}, [], frozenset())
        if self.by_automaton:
            roles = [role for role in self.by_automaton if draft.role(role) in possible]
            detours = [step for step in self._detours if step.predicate in possible]
            read = self._read_by(draft.rules.keys() - self.rules)
            rules, paths = link_by_search(draft, hierarchy, self.automata, roles, detours, read)
            paths = paths._replace(steps=[s for s in paths.steps if predicate_of(s.predicate) in possible])
        return rules, paths, transitivity.transitive_roles(draft, hierarchy, self._read_by(rules))

    def _read_by(self, rules: Iterable[SafeRule]) -> set[int]:
        return {*self._compared, *(atom.predicate for rule in rules for atom in rule.body)}

    def _needed(self) -> set[int]:
        return set(map(self._draft.role, {role for role, _ in self._flattener.needs}))

    def _has_chain_over(self, role: Role, unnamed: Set[int]) -> bool:
        beneath = roles_beneath(self._hierarchy, [role])
        links = [link for sub in beneath for chain in self._hierarchy.chains.get(sub, ()) for link in chain]
        return bool(links) and not unnamed.isdisjoint(map(self._draft.role, (role, *links)))
