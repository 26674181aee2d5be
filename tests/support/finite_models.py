"""A search for small models, straight from the Direct Semantics, that shares no reduction with the reasoner.

A fact is a triple of short names, such as `("i0", "type", "A")`. A literal's place is taken by its value.
"""

import re
from fractions import Fraction
from functools import cache
from itertools import combinations, count, product

from pysat.solvers import Solver

from rdfreason.model import axioms as a
from rdfreason.model import concepts as c
from tests.support.knowledge_bases import CLASSES, DATA_PROPERTIES, NON_SIMPLE, SIMPLE, SWRLB, XSD

VALUES = [
    *(("number", Fraction(n)) for n in (*range(-3, 8), "1.2", "1.5", "1.7", "1.8")),
    *(("string", text) for text in (*"1abcd", "ab", "ww", "xx", "yy", "zz")),
    *(("boolean", truth) for truth in (False, True)),
    *(("double", number) for number in (1.0, 2.0, 3.0, 4.0)),
]
"""The generated literals, and four values of each infinite set that the generated ranges tell apart."""

TRUE = 1


def value_of(text, datatype):
    match datatype.removeprefix(XSD):
        case "integer" | "int" | "decimal":
            return "number", Fraction(text)
        case "string" | "token":
            return "string", text
        case "boolean":
            return "boolean", text in ("true", "1")
        case "double":
            return "double", float(text)
    raise ValueError(datatype)


def is_in(value, values):
    space, key = value
    match values:
        case c.TOP:
            return True
        case c.Not(operand):
            return not is_in(value, operand)
        case c.Or(operands):
            return any(is_in(value, operand) for operand in operands)
        case c.OneOf(members):
            return value in [value_of(*member[:2]) for member in members]
        case c.Datatype(name, facets):
            name = name.removeprefix(XSD)
            if space != {"integer": "number", "decimal": "number"}.get(name, name):
                return False
            return (name != "integer" or key.denominator == 1) and all(_meets(key, *f) for f in facets)
    raise ValueError(values)


def _meets(key, facet, bound):
    match facet.removeprefix(XSD), value_of(*bound[:2])[1]:
        case "minInclusive", low:
            return key >= low
        case "maxInclusive", high:
            return key <= high
        case "maxLength", length:
            return len(key) <= length
        case "pattern", pattern:
            return bool(re.fullmatch(pattern, key))
    raise ValueError(facet)


def unrefuted(base, unnamed):
    """Gives the facts of all models with at most so many unnamed elements, or None if there is none."""
    models = _Models(base, unnamed)
    left = models.facts()
    with Solver(name="minisat22", bootstrap_with=models.clauses) as solver:
        solver.set_phases([-literal for literal in left.values()])
        if not solver.solve():
            return None
        while True:
            true = set(solver.get_model())
            left = {fact: literal for fact, literal in left.items() if literal in true}
            solver.add_clause([-TRUE, *(-literal for literal in left.values())])
            if not solver.solve():
                return set(left)


def refuted(base, axiom, unnamed):
    """Says whether the axiom fails in some model with at most so many unnamed elements."""
    models = _Models(base, unnamed)
    broken = models.any([models.all(-literal for literal in clause) for clause in models.axiom(axiom)])
    with Solver(name="minisat22", bootstrap_with=models.clauses) as solver:
        return solver.solve([broken])


