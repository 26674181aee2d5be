"""Where the values of a property can come from, as far as the axioms tell.

An engine has one node for each value, and forgets whether it was stated or computed, and in which datatype.

    price(?x, ?p) ^ swrlb:multiply(?t, ?p, 1.2) -> total(?x, ?t)
    total SubPropertyOf amount,  price SubPropertyOf amount

Here `total` gets only results of `multiply`, and `amount` gets those and the stated values of `price`.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from rdfreason.model.axioms import Axiom, BuiltinAtom, RoleAtom, Rule, Variable, basic_names, expressions
from rdfreason.model.concepts import Datatype, Literal, OneOf, Role, is_data, parts
from rdfreason.model.hierarchy import RoleHierarchy, reachable, role_inclusions
from rdfreason.values.builtins import BUILTINS, COPYING
from rdfreason.values.spaces import Value, value_of


class Origin(NamedTuple):
    properties: frozenset[str]
    """The property itself, and those whose values can be copied to it."""
    constants: frozenset[Value]
    """The values in the axioms that can be copied to it."""
    duration_types: frozenset[str]
    """The datatypes of the durations that built-ins compute for it."""


@dataclass(frozen=True)
class _Result:
    duration_type: str | None


_Flow = tuple[Hashable, Hashable]
"""From and to: the name of a property, a variable with its rule, a literal, or a result."""


def computed_properties(axioms: Sequence[Axiom]) -> dict[str, Origin]:
    """Gives the properties that can have a value which a built-in has computed."""
    rules = [axiom for axiom in axioms if isinstance(axiom, Rule)]
    if not any(isinstance(atom, BuiltinAtom) for rule in rules for atom in rule.body):
        return {}
    sources, targets = defaultdict(list), defaultdict(list)
    in_rules = (flow for rule in rules for flow in _flows_in_rule(rule))
    for source, target in (*in_rules, *_flows_in_axioms(axioms)):
        sources[target].append(source)
        targets[source].append(target)
    results: list[Hashable] = [end for end in targets if isinstance(end, _Result)]
    reached = reachable(results, targets.__getitem__)
    return {
        name: _origin(reachable([name], sources.__getitem__)) for name in reached if isinstance(name, str)
    }


def _origin(sources: Sequence[Hashable]) -> Origin:
    return Origin(
        frozenset(source for source in sources if isinstance(source, str)),
        frozenset(value_of(source) for source in sources if isinstance(source, Literal)),
        frozenset(s.duration_type for s in sources if isinstance(s, _Result) and s.duration_type),
    )


def _flows_in_rule(rule: Rule) -> Iterator[_Flow]:
    def end(argument: Hashable) -> Hashable:
        return argument if isinstance(argument, Literal) else (rule, argument)

    read, written = _data_atoms(rule.body), _data_atoms(rule.head)
    yield from ((name, end(target)) for name, target in read if isinstance(target, Variable))
    yield from ((end(target), name) for name, target in written)
    known = {target for _, target in read}
    for call in (atom for atom in rule.body if isinstance(atom, BuiltinAtom) and atom.name in BUILTINS):
        for place, found in enumerate(call.arguments):
            if not isinstance(found, Variable) or found in known:
                continue
            if call.name in COPYING:
                yield from ((end(other), end(found)) for other in call.arguments)
            else:
                yield _Result(None if place else BUILTINS[call.name].duration_type), end(found)


def _data_atoms(atoms: Sequence[object]) -> list[tuple[str, Hashable]]:
    links = (atom for atom in atoms if isinstance(atom, RoleAtom) and is_data(atom.role))
    return [(role.name, link.target) for link in links for role in parts(link.role) if isinstance(role, Role)]


def _flows_in_axioms(axioms: Sequence[Axiom]) -> Iterator[_Flow]:
    hierarchy = RoleHierarchy(axioms)
    for axiom in (axiom for axiom in axioms if not basic_names(axiom)):
        for sub, sup in role_inclusions(axiom):
            if isinstance(sub, Role) and isinstance(sup, Role) and sub.data:
                yield sub.name, sup.name
        outermost = expressions(axiom)
        nested = [part for each in outermost if not isinstance(each, Role) for part in parts(each)]
        restricted = [part for part in nested if isinstance(part, Role) and part.data]
        # An unnamed value may have to be the one that a functional property above it has.
        yield from ((above.name, role.name) for role in restricted for above in hierarchy.above(role))
        named = [member for part in nested if isinstance(part, OneOf) for member in part.members]
        named += (bound for part in nested if isinstance(part, Datatype) for _, bound in part.facets)
        names = {part.name for part in (*outermost, *restricted) if isinstance(part, Role)}
        yield from product((constant for constant in named if isinstance(constant, Literal)), names)
