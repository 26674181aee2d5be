"""A triple that a user asks about, as cases for the reasoner."""

from collections.abc import Sequence
from typing import NamedTuple

from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Row, numbered
from rdfreason.diagnosis.justify import Case
from rdfreason.errors import InputError
from rdfreason.model.concepts import BOTTOM_DATA_ROLE, BOTTOM_ROLE, TOP_DATA_ROLE, TOP_ROLE, Literal
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.graph import Node
from rdfreason.reading.owl.sorts import DATA
from rdfreason.reading.syntaxes.rules import Use
from rdfreason.reasoner.knowledge_base import KnowledgeBase

_OF_SCHEMA = v.SUB_CLASS, v.EQUIVALENT_CLASS, v.SUB_PROPERTY
_INFERRED = v.TYPE, v.SAME_AS, v.DIFFERENT_FROM, *_OF_SCHEMA
_TOPS = TOP_ROLE.name, TOP_DATA_ROLE.name
_BOTTOMS = BOTTOM_ROLE.name, BOTTOM_DATA_ROLE.name


class Goal(NamedTuple):
    subject: str
    predicate: str
    target: Node

    @staticmethod
    def typed_as(triple: Sequence[str], base: KnowledgeBase) -> "Goal":
        (subject, predicate, target), names, ontology = triple, base.names, base.ontology
        verb = names.term(predicate, Use.READ)
        owner = names.term(subject, Use.READ if verb in _OF_SCHEMA else Use.INDIVIDUAL)
        use = Use.READ if verb in (v.TYPE, *_OF_SCHEMA) else Use.INDIVIDUAL
        value = names.term(target, use, may_be_literal=verb not in _INFERRED)
        if isinstance(owner, Literal) or isinstance(verb, Literal) or v.is_blank(verb):
            raise InputError(
                f"{subject} {predicate} {target} is not a triple: only its object may be a literal"
            )
        if v.is_reserved(verb) and verb not in _INFERRED and v.STAND_INS.get(verb) not in ontology.properties:
            raise InputError(f"rdfreason infers no triples with {predicate}, so there are none to explain")
        if verb in _INFERRED and isinstance(value, Literal):
            raise InputError(f"the object of {predicate} cannot be a literal")
        # Under OWL Full, an axiom can conclude a type of OWL, or give any type through rdf:type's stand-in.
        may_conclude = value in ontology.classes or v.STAND_INS[v.TYPE] in ontology.properties
        if (
            verb == v.TYPE
            and v.is_built_in(str(value))
            and value not in (v.THING, v.NOTHING)
            and not may_conclude
        ):
            raise InputError(f"rdfreason infers no members of {target}, so there are none to explain")
        return Goal(owner, verb, value)

    def as_concluded(self, base: KnowledgeBase) -> "Goal":
        """Gives the triple of its predicate's stand-in, if that is how OWL Full has concluded it."""
        is_concluded = self.predicate in v.STAND_INS and self.row(base.terms) in base.conclusions.facts
        if is_concluded and self.row(base.terms) not in base.stored:
            return self._replace(predicate=v.STAND_INS[self.predicate])
        return self

    def is_of_schema(self) -> bool:
        return self.predicate in _OF_SCHEMA

    def is_of_data_properties(self, base: KnowledgeBase) -> bool:
        """Says whether it puts a data property below another, and does not hold of any two."""
        is_trivial = self.subject in _BOTTOMS or self.target in _TOPS
        return (
            self.predicate == v.SUB_PROPERTY
            and not is_trivial
            and base.ontology.sorts.of(self.subject) == (DATA,)
        )

    def vocabulary(self) -> set[str]:
        if self.is_of_schema():
            return {self.subject, str(self.target)}
        return {str(self.target) if self.predicate == v.TYPE else self.predicate}

    def row(self, terms: Terms) -> Row:
        return numbered([self], terms)[0]

    def cases(self, terms: Terms) -> list[Case]:
        """Gives the cases that must all hold for the triple to follow: none, if it always holds."""
        subject, predicate, target = row = self.row(terms)
        one, other = terms.of_name("_:supposed 1"), terms.of_name("_:supposed 2")

        def inclusion(sub: int, sup: int) -> list[Case]:
            if terms.name(sup) == v.THING or terms.name(sub) == v.NOTHING:
                return []
            return [Case(((one, v.TYPE, sub),), (one, v.TYPE, sup), (one,))]

        match predicate:
            case v.SUB_CLASS:
                return inclusion(subject, target)
            case v.EQUIVALENT_CLASS:
                return inclusion(subject, target) + inclusion(target, subject)
            case v.SUB_PROPERTY if self.subject in _BOTTOMS or self.target in _TOPS:
                return []
            case v.SUB_PROPERTY if self.subject == TOP_ROLE.name:
                return [
                    Case(
                        ((one, v.TYPE, terms.of_name(v.THING)),), (one, str(self.target), other), (one, other)
                    )
                ]
            case v.SUB_PROPERTY:
                return [Case(((one, self.subject, other),), (one, str(self.target), other), (one, other))]
            case v.DIFFERENT_FROM:
                return [Case(((subject, v.SAME_AS, target),))]
        is_trivial = (predicate, self.target) in ((v.TYPE, v.THING), (v.SAME_AS, self.subject))
        is_trivial |= predicate == _TOPS[isinstance(self.target, Literal)]
        return [] if is_trivial else [Case(conclusion=row)]
