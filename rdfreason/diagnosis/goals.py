"""A triple that a user asks about, and the axiom that it stands for."""

from collections.abc import Sequence
from typing import NamedTuple

from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Row, numbered
from rdfreason.errors import InputError
from rdfreason.model.axioms import Axiom, EquivalentClasses, SubClassOf, SubPropertyOf
from rdfreason.model.concepts import Literal, Role
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.anonymous import assertion_of, class_named
from rdfreason.reading.owl.graph import Node
from rdfreason.reading.owl.sorts import DATA, Sorts
from rdfreason.reading.syntaxes.rules import Use
from rdfreason.reasoner.knowledge_base import KnowledgeBase

_OF_SCHEMA = v.SUB_CLASS, v.EQUIVALENT_CLASS, v.SUB_PROPERTY
_INFERRED = v.TYPE, v.SAME_AS, v.DIFFERENT_FROM, *_OF_SCHEMA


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

    def row(self, terms: Terms) -> Row:
        return numbered([self], terms)[0]

    def axiom(self, sorts: Sorts) -> Axiom:
        subject, target = self.subject, str(self.target)
        match self.predicate:
            case v.SUB_CLASS:
                return SubClassOf(class_named(subject), class_named(target))
            case v.EQUIVALENT_CLASS:
                return EquivalentClasses(class_named(subject), class_named(target))
            case v.SUB_PROPERTY:
                is_data = sorts.likely(subject) == [DATA]
                return SubPropertyOf(Role(subject, data=is_data), Role(target, data=is_data))
        return assertion_of(self)
