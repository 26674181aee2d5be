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
    Exactly,
    HasSelf,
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


@dataclass
class KnowledgeBase:
    axioms: list
    size: int
    types: list = field(default_factory=list)
    links: list = field(default_factory=list)
    different: list = field(default_factory=list)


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
