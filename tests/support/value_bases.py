"""Seeded random knowledge bases that are nearly all about data values."""

import random

from rdfreason.model import axioms as a
from rdfreason.model import concepts as c
from tests.support.knowledge_bases import (
    CLASSES,
    DATA_PROPERTIES,
    NUMBERS,
    SORTS_OF_VALUE,
    XSD,
    KnowledgeBase,
    between,
    literals,
)

_BANDS = [
    between(low, high) for low, high in ((1, 2), (2, 3), (1, 3), (2, 2), (2, None), (3, None), (None, 1))
]
_SORTS = [
    (NUMBERS, [*_BANDS, between(1, 2, "decimal"), c.Datatype(XSD + "integer")]),
    (literals("integer", "0 1 2 3 4 5"), _BANDS),
    *SORTS_OF_VALUE[2:],
]
D, E, F = (c.Role(name, data=True) for name in DATA_PROPERTIES)


class ValueGenerator:
    """With `readers`, rules read the properties that axioms demand values of. A rule meets no unnamed value
    of an infinite range, so a search of all models is then no judge."""

    def __init__(self, seed, readers=False):
        self.random, self.readers = random.Random(seed), readers
        self.spellings, self.ranges = self.random.choice(_SORTS)
        self.roles = self.random.choice([(D,), (D, E), (D, D, E), (D, E, F)])

    def base(self):
        choice, chance = self.random.choice, self.random.random
        base = KnowledgeBase([self._class_axiom() for _ in range(self.random.randint(3, 6))], 3)
        base.axioms += (self._property_axiom() for _ in range(self.random.randint(0, 4)))
        base.types += [(choice(CLASSES), node) for node in (0, 1, choice(range(3)))]
        stated = range(self.random.randint(1, 4))
        base.values += [
            (choice(self.roles).name, choice([0, 0, 1, 2]), choice(self.spellings)) for _ in stated
        ]
        base.links += [(name, 0, 1) for name in "r=" if chance() < 0.15]
        return base

    def confined(self):
        """One in which the values of a property may all have to be those of another."""
        choice, self.roles = self.random.choice, (D, E, F)
        base, few = (
            KnowledgeBase([], 3, [("B", 2)]),
            c.OneOf(tuple(self.random.sample(self.spellings, choice([1, 2])))),
        )
        owner, one, any_value = c.Class("A"), c.OneOf(few.members[:1]), choice(self.ranges)
        said_of_owner = [
            c.Some(E, choice([one, any_value])),
            c.AtLeast(choice([1, 2]), E, choice([few, any_value])),
            c.Only(choice([D, E]), few),
            c.Some(D, one),
            c.AtMost(choice([1, 1, 2]), choice([D, F]), any_value),
            choice([c.OneOf(("0",)), c.OneOf(("0", "1")), c.Some(c.Role("r"), c.OneOf(("0",)))]),
        ]
        others = [
            a.Range(D, choice([few, any_value])),
            a.Characteristic(choice([D, F]), a.Trait.FUNCTIONAL),
            a.SubPropertyOf(D, F),
            a.SubPropertyOf(E, F),
            self._class_axiom(),
            self._property_axiom(),
        ]
        base.axioms += (a.SubClassOf(owner, each) for each in self.random.sample(said_of_owner, 3))
        base.axioms += a.Domain(D, owner), *self.random.sample(others, 4)
        base.values += [(choice("def"), choice([0, 0, 1]), choice(few.members)) for _ in range(2)]
        return base

    def _class(self):
        return c.Class(self.random.choice(CLASSES))

    def _range(self):
        choice = self.random.choice
        named, listed = (
            choice(self.ranges),
            c.OneOf(tuple(self.random.sample(self.spellings, choice([1, 2])))),
        )
        return choice([named, named, named, listed, listed, c.Not(named), c.Or((named, listed))])

    def _restriction(self):
        choice, role, values = self.random.choice, self.random.choice(self.roles), self._range()
        counted = choice([c.AtLeast, c.AtMost, c.Exactly])(choice([1, 1, 2, 2, 3]), role, values)
        return choice([c.Some(role, values), c.Some(role, values), c.Only(role, values), counted, counted])

    def _class_axiom(self):
        one, other, restriction = self._class(), self._class(), self._restriction()
        return self.random.choice(
            [
                *[a.SubClassOf(one, restriction)] * 4,
                *[a.SubClassOf(restriction, one)] * 2,
                a.EquivalentClasses(one, restriction),
                a.SubClassOf(one, c.Or((restriction, self._restriction()))),
                a.SubClassOf(one, c.Some(c.Role("r"), c.And((other, restriction)))),
                a.SubClassOf(c.Some(c.Role("r"), restriction), one),
            ]
        )

    def _property_axiom(self):
        choice = self.random.choice
        role, (lower, upper) = (
            choice(self.roles),
            self.random.sample([D, E, F][: max(2, len({*self.roles}))], 2),
        )
        x, y, value = map(a.Variable, "xyz")
        heads = [a.ConceptAtom(self._class(), x), a.RoleAtom(choice(self.roles), x, value)]
        shared = a.RoleAtom(lower, x, value), a.RoleAtom(upper, y, value)
        rules = [
            a.Rule((a.RoleAtom(role, x, value), a.ConceptAtom(choice(self.ranges), value)), (choice(heads),)),
            a.Rule(shared, (a.RoleAtom(c.Role("r"), x, y),)),
        ]
        return choice(
            [
                *[a.Characteristic(role, a.Trait.FUNCTIONAL), a.SubPropertyOf(lower, upper)] * 3,
                *[a.Range(role, self._range()), a.DisjointProperties((lower, upper))] * 2,
                a.Domain(role, choice([self._class(), self._restriction()])),
                a.HasKey(choice([self._class(), c.TOP]), (role,)),
                a.SubClassOf(self._class(), c.OneOf(("0", "1"))),
                *rules * 2 * self.readers,
            ]
        )
