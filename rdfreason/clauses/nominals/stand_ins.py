"""Nominals on unnamed elements. A neighbour made for a witness that falls under {o} is a *stand-in* for o.

A model of the program becomes one of the ontology when each edge to a stand-in is bent to the real o, and
the stand-in is thrown away with its tree. Each method here rules out one way in which that can go wrong.
To add all their clauses up front would be exact but huge. So `reasoner.bending` looks at the models of a run,
and calls for just the clauses that those models need.
"""

from collections import defaultdict
from collections.abc import Iterable, Set

from rdfreason.clauses.chaining import ClauseIndex
from rdfreason.clauses.draft import Draft
from rdfreason.clauses.nominals.named import link, tie_nominal
from rdfreason.clauses.program import AT_Y, Witness, at_y, is_role, place, predicate_of, swapped
from rdfreason.clauses.witness_edges import child_role, need_of, possible_labels
from rdfreason.model.concepts import OneOf
from rdfreason.model.hierarchy import reachable

BOOKKEEPING = frozenset(["to", "toward", "sight", "child", "linked", "before"])
"""The kinds of predicate that only carry news to and from stand-ins. A bent edge need not heed them.

A path is cut at its first bent edge, so the part `before` the cut has no bent edge.
"""


class StandIns:
    """Adds the clauses about stand-ins. `by_rule` are the witnesses that a rule already meets for every named
    individual."""

    def __init__(self, draft: Draft, by_rule: Set[Witness]) -> None:
        self._draft, self._by_rule = draft, by_rule

    def link_named(self, witness: Witness, nominal: int) -> None:
        """Adds w(x,y) ∧ {o}(y) → L(x) and L(x) → w(x,o), so that a named individual has the edge to o
        itself."""
        if witness not in self._by_rule:
            linked = self._draft.concept("linked", witness.role, nominal)
            self._draft.add((-witness.role, *at_y([-nominal]), linked))
            link(self._draft, linked, witness.role, nominal)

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
        """
        draft = self._draft
        nominals, causes = draft.of_kind("nominal").keys(), defaultdict(list)
        for clause in draft.type_clauses:
            for atom in clause.head if len(clause.body) == 1 else ():
                causes[atom].append(clause)
        leading = set(reachable(nominals, lambda atom: (v for body, _ in causes[atom] for v in body)))
        index = ClauseIndex(dict.fromkeys(clause for atom in leading for clause in causes[atom]))
        handed: dict[int, list[int]] = defaultdict(list)
        for body, head in draft.edge_clauses:
            for variable in head if len(body) == 1 else ():
                # Each clause is turned so that its role hands the atom from x to y.
                (role,), atom = body, predicate_of(variable)
                if not is_role(atom) and atom in leading:
                    handed[role if place(variable) == AT_Y else swapped(role)].append(atom)
        roles = {witness: draft.role(need_of(draft, witness.role).role) for witness in witnesses}
        labels = possible_labels(draft, set(roles.values()), only_sure=True)
        for witness, role in roles.items():
            found = index.reach(
                atom for each in (witness.role, *labels[role]) for atom in handed.get(each, ())
            )
            value = self.value_of(witness)
            for nominal in [value] if value else sorted(nominals & found):
                self.link_named(witness, nominal)

    def value_of(self, witness: Witness) -> int | None:
        """Gives the nominal that the neighbour is bound to be, as in `∃R.{a}`, if there is one."""
        match need_of(self._draft, witness.role).filler:
            case OneOf((str(individual),)):
                return self._draft.concept("nominal", individual)
        return None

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
