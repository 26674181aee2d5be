"""The order of the reductions, and the program that they come to."""

from collections.abc import Iterable, Sequence, Set

from rdfreason.clauses.caveats import Auditor
from rdfreason.clauses.chains.reduction import Chains
from rdfreason.clauses.counting import Counting
from rdfreason.clauses.data import reduce_data
from rdfreason.clauses.draft import Draft
from rdfreason.clauses.flatten import Flattener
from rdfreason.clauses.loops import Loops
from rdfreason.clauses.nominals.named import keep_to_real_names, link_values, tie_nominal
from rdfreason.clauses.nominals.stand_ins import StandIns
from rdfreason.clauses.nominals.top_role import IN_WORLD, WORLD, without_top_role
from rdfreason.clauses.program import (
    NAMED,
    NOTHING,
    THING,
    VALUE,
    Atoms,
    Caveat,
    Program,
    is_role,
    predicate_of,
)
from rdfreason.clauses.reach import Reach
from rdfreason.clauses.translate import translate
from rdfreason.clauses.witness_edges import mark_children
from rdfreason.model.axioms import Axiom, HasKey, Rule, signature
from rdfreason.model.concepts import BOTTOM_DATA_ROLE, BOTTOM_ROLE, TOP_DATA_ROLE, TOP_ROLE, Role, parts
from rdfreason.model.hierarchy import RoleHierarchy

_NEVER_WRITTEN = TOP_ROLE, TOP_DATA_ROLE, IN_WORLD