class _Models:
    """Clauses whose solutions are the models. Each method gives a literal that is true just if it holds."""

    def __init__(self, base, unnamed):
        self.names, self.elements = range(base.size), range(base.size + unnamed)
        self.clauses, self.numbers = [[TRUE]], count(TRUE + 1)
        self.values = VALUES if base.values else []
        self.variable = cache(lambda *key: next(self.numbers))
        self.member, self.related = cache(self.member), cache(self.related)
        for name in self.names:
            places = [self.denotes(name, x) for x in self.names]
            self.clauses += [places, *([-one, -other] for one, other in combinations(places, 2))]
            self.clauses += ([-self.denotes(name, x), self.exists(x)] for x in self.names)
        for axiom in base.axioms:
            self.clauses += self.axiom(axiom)
        self.clauses += ([self.has_type(node, name)] for name, node in base.types)
        self.clauses += ([self.has_link(one, name, other)] for name, one, other in base.links)
        self.clauses += ([self.has_value(n, name, value_of(*x[:2]))] for name, n, x in base.values)
        pairs = (pair for group in base.different for pair in combinations(group, 2))
        self.clauses += ([-self.has_link(one, "=", other)] for one, other in pairs)

    def facts(self):
        facts = {}
        for one in self.names:
            facts |= {(f"i{one}", "type", name): self.has_type(one, name) for name in CLASSES}
            for name, other in product(SIMPLE + NON_SIMPLE + "=", self.names):
                if name != "=" or one != other:
                    facts[f"i{one}", name.replace("=", "sameAs"), f"i{other}"] = self.has_link(
                        one, name, other
                    )
            for name, value in product(DATA_PROPERTIES, self.values):
                facts[f"i{one}", name, value] = self.has_value(one, name, value)
        return facts

    def all(self, literals):
        literals = frozenset(literals) - {TRUE}
        if -TRUE in literals:
            return -TRUE
        if len(literals) < 2:
            return min(literals, default=TRUE)
        gate = next(self.numbers)
        self.clauses += [[gate, *(-x for x in literals)], *([-gate, x] for x in literals)]
        return gate

    def any(self, literals):
        return -self.all(-literal for literal in literals)

    def at_least(self, number, literals):
        reached = [TRUE] + [-TRUE] * number
        for literal in literals:
            more = (self.all([fewer, literal]) for fewer in reached)
            reached = [TRUE, *map(self.any, zip(reached[1:], more, strict=False))]
        return reached[number]

    def exists(self, x):
        """Nominals can bound the size of a model, so an element may be left out."""
        return self.variable("exists", x)

    def denotes(self, name, x):
        """Any model can be renumbered so that no name denotes an element after its own number."""
        return self.variable("denotes", name, x) if x <= name else -TRUE

    def is_named(self, x):
        return self.any(self.denotes(name, x) for name in self.names)

    def of_name(self, name, holds):
        gate = next(self.numbers)
        for x in range(name + 1):
            here, there = self.denotes(name, x), holds(x)
            self.clauses += [-here, -there, gate], [-here, there, -gate]
        return gate

    def has_type(self, node, name):
        return self.of_name(node, lambda x: self.member(c.Class(name), x))

    def has_value(self, node, name, value):
        return self.of_name(node, lambda x: self.related(c.Role(name, data=True), x, value))

    def has_link(self, one, name, other):
        if name == "=":
            return self.of_name(one, lambda x: self.denotes(other, x))
        return self.of_name(one, lambda x: self.of_name(other, lambda y: self.related(c.Role(name), x, y)))

    def targets(self, role):
        return VALUES if c.is_data(role) else self.elements

    def related(self, role, x, y):
        present = [self.exists(x), TRUE if c.is_data(role) else self.exists(y)]
        match role:
            case c.TOP_ROLE:
                return self.all(present)
            case c.Role(name, inverse=True):
                return self.related(c.Role(name), y, x)
            case c.Role(name):
                self.clauses += ([-self.variable(name, x, y), end] for end in present)
                return self.variable(name, x, y)
            case c.RoleNot(operand):
                return self.all([*present, -self.related(operand, x, y)])
            case c.RoleAnd(operands):
                return self.all(self.related(operand, x, y) for operand in operands)
            case c.RoleOr(operands):
                return self.any(self.related(operand, x, y) for operand in operands)
        raise ValueError(role)

    def member(self, concept, x):
        match concept:
            case _ if isinstance(x, tuple):
                return TRUE if is_in(x, concept) else -TRUE
            case c.Class(name):
                return self.variable(name, x)
            case c.Not(operand):
                return -self.member(operand, x)
            case c.And(operands):
                return self.all(self.member(operand, x) for operand in operands)
            case c.Or(operands):
                return self.any(self.member(operand, x) for operand in operands)
            case c.OneOf(members):
                return self.any(self.denotes(int(name), x) for name in members)
            case c.HasSelf(role):
                return self.related(role, x, x)
            case c.Some(role, filler):
                return self.any(self.neighbours(x, role, filler))
            case c.Only(role, filler):
                return -self.any(self.neighbours(x, role, c.Not(filler)))
            case c.AtLeast(n, role, filler):
                return self.at_least(n, self.neighbours(x, role, filler))
            case c.AtMost(n, role, filler):
                return -self.at_least(n + 1, self.neighbours(x, role, filler))
            case c.Exactly(n, role, filler):
                return self.all(self.member(kind(n, role, filler), x) for kind in (c.AtLeast, c.AtMost))
        raise ValueError(concept)

    def neighbours(self, x, role, filler):
        return [self.all([self.related(role, x, y), self.member(filler, y)]) for y in self.targets(role)]

    def pairs(self, role):
        return product(self.elements, self.targets(role))

    def axiom(self, axiom):
        """Gives the clauses of an axiom."""
        member, related = self.member, self.related
        match axiom:
            case a.SubClassOf(sub, sup):
                return [[-self.exists(x), -member(sub, x), member(sup, x)] for x in self.elements]
            case a.EquivalentClasses(one, other):
                return self.axiom(a.SubClassOf(one, other)) + self.axiom(a.SubClassOf(other, one))
            case a.DisjointClasses((one, other)):
                return self.axiom(a.SubClassOf(one, c.Not(other)))
            case a.Domain(role, concept):
                return [[-related(role, x, y), member(concept, x)] for x, y in self.pairs(role)]
            case a.Range(role, concept):
                return [[-related(role, x, y), member(concept, y)] for x, y in self.pairs(role)]
            case a.SubPropertyOf(sub, sup):
                return [[-related(sub, x, y), related(sup, x, y)] for x, y in self.pairs(sub)]
            case a.DisjointProperties((one, other)):
                return [[-related(one, x, y), -related(other, x, y)] for x, y in self.pairs(one)]
            case a.Characteristic(role, a.Trait.SYMMETRIC):
                return self.axiom(a.SubPropertyOf(role, role.inverted()))
            case a.Characteristic(role, a.Trait.TRANSITIVE):
                return self.axiom(a.PropertyChain((role, role), role))
            case a.Characteristic(role, a.Trait.FUNCTIONAL):
                rivals = product(self.elements, combinations(self.targets(role), 2))
                return [[-related(role, x, y), -related(role, x, z)] for x, (y, z) in rivals]
            case a.Characteristic(role, a.Trait.INVERSE_FUNCTIONAL):
                return self.axiom(a.Characteristic(role.inverted(), a.Trait.FUNCTIONAL))
            case a.Characteristic(role, a.Trait.ASYMMETRIC):
                return self.axiom(a.DisjointProperties((role, role.inverted())))
            case a.Characteristic(role, a.Trait.REFLEXIVE):
                return self.axiom(a.SubClassOf(c.TOP, c.HasSelf(role)))
            case a.Characteristic(role, a.Trait.IRREFLEXIVE):
                return self.axiom(a.SubClassOf(c.HasSelf(role), c.BOTTOM))
            case a.ClassAssertion(name, concept):
                return self.axiom(a.SubClassOf(c.OneOf((name,)), concept))
            case a.NegativeAssertion(one, role, other):
                return self.axiom(a.ClassAssertion(one, c.Not(c.Some(role, c.OneOf((other,))))))
            case a.DifferentIndividuals((one, other)):
                return [[-self.has_link(int(one), "=", int(other))]]
            case a.PropertyChain(links, sup):
                return [
                    [
                        *(-related(*step) for step in zip(links, p, p[1:], strict=False)),
                        related(sup, p[0], p[-1]),
                    ]
                    for p in product(self.elements, repeat=len(links) + 1)
                ]
            case a.HasKey(concept, roles):
                return [
                    [-self.is_named(x), -self.is_named(y), -member(concept, x), -member(concept, y)]
                    + [-self.share(x, y, role) for role in roles]
                    for x, y in combinations(self.names, 2)
                ]
            case a.Rule(body, (head,)):
                return [
                    [-self.is_named(x) for x in bound.values() if isinstance(x, int)]
                    + [*(-self.atom(atom, bound) for atom in body), self.atom(head, bound)]
                    for bound in self.bindings(body)
                ]
        raise ValueError(axiom)

    def share(self, x, y, role):
        """A key takes any shared value, but only a named individual."""
        return self.any(
            self.all(
                [self.related(role, x, z), self.related(role, y, z), TRUE if role.data else self.is_named(z)]
            )
            for z in self.targets(role)
        )

    def bindings(self, body):
        ranges = {variable: self.names for atom in body for variable in a.arguments(atom)}
        ranges = {variable: names for variable, names in ranges.items() if isinstance(variable, a.Variable)}
        ranges |= {x.target: VALUES for x in body if isinstance(x, a.RoleAtom) and c.is_data(x.role)}
        return (dict(zip(ranges, chosen, strict=True)) for chosen in product(*ranges.values()))

    def atom(self, atom, bound):
        match atom:
            case a.ConceptAtom(concept, x):
                return self.member(concept, bound[x])
            case a.RoleAtom(role, x, y):
                return self.related(role, bound[x], bound[y])
            case a.SameAtom(x, y):
                return TRUE if bound[x] == bound[y] else -TRUE
            case a.DifferentAtom(x, y):
                return TRUE if bound[x] != bound[y] else -TRUE
            case a.BuiltinAtom(name, (x, limit)) if name == SWRLB + "lessThan":
                space, key = bound[x]
                return TRUE if space == "number" and key < value_of(*limit[:2])[1] else -TRUE
        raise ValueError(atom)
