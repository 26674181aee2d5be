"""Seeded random knowledge bases, and both engines run on them without any RDF."""

import random
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from rdfreason.clauses import clausify
from rdfreason.clauses.program import NAMED, THING, Program
from rdfreason.columns.arrays import Classes
from rdfreason.elimination.ahead import DEFAULT_BUDGET, eliminate
from rdfreason.evaluation.facts import Facts, InconsistentError, ValueNodes
from rdfreason.evaluation.scaled import ScaledEngine
from rdfreason.model.axioms import (
    BuiltinAtom,
    Characteristic,
    ConceptAtom,
    DifferentAtom,
    DisjointClasses,
    DisjointProperties,
    Domain,
    EquivalentClasses,
    HasKey,
    PropertyChain,
    Range,
    RoleAtom,
    Rule,
    SameAtom,
    SubClassOf,
    SubPropertyOf,
    Trait,
    Variable,
)
from rdfreason.model.concepts import (
    TOP,
    TOP_ROLE,
    And,
    AtLeast,
    AtMost,
    Class,
    Datatype,
    Exactly,
    HasSelf,
    Literal,
    Not,
    OneOf,
    Only,
    Or,
    Role,
    RoleAnd,
    RoleNot,
    RoleOr,
    Some,
)
from rdfreason.reasoner.inference.compilation import Compilation, Method

CLASSES = "ABCD"
SIMPLE = "rsu"
NON_SIMPLE = "tv"
DATA_PROPERTIES = "def"
"""No axiom demands a value of the last, so a rule that reads it meets only values that the data states."""

XSD = "http://www.w3.org/2001/XMLSchema#"
SWRLB = "http://www.w3.org/2003/11/swrlb#"


def literals(datatype, texts):
    return [Literal(text, XSD + datatype) for text in texts.split()]


def between(low, high, datatype="integer"):
    bounds = zip(("minInclusive", "maxInclusive"), (low, high), strict=True)
    facets = ((XSD + facet, Literal(str(n), XSD + "integer")) for facet, n in bounds if n is not None)
    return Datatype(XSD + datatype, tuple(facets))


NUMBERS = literals("integer", "1 2 3") + literals("decimal", "1.0 2.0 1.5") + literals("int", "01 +2")
TEXTS = literals("string", "a ab 1") + literals("token", "a")
TRUTHS = literals("boolean", "true false 1")
NUMBER_RANGES = [between(1, 2), between(1, 3), between(2, None), between(None, 1), between(1, 2, "decimal")]
TEXT_RANGES = [
    Datatype(XSD + "string", ((XSD + "maxLength", Literal("1", XSD + "integer")),)),
    Datatype(XSD + "string", ((XSD + "pattern", Literal("ab?", XSD + "string")),)),
    Datatype(XSD + "string"),
]
SORTS_OF_VALUE = [
    (NUMBERS, [*NUMBER_RANGES, Datatype(XSD + "integer")]),
    (NUMBERS, NUMBER_RANGES),
    (TEXTS, TEXT_RANGES),
    (TRUTHS, [Datatype(XSD + "boolean")]),
    (NUMBERS + TEXTS + TRUTHS + literals("double", "1e0"), NUMBER_RANGES + TEXT_RANGES),
]
"""Literals and ranges that go together, since unrelated ones seldom entail anything but a conflict."""


@dataclass
class KnowledgeBase:
    axioms: list
    size: int
    types: list = field(default_factory=list)
    links: list = field(default_factory=list)
    different: list = field(default_factory=list)
    values: list = field(default_factory=list)
    """Only the tests that go through Turtle read these."""