class Reduction:
    """Axioms reduced for facts over some classes and roles. With `supposing`, an individual with such facts
    may also be one that has no name. The `opaque` properties may have literals of an unknown datatype.

    The draft stays open, since models may show that nominals need more clauses. `settle` follows those.
    """

    def __init__(
        self,
        stated: Sequence[Axiom],
        classes: Iterable[str],
        roles: Iterable[Role],
        supposing: bool = False,
        opaque: Set[str] = frozenset(),
    ) -> None:
        self._stated, self._supposing = stated, supposing
        self._restated = {a: without_top_role(a) for a in stated if TOP_ROLE.name in signature(a)}
        axioms = [b for a in stated for b in self._restated.get(a, [a])] if self._restated else stated

        # §2 and §6.4: FLAT and Θ_H.
        self.draft = draft = Draft()
        self._hierarchy = hierarchy = RoleHierarchy(axioms)
        self.flattener = flattener = Flattener(draft, hierarchy)
        self._given = {*(draft.concept("class", name) for name in classes), *map(draft.role, roles)}
        concepts = [c for a in axioms if isinstance(a, Rule | HasKey) for c in translate(a, draft, flattener)]
        self._unguarded_rules = list(draft.rules)
        concepts += (
            c for a in axioms if not isinstance(a, Rule | HasKey) for c in translate(a, draft, flattener)
        )
        for role in (*(need.role for need in flattener.needs), *(bound.role for bound in flattener.bounds)):
            if not isinstance(role, Role):
                draft.role(role)  # The definition of a Boolean role sets its parts against each other.
        self.rivals = _rivals(draft)
        """The sets of roles that an axiom sets against each other on one edge."""
        self._data = reduce_data(draft, flattener, axioms, hierarchy, opaque)

        needed = {part for role, _ in flattener.needs for part in parts(role)}
        for role in (BOTTOM_ROLE, BOTTOM_DATA_ROLE):
            if draft.has("property", role) or not needed.isdisjoint([role, role.inverted()]):
                draft.add([-draft.role(role)])

        # §6.2: Θ_S.
        self._loops = Loops(draft, concepts)
        self.chains = Chains(draft, flattener, hierarchy, self._loops.required, NOTHING.union(*self.rivals))
        self.chains.push_restrictions()

        # Nominals, as far as no model is needed to see what they call for.
        self.counting = Counting(draft, flattener)
        for (individual,) in draft.of_kind("nominal").values():
            tie_nominal(draft, individual)
        draft.assertions.hidden.extend([WORLD] if draft.has("nominal", WORLD) else [])
        self._by_rule = link_values(draft, flattener)
        self.stand_ins, self._reach = StandIns(draft, flattener, self._by_rule), Reach(draft, self._by_rule)

        self._count()
        if draft.of_kind("nominal"):
            self.stand_ins.link_enumerations(draft.witnesses)
        self.chains.add_detours(self._loops.roles)
        self._close()

    def settle(self) -> None:
        """Brings the other reductions up to date with what `stand_ins` and `chains` have added."""
        self._count()
        self._close()

    def program(self) -> Program:
        """Gives the draft without all that can never apply."""
        draft, reach = self.draft, self._reach
        rules, paths, transitive = self.chains.links(reach.possible)
        possible = reach.possible | draft.of_kind("accepted").keys()
        nominals = frozenset(draft.of_kind("nominal"))
        return Program(
            type_clauses=list(filter(reach.can_fire, draft.type_clauses)),
            edge_clauses=list(filter(reach.can_fire, draft.edge_clauses)),
            witnesses=list(filter(reach.is_needed, draft.witnesses)),
            functional=[family for family in draft.functional if predicate_of(family[0]) in possible],
            transitive=[role for role in transitive if role.role in possible],
            paths=paths,
            rules=[rule for rule in rules if all(atom.predicate in possible for atom in rule.body)],
            assertions=draft.assertions,
            nominals=nominals if nominals and not nominals.isdisjoint(reach.perhaps_unnamed) else NOTHING,
            classes={name: atom for atom, (name,) in draft.of_kind("class").items() if atom in possible},
            roles={
                role: variable
                for variable, (role,) in draft.of_kind("property").items()
                if variable in possible and role not in _NEVER_WRITTEN
            },
            value_facts={atom: fact for atom, fact in self._data.facts.items() if atom in possible},
            atoms_of_value=self._data.atoms_of_value,
            property_groups=self._data.groups,
            meanings=draft.meanings,
            long_lists=self.stand_ins.long_lists(),
            demands=frozenset(draft.of_kind("demanded").keys() & possible),
        )

    def caveats(self) -> dict[Axiom, Caveat]:
        """Gives the axioms that the program uses only in part."""
        reach, counted = self._reach, self.counting.counted
        auditor = Auditor(
            self.draft, self.flattener, self._hierarchy, reach, counted, self.chains, self._data.groups
        )
        found = ((axiom, auditor.caveat(*self._restated.get(axiom, [axiom]))) for axiom in self._stated)
        return {axiom: caveat for axiom, caveat in found if caveat}

    def _count(self) -> None:
        """Applies Θ_≥, Θ_≤ and Θ_F (§6.3, §6.5 and §6.6), in turn with the loops that they count."""
        while True:
            self.counting.reduce()
            self._loops.restate_edge_clauses()
            before = len(self._loops.required), len(self.counting.counted)
            self.counting.counted |= self._loops.count()
            if before == (len(self._loops.required), len(self.counting.counted)):
                return

    def _close(self) -> None:
        mark_children(self.draft)
        if self._supposing or self.draft.assertions.hidden:
            keep_to_real_names(self.draft, self._unguarded_rules, self.chains.rules)
            self._unguarded_rules = []
        draft, seeds = self.draft, {THING, NAMED, *self._given}
        if any(role.data for (role,) in draft.of_kind("property").values()):
            seeds |= {VALUE, *draft.of_kind("range"), *draft.of_kind("outside"), *draft.of_kind("among")}
        self._reach.update(seeds, {THING, *self._given} if self._supposing else NOTHING)


def _rivals(draft: Draft) -> list[Atoms]:
    bodies = (frozenset(filter(is_role, body)) for body, _ in draft.edge_clauses if len(body) > 1)
    return list(dict.fromkeys(roles for roles in bodies if len(roles) > 1))
