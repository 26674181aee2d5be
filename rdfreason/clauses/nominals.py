"""Nominals and the top property, which are exact among named individuals and weakened elsewhere."""

from rdfreason.clauses.draft import Draft, role_atom
from rdfreason.clauses.flatten import Flattener
from rdfreason.clauses.program import NAMED, SAME, Atom, SafeRule, Witness, at_y
from rdfreason.clauses.reach import Reach
from rdfreason.model.concepts import TOP_ROLE, OneOf, Role, is_data


def tie_nominals(draft: Draft) -> None:
    """{a} is a fresh class with the fact {a}(a) and the rule {a}(x) ∧ {a}(y) → x ≈ y."""
    for atom, (individual,) in draft.of_kind("nominal").items():
        draft.assertions.memberships.append((atom, str(individual)))
        draft.add_rule(SafeRule((Atom(atom, (0,)), Atom(atom, (1,))), (Atom(SAME, (0, 1)),), key=()))


def link_values(draft: Draft, flattener: Flattener) -> set[Witness]:
    """L ⊑ ∃R.{a} gives the rule L(x) ∧ {a}(y) → R(x,y). Returns the witnesses that this meets."""
    met = set()
    for need, triggers in flattener.needs.items():
        if isinstance(need.filler, OneOf) and not is_data(need.role) and list(triggers) == [1]:
            _link(draft, triggers[1], draft.role(need.role), flattener.name(need.filler))
            met.add(Witness(triggers[1], draft.fresh_role("witness", *need, 1)))
    return met


def link_unnamed_nominals(draft: Draft, flattener: Flattener, reach: Reach, by_rule: set[Witness]) -> None:
    """Where an unnamed R-neighbour may turn out to be a: ∃R.{a} ⊑ L for a fresh L, with the same rule."""
    nominals = draft.of_kind("nominal").keys()
    if not nominals or nominals.isdisjoint(reach.unnamed):
        return
    by_role = {role for _, role in by_rule}
    for need, triggers in flattener.needs.items():
        witness = Witness(triggers[min(triggers)], draft.fresh_role("witness", *need, 1))
        if witness.role not in by_role and not is_data(need.role) and witness.trigger in reach.possible:
            role = draft.role(need.role)
            for nominal in sorted(nominals & reach.beyond(witness)):
                linked = draft.concept("linked", need.role, nominal)
                draft.add((-role, *at_y([-nominal]), linked))
                _link(draft, linked, role, nominal)


def spread_over_top_role(draft: Draft, flattener: Flattener) -> None:
    """∀top.C makes its own element a C, and every named individual."""
    for unless, role, filler in flattener.universals:
        if isinstance(role, Role) and role.name == TOP_ROLE.name:
            draft.add((*unless, *filler))
            signed = [(literal, 0) for literal in unless] + [(literal, 1) for literal in filler]
            body = [Atom(-literal, (v,)) for literal, v in signed if literal < 0]
            head = [Atom(literal, (v,)) for literal, v in signed if literal > 0]
            if unless and filler:
                draft.add_rule(SafeRule((*body, Atom(NAMED, (0,)), Atom(NAMED, (1,))), tuple(head)))


def _link(draft: Draft, trigger: int, role: int, nominal: int) -> None:
    draft.add_rule(SafeRule((Atom(trigger, (0,)), Atom(nominal, (1,))), (role_atom(role, 0, 1),)))