class Generator:
    def __init__(self, seed, rules=True, beyond=False, counting=True, horn=False):
        self.random = random.Random(seed)
        self.rules, self.beyond, self.counting, self.horn = rules, beyond, counting, horn

    def role(self, names=SIMPLE + NON_SIMPLE):
        return Role(self.random.choice(names), self.random.random() < 0.3)

    def simple_role(self):
        if self.random.random() < 0.88:
            return self.role(SIMPLE)
        first, second = self.role(SIMPLE), self.role(SIMPLE)
        return self.random.choice(
            [RoleAnd((first, second)), RoleOr((first, second)), RoleAnd((first, RoleNot(second)))]
        )

    def atom(self):
        return Class(self.random.choice(CLASSES))

    def concept(self, depth):
        pick = self.random.random()
        if depth == 0 or pick < 0.2:
            return self.atom()
        if self.beyond and pick < 0.3:
            nominal = OneOf((str(self.random.randrange(3)),))
            pair = OneOf(("0", "1"))
            return self.random.choice([Some(self.role(), nominal), pair, HasSelf(self.role(SIMPLE))])
        inner = self.concept(depth - 1)
        if pick < 0.36:
            return Not(inner)
        if pick < 0.58:
            return self.random.choice([And, Or, Or])((inner, self.concept(depth - 1)))
        if pick < 0.84 or not self.counting:
            role = self.role() if self.random.random() < 0.7 else self.simple_role()
            return self.random.choice([Some, Only])(role, inner)
        kind = self.random.choice([AtLeast, AtMost, AtMost, Exactly])
        return kind(self.random.choice([1, 1, 2, 2, 3]), self.simple_role(), self.random.choice([TOP, inner]))

    def rule(self):
        x, y, z = map(Variable, "xyz")
        body = [RoleAtom(self.role(), x, y)]
        bound = [x, y]
        if self.random.random() < 0.6:
            body.append(RoleAtom(self.role(), self.random.choice([x, y]), z))
            bound.append(z)
        if self.random.random() < 0.6:
            body.append(ConceptAtom(self.atom(), self.random.choice(bound)))
        if self.random.random() < 0.15:
            body.append(self.random.choice([DifferentAtom, SameAtom])(*self.random.sample(bound, 2)))
        a, b = self.random.sample(bound, 2)
        heads = [ConceptAtom(self.atom(), a)] * 3 + [RoleAtom(self.role(), a, b)] * 3
        return Rule(tuple(body), (self.random.choice([*heads, SameAtom(a, b), DifferentAtom(a, b)]),))

    def horn_axiom(self):
        """One that leaves no choice, so that propagation gives every answer."""
        a, b, c, role, simple = self.atom(), self.atom(), self.atom(), self.role(), self.role(SIMPLE)
        x, y, z = map(Variable, "xyz")
        shared = (RoleAtom(role, x, z), RoleAtom(role, y, z), ConceptAtom(a, x))
        return self.random.choice(
            [
                SubClassOf(And((a, b)), c),
                SubClassOf(a, Only(role, b)),
                SubClassOf(And((a, Some(role, b))), c),
                SubClassOf(a, Some(role, b)),
                SubClassOf(a, HasSelf(simple)),
                self.random.choice([Domain, Range])(role, a),
                Characteristic(simple, Trait.FUNCTIONAL),
                SubClassOf(a, AtMost(1, simple, b)),
                HasKey(a, (simple,)),
                PropertyChain((simple, self.role(SIMPLE)), Role(self.random.choice(NON_SIMPLE))),
                Rule(shared, (self.random.choice([SameAtom(x, y), RoleAtom(simple, x, y)]),)),
                Rule((RoleAtom(role, x, y), ConceptAtom(a, x), ConceptAtom(b, y)), (RoleAtom(simple, y, x),)),
            ]
        )

    def axioms(self, count):
        chance = self.random.random
        found = []
        for _ in range(count):
            pick = chance()
            if self.horn:
                found.append(self.horn_axiom())
            elif pick < 0.5:
                found.append(SubClassOf(self.atom(), self.concept(2)))
            elif pick < 0.75:
                found.append(SubClassOf(self.concept(2), self.atom()))
            elif pick < 0.87:
                found.append(EquivalentClasses(self.atom(), self.concept(2)))
            elif pick < 0.96:
                found.append(self.random.choice([Domain, Range])(self.role(), self.concept(1)))
            else:
                found.append(DisjointClasses(tuple(map(Class, self.random.sample(CLASSES, 2)))))
        optional = [
            (0.5, Characteristic(Role("t"), Trait.TRANSITIVE)),
            (0.2, Characteristic(self.role(), Trait.SYMMETRIC)),
            (0.3, SubPropertyOf(Role("t"), self.role("v"))),
            (0.3, SubPropertyOf(self.role(SIMPLE), self.role(NON_SIMPLE))),
            (0.4, SubPropertyOf(self.simple_role(), self.simple_role())),
            (0.3 * self.counting, Characteristic(self.role(SIMPLE), Trait.FUNCTIONAL)),
            (0.05, DisjointProperties((Role("r"), self.role("su")))),
            (0.3 * self.rules, self.rule()),
            (0.2 * self.rules, self.rule()),
            (0.3 * self.beyond, PropertyChain((self.role(), self.role()), Role("v"))),
            (0.15 * self.beyond, HasKey(self.atom(), (self.role(SIMPLE),))),
        ]
        return found + [axiom for likelihood, axiom in optional if chance() < likelihood]

    def small(self):
        size = self.random.randint(3, 7)
        base = KnowledgeBase(self.axioms(self.random.randint(2, 6)), size)
        self._populate(base, range(size), size, self.random.randint(size - 1, size + 4))
        return base

    def deep(self):
        """A cycle of existential restrictions, whose unnamed members meet nominals, chains and loops."""
        choice, chance = self.random.choice, self.random.random
        base = KnowledgeBase([], 3)
        for name, following in ("AB", "BC", "CA")[: choice([2, 3])]:
            base.axioms.append(SubClassOf(Class(name), Some(self.role(), Class(following))))
        nominal, top = OneOf((str(self.random.randrange(3)),)), TOP_ROLE
        deep = [
            nominal,
            OneOf(("0", "1")),
            Some(self.role(), nominal),
            Only(self.role(), nominal),
            Only(top, self.concept(1)),
            And((HasSelf(counted := self.role(SIMPLE)), AtMost(1, counted, TOP))),
        ]
        base.axioms += (SubClassOf(Class(choice("BC")), concept) for concept in self.random.sample(deep, 2))
        base.axioms.append(SubClassOf(Some(self.role(), self.atom()), Class("D")))
        optional = [
            (0.5, PropertyChain((self.role(SIMPLE), self.role(SIMPLE)), Role("t"))),
            (0.4, PropertyChain((Role("v"), self.role("rst")), Role("v"))),
            (0.1, PropertyChain((self.role(SIMPLE), top, self.role(SIMPLE)), Role("v"))),
            (0.3, SubClassOf(nominal, AtMost(1, self.role(SIMPLE), TOP))),
        ]
        base.axioms += (axiom for likelihood, axiom in optional if chance() < likelihood)
        base.types.append(("A", 0))
        self._populate(base, range(3), 1, 2)
        return base

    def nominal(self):
        """Unnamed elements that reach a named one, and axioms that carry facts over that edge or count it."""
        choice, role = self.random.choice, lambda: self.role("rs")
        one, down, across = OneOf(("1",)), role(), role()
        back = across.inverted()
        target = choice([one, one, OneOf(("1", "2")), And((one, Class("C")))])
        base = KnowledgeBase([SubClassOf(Class("A"), Some(down, Class("B")))], 3, [("A", 0)])
        base.axioms.append(SubClassOf(Class(choice("ABBB")), Some(across, target)))
        x, y = map(Variable, "xy")
        more = [
            SubClassOf(Class("B"), Only(across, self.atom())),
            SubClassOf(Some(across, self.atom()), self.atom()),
            SubClassOf(Some(down, Some(across, self.atom())), Class("D")),
            SubClassOf(self.atom(), Only(back, self.concept(1))),
            SubClassOf(one, AtMost(choice([1, 1, 2]), back, choice([TOP, self.atom()]))),
            SubClassOf(one, choice([Some(role(), self.atom()), HasSelf(role())])),
            SubClassOf(Class("B"), Some(role(), one)),
            Characteristic(role(), Trait.FUNCTIONAL),
            PropertyChain((down, across), Role("t")),
            PropertyChain((across, role()), Role("v")),
            HasKey(self.atom(), (across,)),
            Rule((RoleAtom(across, x, y),), (ConceptAtom(self.atom(), y),)),
        ]
        base.axioms += self.random.sample(more, 4)
        base.types.append((choice("CD"), 1))
        base.links.append((across.name, *((1, 2) if across.inverse else (2, 1))))
        self._populate(base, range(3), 1, 1)
        return base

    def valued(self):
        """Axioms on data properties, and data that has one value in several spellings."""
        choice, size = self.random.choice, self.random.randint(3, 4)
        spellings, ranges = choice(SORTS_OF_VALUE)
        base = KnowledgeBase([], size)
        base.axioms += (self._value_axiom(spellings, ranges) for _ in range(self.random.randint(3, 5)))
        base.axioms += self.random.sample(self.axioms(2), 2)
        self._populate(base, range(size), size, 2)
        base.values += [(choice("ddef"), choice(range(size)), choice(spellings)) for _ in range(size + 1)]
        return base

    def _value_axiom(self, spellings, ranges):
        choice, a, b = self.random.choice, self.atom(), self.atom()
        d, e, f = (Role(name, data=True) for name in DATA_PROPERTIES)
        role, other = choice([(d, e), (d, e), (e, d)])
        listed, named = OneOf(tuple(self.random.sample(spellings, 2))), choice(ranges)
        values = choice([named, named, named, listed, Not(named), Or((named, listed))])
        has_value = Some(role, OneOf((choice(spellings),)))
        counted = choice([AtLeast, AtMost, Exactly])(choice([1, 2, 2, 3]), role, values)
        x, y, n = map(Variable, "xyz")
        is_low = BuiltinAtom(SWRLB + "lessThan", (n, NUMBERS[1]))
        test = is_low if spellings is NUMBERS else ConceptAtom(named, n)
        return choice(
            [
                SubClassOf(a, choice([has_value, Some(role, values)])),
                SubClassOf(a, choice([Some(role, values), Only(role, values), counted])),
                SubClassOf(choice([has_value, Some(role, values)]), a),
                SubClassOf(choice([Some(role, values), Only(role, values), counted]), a),
                EquivalentClasses(a, choice([has_value, Some(role, values), counted])),
                SubClassOf(a, Or((has_value, choice([b, Some(other, values)])))),
                SubClassOf(a, choice([OneOf(("0", "1")), Some(self.role(SIMPLE), And((b, has_value)))])),
                choice([Range(role, values), Domain(role, a)]),
                Characteristic(choice([role, f]), Trait.FUNCTIONAL),
                choice([SubPropertyOf(choice([other, f]), role), DisjointProperties((role, other))]),
                HasKey(choice([a, TOP]), choice([(role,), (role,), (f,), (role, self.role(SIMPLE))])),
                Rule((RoleAtom(f, x, n), RoleAtom(f, y, n)), (RoleAtom(self.role(SIMPLE), x, y),)),
                Rule((RoleAtom(f, x, n), test), (choice([ConceptAtom(a, x), RoleAtom(role, x, n)]),)),
            ]
        )

    def clustered(self, size):
        """Small clusters with loops, some of them tied to a few hubs."""
        base = KnowledgeBase(self.axioms(self.random.randint(2, 4)), size)
        hubs = [(hub, self.random.choice(SIMPLE)) for hub in range(3)]
        for start in range(3, size - 4, 5):
            self._populate(base, range(start, start + 5), 3, 4)
            if self.random.random() < 0.3:
                hub, name = self.random.choice(hubs)
                base.links.append((name, start, hub))
        return base

    def _populate(self, base, nodes, types, links):
        choice = self.random.choice
        base.types += [(choice(CLASSES), choice(nodes)) for _ in range(types)]
        base.links += [(choice(SIMPLE * 2 + NON_SIMPLE), choice(nodes), choice(nodes)) for _ in range(links)]
        if self.random.random() < 0.3:
            base.different.append(self.random.sample(nodes, self.random.choice([2, 3])))


