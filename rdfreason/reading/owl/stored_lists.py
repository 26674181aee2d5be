"""The list built-ins on an rdf:List of the data, as rules over `rdf:first` and `rdf:rest`.

In `days(?shop, ?list) ^ swrlb:member(?day, ?list)` the list is a node like any other. Further rules find
its cells or its length, under properties that are never written out.
"""

from collections.abc import Sequence

from rdfreason.model.axioms import Argument, BuiltinAtom, RoleAtom, Rule, RuleAtom, SameAtom, Variable
from rdfreason.model.concepts import Literal, Role
from rdfreason.reading.owl import vocabulary as v
from rdfreason.values.builtins import SWRLB

_FIRST, _REST, _CELL, _LENGTH = map(Role, (v.FIRST, v.REST, v.LIST_CELL, v.LIST_LENGTH))
_ZERO, _ONE = (Literal(digit, v.XSD + "integer") for digit in "01")


def with_stored_lists(rule: Rule) -> list[Rule]:
    """Gives the rule without the built-ins that read a stored list, and then the rules that it needs."""
    body, needed = list(rule.body), []
    while found := next(((i, s) for i, atom in enumerate(body) if (s := _source(atom, body))), None):
        position, source = found
        atom = body[position]
        assert isinstance(atom, BuiltinAtom)
        body[position : position + 1], more = _rewritten(atom, source, Variable(f"urn:swrl:cell{position}"))
        needed += more
    return [Rule(tuple(body), rule.head, None if tuple(body) == rule.body else rule), *needed]


def _source(atom: RuleAtom, body: Sequence[RuleAtom]) -> RoleAtom | None:
    """Gives the atom that fetches the list which this one reads, if there is one."""
    arities = {SWRLB + "empty": 1, **{SWRLB + name: 2 for name in ("first", "rest", "member", "length")}}
    if not isinstance(atom, BuiltinAtom) or arities.get(atom.name) != len(atom.arguments):
        return None
    whole = atom.arguments[-1]
    links = (other for other in body if isinstance(other, RoleAtom) and other.target == whole)
    return next(links, None) if isinstance(whole, Variable) else None


def _rewritten(atom: BuiltinAtom, source: RoleAtom, cell: Variable) -> tuple[list[RuleAtom], list[Rule]]:
    result, whole = atom.arguments[0], atom.arguments[-1]
    match atom.name.removeprefix(SWRLB):
        case "empty":
            return [SameAtom(whole, v.NIL)], []
        case "first":
            return [RoleAtom(_FIRST, whole, result)], []
        case "rest":
            return [RoleAtom(_REST, whole, result)], []
        case "member":
            return [RoleAtom(_CELL, whole, cell), RoleAtom(_FIRST, cell, result)], _cells(source, whole)
    return [RoleAtom(_LENGTH, whole, result)], _lengths(source)


def _cells(source: RoleAtom, whole: Argument) -> list[Rule]:
    start, cell, following = map(Variable, ("start", "cell", "next"))
    onward = RoleAtom(_CELL, start, cell), RoleAtom(_REST, cell, following)
    return [
        Rule((source,), (RoleAtom(_CELL, whole, whole),)),
        Rule(onward, (RoleAtom(_CELL, start, following),)),
    ]


def _lengths(source: RoleAtom) -> list[Rule]:
    cell, following, shorter, length = map(Variable, ("cell", "next", "shorter", "length"))
    longer = (
        RoleAtom(_REST, cell, following),
        RoleAtom(_LENGTH, following, shorter),
        BuiltinAtom(SWRLB + "add", (length, shorter, _ONE)),
    )
    return [
        Rule((source,), (RoleAtom(_LENGTH, v.NIL, _ZERO),)),
        Rule(longer, (RoleAtom(_LENGTH, cell, length),)),
    ]
