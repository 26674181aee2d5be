"""DL-safe rules as `SafeRule`s: one head each, no constants, and ≈ in the head alone."""

from collections.abc import Iterable
from typing import NamedTuple

from rdfreason.clauses.draft import Draft, role_atom
from rdfreason.clauses.flatten import Flattener
from rdfreason.clauses.nnf import nnf
from rdfreason.clauses.program import NAMED, SAME, Atom, Call, SafeRule
from rdfreason.model.axioms import (
    Argument,
    BuiltinAtom,
    ConceptAtom,
    DifferentAtom,
    RoleAtom,
    Rule,
    RuleAtom,
    SameAtom,
    Variable,
    arguments,
)
from rdfreason.model.concepts import TOP, Literal, OneOf, is_data, is_data_range
from rdfreason.model.manchester import local_name
from rdfreason.values import builtins
from rdfreason.values.spaces import value_of


class _Signed(NamedTuple):
    """A disjunct of the rule read as a clause: the atoms of the body are not `positive`."""

    positive: bool
    atom: RuleAtom


def add_rule(rule: Rule, draft: Draft, flattener: Flattener) -> None:
    if obstacle(rule):
        return
    premises = [_Signed(False, atom) for atom in rule.body if not isinstance(atom, BuiltinAtom)]
    conclusions = [[_Signed(True, atom)] for atom in rule.head if not isinstance(atom, BuiltinAtom)]
    for conclusion in conclusions if rule.head else [[]]:
        if safe := _safe_rule(premises + conclusion, _ordered_builtins(rule)[0], draft, flattener):
            draft.add_rule(safe)


def obstacle(rule: Rule) -> str | None:
    """Why the rule cannot be used at all, if it cannot."""
    for atom in rule.body:
        if isinstance(atom, BuiltinAtom) and not builtins.is_supported(atom.name, len(atom.arguments)):
            return (
                f"the built-in {local_name(atom.name)} with {len(atom.arguments)} arguments is not supported"
            )
    for atom in rule.body:
        if isinstance(atom, BuiltinAtom) and any(isinstance(argument, str) for argument in atom.arguments):
            return f"the built-in {local_name(atom.name)} is given an individual"
    if unbound := _value_variables(rule) - _ordered_builtins(rule)[1]:
        return f"nothing in the body gives ?{min(local_name(v.name) for v in unbound)} a data value"
    return None


def _value_variables(rule: Rule) -> set[Variable]:
    found: list[Argument] = []
    for atom in rule.body + rule.head:
        match atom:
            case RoleAtom(role, _, target) if is_data(role):
                found.append(target)
            case BuiltinAtom() if atom in rule.body:
                found += atom.arguments
            case ConceptAtom(concept, argument) if is_data_range(concept):
                found.append(argument)
    return {argument for argument in found if isinstance(argument, Variable)}


def _ordered_builtins(rule: Rule) -> tuple[list[tuple[BuiltinAtom, bool]], set[Argument]]:
    """The built-ins in an order in which each has its input, whether each computes its first argument,
    and the variables that are bound in the end."""
    bound = {atom.target for atom in rule.body if isinstance(atom, RoleAtom) and is_data(atom.role)}
    waiting = [atom for atom in rule.body if isinstance(atom, BuiltinAtom)]
    ordered = []

    def ready(needed: Iterable[Argument]) -> bool:
        return all(argument in bound or not isinstance(argument, Variable) for argument in needed)

    def can_bind(atom: BuiltinAtom) -> bool:
        return builtins.is_function(atom.name) and ready(atom.arguments[1:])

    while runnable := [atom for atom in waiting if ready(atom.arguments)] or [*filter(can_bind, waiting)]:
        atom = runnable[0]
        ordered.append((atom, not ready(atom.arguments)))
        bound.add(atom.arguments[0])
        waiting.remove(atom)
    return ordered, bound


def _safe_rule(
    clause: list[_Signed], calls: list[tuple[BuiltinAtom, bool]], draft: Draft, flattener: Flattener
) -> SafeRule | None:
    """None if the clause always holds."""
    number = _numbering(clause, [atom for atom, _ in calls])
    sides: dict[bool, list[Atom]] = {False: [], True: []}
    for positive, atom in clause:
        places = tuple(number[argument] for argument in arguments(atom))
        match atom:
            case ConceptAtom(concept):
                if (normal := nnf(concept, negated=not positive)) == TOP:
                    return None
                for literal in flattener.disjuncts(normal):
                    sides[literal > 0].append(Atom(abs(literal), places))
            case RoleAtom(role):
                sides[positive].append(role_atom(draft.role(role), *places))
            case SameAtom() | DifferentAtom() if isinstance(atom, SameAtom) == positive:
                if places[0] == places[1]:
                    return None
                sides[True].append(Atom(SAME, places))
    used = dict.fromkeys(argument for _, atom in clause for argument in arguments(atom))
    for constant in used:
        if not isinstance(constant, Variable):
            sides[False].append(Atom(flattener.name(OneOf((constant,))), (number[constant],)))
    computed = {number[atom.arguments[0]] for atom, binds in calls if binds}
    bound = computed.union(*(atom.arguments for atom in sides[False]))
    sides[False] += (Atom(NAMED, (v,)) for v in sorted({number[argument] for argument in used} - bound))
    made = tuple(
        Call(
            atom.name,
            tuple(value_of(a) if isinstance(a, Literal) else number[a] for a in atom.arguments),
            binds,
        )
        for atom, binds in calls
    )
    body = tuple(dict.fromkeys(sides[False])) or (Atom(NAMED, (len(number),)),)
    return SafeRule(body, tuple(dict.fromkeys(sides[True])), made)


def _numbering(clause: list[_Signed], calls: list[BuiltinAtom]) -> dict[Argument, int]:
    """A number for each argument. Where the clause holds unless two are equal, they share theirs."""
    atoms = [*(atom for _, atom in clause), *calls]
    number = {a: i for i, a in enumerate(dict.fromkeys(a for atom in atoms for a in arguments(atom)))}
    for positive, atom in clause:
        if isinstance(atom, DifferentAtom if positive else SameAtom):
            kept, dropped = (number[argument] for argument in arguments(atom))
            number = {argument: kept if i == dropped else i for argument, i in number.items()}
    return number