def of_any_kind(seed):
    """Gives a small knowledge base. The kinds take turns, so that any few seeds in a row have them all."""
    generator = Generator(seed, beyond=True, horn=seed % 6 == 5)
    kinds = "valued", "nominal", "small", "valued", "deep", "small"
    return getattr(generator, kinds[seed % 6])()


def compiled(base, budget=DEFAULT_BUDGET):
    program, caveats = clausify(base.axioms, CLASSES, map(Role, SIMPLE + NON_SIMPLE))
    return eliminate(program, budget)


def facts_of(base, program):
    def column(*values):
        return np.array(values, np.int32)

    hidden = {name: node for node, name in enumerate(program.assertions.hidden, base.size)}
    facts = Facts(ValueNodes(base.size + len(hidden), program.atoms_of_value))
    facts.types.append((frozenset([THING]), column(*hidden.values())))
    facts.types.append((frozenset([THING, NAMED]), column(*range(base.size))))
    facts.types += [(frozenset([program.classes[name]]), column(node)) for name, node in base.types]
    for atom, name in program.assertions.memberships:
        facts.types.append((frozenset([atom]), column(hidden.get(name) or int(name))))
    facts.links += [(program.roles[Role(n)], column(a), column(b)) for n, a, b in base.links if n != "="]
    facts.same = tuple(column(*(link[end] for link in base.links if link[0] == "=")) for end in (1, 2))
    groups = [(number, node) for number, group in enumerate(base.different) for node in group]
    facts.different = column(*(number for number, _ in groups)), column(*(node for _, node in groups))
    return facts


def entailed(base, engine, budget=DEFAULT_BUDGET):
    """All entailed facts as tuples, or None if there is no model."""
    method = Method("scaled" if engine is ScaledEngine else "plain", budget)
    compilation = Compilation(base.axioms, CLASSES, map(Role, SIMPLE + NON_SIMPLE), method)
    try:
        representative, members, links, *_ = compilation.evaluate(partial(facts_of, base), Program.answers)
    except InconsistentError:
        return None
    program = compilation.program
    classes = Classes(representative, np.arange(base.size))
    found = {("=", *pair) for pair in zip(*(ends.tolist() for ends in classes.equal_pairs()), strict=True)}
    for name, atom in program.classes.items():
        if atom in members:
            found.update((name, node) for node in classes.members(members[atom])[1].tolist())
    for role, variable in program.roles.items():
        if variable in links:
            pairs = zip(*(ends.tolist() for ends in classes.pairs(*links[variable])), strict=True)
            found.update((role.name, *pair) for pair in pairs)
    return found
