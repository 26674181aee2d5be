"""What it takes for an axiom to follow. `entails` and `explain` both go by this, and by nothing else.

Most axioms follow just if a *counterexample* is unsatisfiable. M and p are fresh here:

    C ⊑ D                        C ⊓ ¬D
    R ∘ S ⊑ T                    ∃R.∃S.M ⊓ ∀T.¬M
    R is reflexive               M ⊓ ∀R.¬M
    R and S are disjoint         ∃p.⊤, with p ⊑ R and p ⊑ S
    U ⊑ V, of data properties    ∃p.⊤, with p ⊑ U and p disjoint from V

None of them counts a role or gives it a loop, so they are in OWL 2 DL even where the axiom is not. A fact is
looked up. A difference, a negative assertion, a key and a rule are tried by supposing facts.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, count
from typing import NamedTuple

from rdfreason.model import axioms as a
from rdfreason.model import concepts as c
from rdfreason.model.concepts import BOTTOM, TOP, And, Class, Concept, Literal, Not, Only, Or, Role, Some
from rdfreason.model.hierarchy import role_inclusions
from rdfreason.model.nodes import Node, Triple
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.ontology import Statement
from rdfreason.reasoner.gathering.ontology import QUESTION

FRESH = v.RR + "trial#"
ANYONE = "_:supposed 1"
"""The element of an inclusion. It stands for any element at all, so no rule or key binds it."""

_TOPS = c.TOP_ROLE.name, c.TOP_DATA_ROLE.name


class UntriableError(Exception):
    """No trial can show whether the axiom follows."""


class Trial(NamedTuple):
    """It is passed if with the `supposed` triples the `conclusion` follows, or else a contradiction does.

    The `definitions` are of fresh names, and entail nothing new about the others.
    """

    supposed: tuple[Triple, ...] = ()
    conclusion: Triple | None = None
    definitions: tuple[a.Axiom, ...] = ()

    def is_inclusion(self) -> bool:
        return self.conclusion is not None and self.conclusion[0] == ANYONE

    def triples(self) -> tuple[Triple, ...]:
        return (*self.supposed, self.conclusion) if self.conclusion else self.supposed

    def vocabulary(self) -> set[str]:
        names = {str(value) if predicate == v.TYPE else predicate for _, predicate, value in self.triples()}
        return names - {v.THING, v.NOTHING, v.SAME_AS, v.DIFFERENT_FROM}

    def individuals(self) -> list[str]:
        ends = (
            end for s, predicate, o in self.triples() for end in ((s,) if predicate == v.TYPE else (s, o))
        )
        return [end for end in ends if isinstance(end, str) and end != ANYONE]


def definitions_of(trials: Iterable[Trial]) -> list[Statement]:
    return [
        Statement(each, QUESTION) for each in dict.fromkeys(trial.definitions for trial in trials) if each
    ]


class Trials:
    """Makes trials, of which no two axioms share a fresh name."""

    def __init__(self) -> None:
        self._numbers = count(1)

    def of(self, axioms: Iterable[a.Axiom]) -> list[Trial]:
        """Gives trials that are all passed just if all the axioms follow. Raises `UntriableError`."""
        return [trial for axiom in axioms for trial in self._of(_readable(axiom))]

    def _of(self, axiom: a.Axiom) -> Iterator[Trial]:
        for sub, sup in role_inclusions(axiom):
            yield from self._below([sub], sup)
        match axiom:
            case a.SubClassOf(sub_class, super_class):
                yield self._inclusion(sub_class, super_class)
            case a.EquivalentClasses(left, right) if c.is_data_range(left) or c.is_data_range(right):
                differing = Or((And((left, Not(right))), And((right, Not(left)))))
                yield from [self._empty(Some(self._role(True), differing))] if left != right else ()
            case a.EquivalentClasses(left, right):
                yield from (self._inclusion(left, right), self._inclusion(right, left))
            case a.DisjointClasses(members):
                yield from (self._empty(And((members[i], Or(members[:i])))) for i in range(1, len(members)))
            case a.DisjointUnion(whole, members):
                yield from self.of([a.EquivalentClasses(whole, Or(members)), a.DisjointClasses(members)])
            case a.PropertyChain(links, sup):
                yield from self._below(links, sup)
            case a.DisjointProperties(roles):
                yield from (self._unshared(*pair) for pair in combinations(roles, 2))
            case a.Domain(role, concept):
                yield self._inclusion(Some(role, TOP), concept)
            case a.Range(role, concept):
                yield self._empty(Some(role, Not(concept)))
            case a.Characteristic(role, trait):
                yield from self._trait(role, trait)
            case a.ClassAssertion(individual, concept):
                yield from self._membership(individual, concept)
            case a.NegativeAssertion(subject, Role() as role, target):
                yield Trial(_supposed_link(subject, role, target))
            case a.NegativeAssertion(subject, role, target):
                yield from self._membership(subject, Only(role, Not(c.OneOf((target,)))))
            case a.DifferentIndividuals(names):
                yield from (Trial(((one, v.SAME_AS, other),)) for one, other in combinations(names, 2))
            case a.HasKey():
                yield from self._rule(_as_a_rule(axiom))
            case a.Rule():
                yield from self._rule(axiom)

    def _inclusion(self, sub: Concept, sup: Concept) -> Trial:
        if isinstance(sub, Class) and (
            sup == BOTTOM or (isinstance(sup, Class) and not v.is_blank(sup.name))
        ):
            upper = sup.name if isinstance(sup, Class) else v.NOTHING
            return Trial(((ANYONE, v.TYPE, sub.name),), (ANYONE, v.TYPE, upper))
        return self._empty(And((sub, Not(sup))))

    def _empty(self, counterexample: Concept, *of_roles: a.Axiom) -> Trial:
        fresh = self._class("Counterexample")
        return self._inclusion(fresh, BOTTOM)._replace(
            definitions=(a.SubClassOf(fresh, counterexample), *of_roles)
        )

    def _below(self, links: Sequence[c.RoleExpression], sup: c.RoleExpression) -> Iterator[Trial]:
        if isinstance(sup, Role) and sup.name in _TOPS:
            return
        if c.is_data(sup):
            part = self._role(True)
            yield self._empty(
                Some(part, TOP), a.SubPropertyOf(part, links[0]), a.DisjointProperties((part, sup))
            )
        else:
            path: Concept = (marked := self._class("Marked"))
            for link in reversed(links):
                path = Some(link, path)
            yield self._empty(And((path, Only(sup, Not(marked)))))

    def _unshared(self, one: c.RoleExpression, other: c.RoleExpression) -> Trial:
        both = self._role(c.is_data(one))
        return self._empty(Some(both, TOP), a.SubPropertyOf(both, one), a.SubPropertyOf(both, other))

    def _trait(self, role: c.RoleExpression, trait: a.Trait) -> Iterator[Trial]:
        marked = self._class("Marked")
        match trait:
            case a.Trait.FUNCTIONAL if c.is_data(role):
                yield self._empty(c.AtLeast(2, role, TOP))
            case a.Trait.FUNCTIONAL:
                yield self._empty(And((Some(role, marked), Some(role, Not(marked)))))
            case a.Trait.INVERSE_FUNCTIONAL:
                yield from self._trait(c.inverse_of(role), a.Trait.FUNCTIONAL)
            case a.Trait.TRANSITIVE:
                yield from self._below([role, role], role)
            case a.Trait.ASYMMETRIC:
                yield self._unshared(role, c.inverse_of(role))
            case a.Trait.REFLEXIVE:
                yield self._empty(And((marked, Only(role, Not(marked)))))
            case a.Trait.IRREFLEXIVE:
                yield self._empty(c.HasSelf(loop := self._role(False)), a.SubPropertyOf(loop, role))

    def _membership(self, individual: str, concept: Concept) -> Iterator[Trial]:
        match concept:
            case And(()):
                return
            case Class(name) if not v.is_blank(name):
                yield Trial(conclusion=(individual, v.TYPE, name))
            case Or(()):
                yield Trial(conclusion=(individual, v.TYPE, v.NOTHING))
            case c.OneOf((other,)):
                yield from [Trial(conclusion=(individual, v.SAME_AS, other))] if other != individual else ()
            case Some(Role() as role, c.OneOf((target,))):
                yield from () if role.name in _TOPS else [Trial(conclusion=_link(individual, role, target))]
            case _:
                fresh = self._class("Answer")
                definition = a.ClassAssertion(individual, Or((Not(concept), fresh)))
                yield Trial((), (individual, v.TYPE, fresh.name), (definition,))

    def _rule(self, rule: a.Rule) -> Iterator[Trial]:
        """Supposes the body of fresh individuals and values, and tries the head.

        The individuals are blank nodes, which rules and keys bind, and unique names do not keep apart.
        """
        atoms, number = rule.body + rule.head, next(self._numbers)
        if any(isinstance(x, a.BuiltinAtom) or c.is_data_range(getattr(x, "concept", TOP)) for x in atoms):
            raise UntriableError("a rule with a built-in or a data range is found only where it is stated")
        values = {atom.target for atom in atoms if isinstance(atom, a.RoleAtom) and c.is_data(atom.role)}

        def fixed(argument: a.Argument) -> Node:
            if not isinstance(argument, a.Variable):
                return argument
            name = f"supposed {number} {argument.name}"
            return Literal(name, FRESH + "value") if argument in values else "_:" + name

        supposed, definitions = list[Triple](), list[a.Axiom]()
        for assertion in (_assertion(atom, *map(fixed, a.arguments(atom))) for atom in rule.body):
            match assertion:
                case a.DifferentIndividuals((one, other)):
                    supposed.append((one, v.DIFFERENT_FROM, other))
                case a.ClassAssertion(individual, c.OneOf((same,))):
                    supposed.append((individual, v.SAME_AS, same))
                case a.ClassAssertion(individual, Some(Role() as role, c.OneOf((target,)))):
                    supposed += _supposed_link(individual, role, target)
                case a.ClassAssertion(individual, concept):
                    definitions.append(a.SubClassOf(fresh := self._class("Supposed"), concept))
                    supposed.append((individual, v.TYPE, fresh.name))
        head = (_assertion(atom, *map(fixed, a.arguments(atom))) for atom in rule.head)
        for trial in self.of(head) if rule.head else [Trial()]:
            yield Trial((*supposed, *trial.supposed), trial.conclusion, (*definitions, *trial.definitions))

    def _class(self, word: str) -> Class:
        return Class(f"{FRESH}{word}{next(self._numbers)}")

    def _role(self, is_data: bool) -> Role:
        return Role(f"{FRESH}part{next(self._numbers)}", data=is_data)


def _readable(axiom: a.Axiom) -> a.Axiom:
    """A part that cannot be read only weakens a premise, but it would change what a question means."""
    for part in (axiom, *a.parts_of(axiom)):
        if isinstance(part, a.Unsupported | c.Opaque):
            raise UntriableError(part.reason)
    return axiom


def _link(subject: str, role: Role, target: Node) -> Triple:
    return (str(target), role.name, subject) if role.inverse else (subject, role.name, target)


def _supposed_link(subject: str, role: Role, target: Node) -> tuple[Triple, ...]:
    """A top property links everything, so its individuals need only exist."""
    if role.name in _TOPS:
        return tuple((end, v.TYPE, v.THING) for end in (subject, target) if isinstance(end, str))
    return (_link(subject, role, target),)


def _as_a_rule(key: a.HasKey) -> a.Rule:
    owners, shared = (a.Variable("x"), a.Variable("y")), [a.Variable(f"z{i}") for i in range(len(key.roles))]
    links = (a.RoleAtom(role, x, z) for x in owners for role, z in zip(key.roles, shared, strict=True))
    return a.Rule((*(a.ConceptAtom(key.concept, x) for x in owners), *links), (a.SameAtom(*owners),))


def _assertion(atom: a.RuleAtom, subject: Node, target: Node = "") -> a.Axiom:
    if isinstance(subject, Literal) or (isinstance(target, Literal) and not isinstance(atom, a.RoleAtom)):
        raise UntriableError("a rule that compares values is found only where it is stated")
    match atom:
        case a.ConceptAtom(concept):
            return a.ClassAssertion(subject, concept)
        case a.RoleAtom(role):
            return a.ClassAssertion(subject, Some(role, c.OneOf((target,))))
        case a.SameAtom():
            return a.ClassAssertion(subject, c.OneOf((target,)))
    return a.DifferentIndividuals((subject, str(target)))
