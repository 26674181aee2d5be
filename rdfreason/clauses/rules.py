"""DL-safe rules as `SafeRule`s: one head each, no constants, and ≈ in the head alone."""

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
from rdfreason.values.builtins import (
    BUILTINS,
    LIST,
    MONTHS_AS_TEXT,
    OPEN,
    SWRLB,
    WANTED,
    can_solve,
    is_supported,
)
from rdfreason.values.spaces import XSD, Value, value_of


class _Signed(NamedTuple):
    """A disjunct of the rule read as a clause: the atoms of the body are not `positive`."""

    positive: bool
    atom: RuleAtom


class _Step(NamedTuple):
    """A call of a built-in, with the places of its unknown arguments. It finds the first of those."""

    atom: BuiltinAtom
    unknown: tuple[int, ...]

    def found(self) -> list[Argument]:
        return [self.atom.arguments[place] for place in self.unknown[:1]]


def add_rule(rule: Rule, draft: Draft, flattener: Flattener) -> None:
    if obstacle(rule):
        return
    premises = [_Signed(False, atom) for atom in rule.body if not isinstance(atom, BuiltinAtom)]
    conclusions = [[_Signed(True, atom)] for atom in rule.head if not isinstance(atom, BuiltinAtom)]
    calls = _ordered_builtins(_with_months_as_text(rule))[0]
    for conclusion in conclusions if rule.head else [[]]:
        if safe := _safe_rule(premises + conclusion, calls, draft, flattener):
            draft.add_rule(safe)


def obstacle(rule: Rule) -> str | None:
    """Gives the reason why the rule cannot be used at all, or None if it can."""
    for atom in rule.body:
        if isinstance(atom, BuiltinAtom) and not is_supported(atom.name, len(atom.arguments)):
            return (
                f"the built-in {local_name(atom.name)} with {len(atom.arguments)} arguments is not supported"
            )
    for atom in rule.body:
        if isinstance(atom, BuiltinAtom) and any(isinstance(argument, str) for argument in atom.arguments):
            return f"the built-in {local_name(atom.name)} is given an individual"
    steps, bound = _ordered_builtins(rule)
    if not _list_variables(steps).isdisjoint(a for atom in rule.head for a in arguments(atom)):
        return "a list that a built-in gives is no literal, and cannot stand in the head"
    if unbound := _value_variables(rule) - bound:
        return f"nothing in the body gives ?{min(local_name(v.name) for v in unbound)} a data value"
    return None


def _with_months_as_text(rule: Rule) -> Rule:
    """Gives the rule in which `stringConcat` is handed the text of each number of months that it computes."""
    text_of: dict[Argument, Argument] = {
        found: Variable(f"{found.name} as text")
        for step in _ordered_builtins(rule)[0]
        if step.unknown == (0,) and BUILTINS[step.atom.name].duration_type == XSD + "yearMonthDuration"
        if isinstance(found := step.atom.arguments[0], Variable)
    }
    body: list[RuleAtom] = []
    for atom in rule.body:
        if isinstance(atom, BuiltinAtom) and atom.name == SWRLB + "stringConcat":
            result, *inputs = atom.arguments
            body += (
                BuiltinAtom(MONTHS_AS_TEXT, (text_of[a], a)) for a in dict.fromkeys(inputs) if a in text_of
            )
            atom = BuiltinAtom(atom.name, (result, *(text_of.get(a, a) for a in inputs)))
        body.append(atom)
    return Rule(tuple(body), rule.head)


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


def _ordered_builtins(rule: Rule) -> tuple[list[_Step], set[Argument]]:
    """Gives the built-ins in an order in which each has its input, and the variables bound in the end.

    One with several unknowns, as in `date(?born, ?year, ?month, ?day)`, takes a step for each.
    """
    bound = {atom.target for atom in rule.body if isinstance(atom, RoleAtom) and is_data(atom.role)}
    waiting = [atom for atom in rule.body if isinstance(atom, BuiltinAtom)]
    steps = []

    def step(atom: BuiltinAtom) -> _Step:
        places = (i for i, a in enumerate(atom.arguments) if isinstance(a, Variable) and a not in bound)
        return _Step(atom, tuple(places))

    while ready := [s for s in map(step, waiting) if not s.unknown or can_solve(s.atom.name, set(s.unknown))]:
        steps.append(first := min(ready, key=lambda each: len(each.unknown)))
        bound.update(first.found())
        if len(first.unknown) <= 1:
            waiting.remove(first.atom)
    return steps, bound


def _list_variables(steps: list[_Step]) -> set[Argument]:
    """Gives the variables that may hold a list."""
    lists: set[Argument] = set()
    holding_lists = False
    for step in steps:
        takes_a_list = not lists.isdisjoint(step.atom.arguments)
        holding_lists |= takes_a_list and step.atom.name == LIST
        passes_it_on = takes_a_list and (holding_lists or step.atom.name == SWRLB + "equal")
        if BUILTINS[step.atom.name].gives_list or passes_it_on:
            lists.update(step.found())
    return lists


def _call(step: _Step, number: dict[Argument, int]) -> Call:
    given: list[int | Value] = [
        value_of(argument) if isinstance(argument, Literal) else number[argument]
        for argument in step.atom.arguments
    ]
    for place in step.unknown:
        given[place] = WANTED if place == step.unknown[0] else OPEN
    return Call(step.atom.name, (*(number[found] for found in step.found()), *given), bool(step.unknown))


def _safe_rule(
    clause: list[_Signed], calls: list[_Step], draft: Draft, flattener: Flattener
) -> SafeRule | None:
    """Gives the clause as a rule, or None if it always holds."""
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
    computed = {number[found] for step in calls for found in step.found()}
    bound = computed.union(*(atom.arguments for atom in sides[False]))
    sides[False] += (Atom(NAMED, (v,)) for v in sorted({number[argument] for argument in used} - bound))
    made = tuple(_call(step, number) for step in calls)
    body = tuple(dict.fromkeys(sides[False])) or (Atom(NAMED, (len(number),)),)
    return SafeRule(body, tuple(dict.fromkeys(sides[True])), made)


def _numbering(clause: list[_Signed], calls: list[BuiltinAtom]) -> dict[Argument, int]:
    """Gives each argument a number. Where the clause holds unless two are equal, they share theirs."""
    atoms = [*(atom for _, atom in clause), *calls]
    number = {a: i for i, a in enumerate(dict.fromkeys(a for atom in atoms for a in arguments(atom)))}
    for positive, atom in clause:
        if isinstance(atom, DifferentAtom if positive else SameAtom):
            kept, dropped = (number[argument] for argument in arguments(atom))
            number = {argument: kept if i == dropped else i for argument, i in number.items()}
    return number
