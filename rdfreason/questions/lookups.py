"""What each triple pattern asks of the reasoner, once its class expressions have names."""

from collections.abc import Set
from typing import NamedTuple

import pyoxigraph as ox

from rdfreason.model.manchester import local_name
from rdfreason.questions.class_expressions import Definitions
from rdfreason.questions.query_blocks import UnanswerableError
from rdfreason.questions.triple_patterns import Term
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.sorts import OBJECT, Sorts

EQUIVALENT_PROPERTY = v.OWL + "equivalentProperty"
OF_CLASSES = v.SUB_CLASS, v.EQUIVALENT_CLASS
OF_PROPERTIES = v.SUB_PROPERTY, EQUIVALENT_PROPERTY

_DISJOINT, _DOMAIN, _RANGE = v.OWL + "disjointWith", v.RDFS + "domain", v.RDFS + "range"
_ANSWERED = {v.TYPE, v.SAME_AS, *OF_CLASSES, *OF_PROPERTIES, *v.BOOKKEEPING}
_ANSWERED_TYPES = v.names(
    v.OWL,
    "Thing Nothing NamedIndividual Class ObjectProperty DatatypeProperty AnnotationProperty Ontology Axiom",
)
_STATED = "; without --entailment, a query matches the axioms as they are stated"


class Lookup(NamedTuple):
    """Asks for the entailed triples that have these terms. None stands for any term."""

    subject: ox.NamedNode | ox.Literal | None
    predicate: str | None
    target: ox.NamedNode | ox.Literal | None


class Restater:
    """Restates patterns in the few predicates that can be looked up."""

    def __init__(self, definitions: Definitions, sorts: Sorts) -> None:
        self._definitions, self._sorts = definitions, sorts

    def restated(
        self, subject: Term, predicate: str, target: Term, expressions: Set[Term]
    ) -> tuple[Term, str, Term]:
        """Gives a pattern with the same matches that has only names, variables and a predicate to look up.

        `expressions` are the blank nodes that are classes. The other blank nodes are variables.
        """
        define = self._definitions

        def is_open(term: Term) -> bool:
            return isinstance(term, ox.Variable | ox.BlankNode) and term not in expressions

        if predicate in (_DISJOINT, v.DIFFERENT_FROM):
            subject, target = (target, subject) if is_open(target) else (subject, target)
            if is_open(target) or isinstance(target, ox.Literal):
                raise UnanswerableError(f"owl:{local_name(predicate)} with no name at either end{_STATED}")
        if predicate == v.DIFFERENT_FROM and expressions.isdisjoint((subject, target)):
            return subject, v.TYPE, define.above(define.complement_of(define.one_of(target)))
        if predicate == _DISJOINT:
            predicate, target = v.SUB_CLASS, define.complement_of(target)
            expressions = {*expressions, target}
        elif predicate in (_DOMAIN, _RANGE):
            predicate, subject = v.SUB_CLASS, self._ends_of(subject, predicate)
            expressions = {*expressions, subject}
        self.require_answerable(predicate, target)
        if predicate == v.EQUIVALENT_CLASS:
            subject, target = (
                define.equal_to(end) if end in expressions else end for end in (subject, target)
            )
        if predicate == v.SUB_CLASS and subject in expressions:
            subject = define.below(subject)
        if predicate in (v.TYPE, v.SUB_CLASS) and target in expressions:
            target = define.above(target)
        if not expressions.isdisjoint((subject, target)):
            raise UnanswerableError(f"a class expression at this end of {local_name(predicate)}")
        return subject, predicate, target

    @staticmethod
    def require_answerable(predicate: str, target: Term | None = None) -> None:
        if (v.is_reserved(predicate) and predicate not in _ANSWERED) or predicate.startswith(v.OWL + "top"):
            raise UnanswerableError(f"a pattern with {_short(predicate)}{_STATED}")
        if predicate == v.TYPE and isinstance(target, ox.NamedNode):
            is_of_language = target.value.startswith((v.OWL, v.SWRL)) or target.value == v.RDFS + "Resource"
            if is_of_language and target.value not in _ANSWERED_TYPES:
                raise UnanswerableError(f"a pattern with the type {_short(target.value)}{_STATED}")

    def _ends_of(self, name: Term, predicate: str) -> ox.BlankNode:
        if not isinstance(name, ox.NamedNode):
            raise UnanswerableError(f"{_short(predicate)} of a property that is not named{_STATED}")
        if self._sorts.is_annotation(name.value) or v.is_reserved(name.value):
            raise UnanswerableError(f"{_short(predicate)} of an annotation property{_STATED}")
        if predicate == _RANGE and self._sorts.likely(name.value) != [OBJECT]:
            raise UnanswerableError(f"rdfs:range of a data property{_STATED}")
        return self._definitions.ends_of(name, objects=predicate == _RANGE)


def _short(name: str) -> str:
    prefixes = (prefix for prefix, space in v.STANDARD_PREFIXES.items() if name.startswith(space))
    return next((f"{prefix}:{local_name(name)}" for prefix in prefixes), f"<{name}>")
