"""Nominals on unnamed elements. A neighbour made for a witness that falls under {o} is a *stand-in* for o.

A model of the program becomes one of the ontology when each edge to a stand-in is bent to the real o, and
the stand-in is thrown away with its tree. Each method here rules out one way in which that can go wrong.
To add all their clauses up front would be exact but huge. So *bending* looks at the models of a run, and
calls for just the clauses that those models need.
"""

from collections.abc import Iterable, Set

from rdfreason.clauses.draft import Draft
from rdfreason.clauses.flatten import Flattener
from rdfreason.clauses.nominals.enumerations import Enumerations
from rdfreason.clauses.nominals.named import link, tie_nominal
from rdfreason.clauses.program import NOTHING, Atoms, Witness, at_y, predicate_of, swapped
from rdfreason.clauses.witness_edges import child_role, need_of
from rdfreason.model.concepts import OneOf
from rdfreason.model.hierarchy import reachable

BOOKKEEPING = frozenset(["to", "toward", "sight", "child", "linked", "before"])
"""The kinds of predicate that only carry news to and from stand-ins. A bent edge need not heed them.

A path is cut at its first bent edge, so the part `before` the cut has no bent edge.
"""


class StandIns:
    """Adds the clauses about stand-ins. `by_rule` are the witnesses that a rule already meets for every named
    individual."""

    def __init__(self, draft: Draft, flattener: Flattener, by_rule: Set[Witness]) -> None:
        self._draft, self._flattener, self._by_rule = draft, flattener, by_rule
        self._linked: set[tuple[Witness, int]] = set()
        self._first_met: dict[Witness, tuple[int, Atoms]] = {}

    def link_named(self, witness: Witness, nominal: int, neighbour: Atoms) -> None:
        """Adds w(x,y) ∧ {o}(y) → L(x) and L(x) → w(x,o), so that a named individual has the edge to o
        itself. It does so for the `alternatives` too."""
        if witness not in self._by_rule and (witness, nominal) not in self._linked:
            for target in self.alternatives(witness, nominal, neighbour):
                self._linked.add((witness, target))
                self._link(witness.role, target)

    def alternatives(self, witness: Witness, nominal: int, neighbour: Atoms) -> list[int]:
        """Gives the nominal, and the enumerations with their members that the witness seems to choose from.

        A model would evade the clauses for one member by taking the next, which costs a run for each. A long
        list counts only once the witness has taken two of its members.
        """
        lists = self._flattener.enumerations
        if self.value_of(witness) or not (chosen := frozenset(lists.keys() & neighbour)):
            return [nominal]
        first, its_lists = self._first_met.setdefault(witness, (nominal, chosen))
        short = {atom for atom in chosen if lists.keys().isdisjoint(lists[atom])}
        shared = chosen & its_lists if first != nominal else NOTHING
        return reachable([nominal, *sorted(short | shared)], lambda atom: lists.get(atom, ()))

    def tell(self, witness: Witness, nominal: int, atom: int) -> None:
        """Adds clauses that hand the atom down the trees to the stand-ins of o, if o has it.

        With `A ⊑ ∃r.∃s.{o}` and `∃s.B ⊑ C`, the r-neighbour of an A is a C if the data says B(o).
        """
        draft, (to, toward, sight) = self._draft, self._ways(witness, nominal)
        told = draft.concept("told", nominal, atom)
        draft.add((-sight, *at_y([-atom]), told))
        draft.add((-toward, -told, *at_y([told])))
        draft.add((-to, -told, *at_y([atom])))

    def demand(self, witness: Witness, nominal: int, atom: int) -> None:
        """Adds clauses that hand the atom up a tree and on to o, if a stand-in has it.

        With `A ⊑ ∃r.∃s.{o}` and B as the range of s, o is a B if the data has any A.
        """
        draft, (to, toward, sight) = self._draft, self._ways(witness, nominal)
        demanded = draft.concept("demanded", nominal, atom)
        draft.add((-to, *at_y([-atom]), demanded))
        draft.add((-toward, *at_y([-demanded]), demanded))
        draft.add((-sight, -demanded, *at_y([atom])))

    def make_one_neighbour(self, nominal: int, rivals: Iterable[int]) -> None:
        """Adds a functional role to o, which makes two edges to it one edge, on which the `rivals` may
        exclude each other."""
        to = self._draft.fresh_role("to", nominal)
        self._draft.functional[to,] = None
        for rival in sorted(rivals):
            self._draft.add((-rival, *at_y([-nominal]), to))

    def name_neighbour(self, witness: Witness, nominal: int, functional: int) -> None:
        """Adds F(o,x) → {n}(x) for a hidden individual n, where F is functional.

        If only one thing `rules` the nominal `land`, then its unnamed rulers in all trees are one element.
        """
        draft, name = self._draft, f"_:neighbour {functional} of {nominal}"
        if not draft.has("nominal", name):
            draft.assertions.hidden.append(name)
            tie_nominal(draft, name)
        draft.add((-self._to(witness, nominal), -swapped(functional), draft.concept("nominal", name)))

    def link_enumerations(self, witnesses: Iterable[Witness]) -> None:
        """Links each witness to the members of the enumerations that its filler and its ranges lead to.

        Models would show the need for one member after another, which takes a run for each.

        Where one neighbour is enough and any member will do, the link is one of the property itself, as for
        `∃R.{a}`. An individual that has such a link in the data is then left with no choice.
        """
        draft, flattener = self._draft, self._flattener
        needs = {w: need_of(draft, w.role) for w in witnesses if w not in self._by_rule}
        enumerations = Enumerations(draft, flattener, {draft.role(need.role) for need in needs.values()})
        for witness, need in needs.items():
            role, value = draft.role(need.role), self.value_of(witness)
            targets = {value} if value else enumerations.of_neighbour(witness.role, role)
            if members := targets - flattener.enumerations.keys():
                self._linked.update((witness, nominal) for nominal in members)
                is_plain = max(flattener.needs[need]) == 1 and enumerations.are_all_in(members, need.filler)
                for target in sorted(targets):
                    self._link(role if is_plain else witness.role, target)

    def long_lists(self) -> Atoms:
        lists = self._flattener.enumerations
        long = {atom for atom, parts in lists.items() if not lists.keys().isdisjoint(parts)}
        linked = (atom for atom, (_, target) in self._draft.of_kind("linked").items() if target in long)
        return frozenset([*long, *linked])

    def value_of(self, witness: Witness) -> int | None:
        """Gives the nominal that the neighbour is bound to be, as in `∃R.{a}`, if there is one."""
        match need_of(self._draft, witness.role).filler:
            case OneOf((str(individual),)):
                return self._draft.concept("nominal", individual)
        return None

    def _link(self, role: int, target: int) -> None:
        """Adds an atom for ∃role.target, where the target is a nominal or an enumeration.

        A witness's role need lead to only one neighbour. There, as for a functional role, the atom also says
        what that neighbour is, so that a choice between such atoms leaves none to make for the stand-in.
        """
        draft = self._draft
        linked = draft.concept("linked", role, target)
        draft.add((-role, *at_y([-target]), linked))
        if draft.meanings[predicate_of(role)].kind == "witness" or (role,) in draft.functional:
            draft.add((-linked, -role, *at_y([target])))
        if parts := [draft.concept("linked", role, p) for p in self._flattener.enumerations.get(target, ())]:
            draft.add((-linked, *parts))
            for part in parts:
                draft.add_inclusion(part, linked)
        else:
            link(draft, linked, role, target)

    def _to(self, witness: Witness, nominal: int) -> int:
        to = self._draft.fresh_role("to", nominal)
        self._draft.add((-witness.role, *at_y([-nominal]), to))
        return to

    def _ways(self, witness: Witness, nominal: int) -> tuple[int, int, int]:
        """Gives the roles to a stand-in, down a tree that has one, and from the root of that tree to o."""
        draft, to = self._draft, self._to(witness, nominal)
        toward, sight = draft.fresh_role("toward", nominal), draft.fresh_role("sight", nominal)
        sees = draft.concept("sees", nominal)
        draft.add((-to, sees))
        draft.add((-child_role(draft), *at_y([-sees]), toward))
        draft.add((-toward, sees))
        link(draft, sees, sight, nominal)
        return to, toward, sight
