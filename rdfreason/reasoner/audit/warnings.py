"""Warnings about input that is legal, and yet probably not what its author meant."""

from collections.abc import Callable, Iterable, Iterator

from rdfreason.columns.triples import Triples
from rdfreason.model.axioms import Rule, Variable, arguments
from rdfreason.model.concepts import Role
from rdfreason.model.manchester import local_name
from rdfreason.reading.owl.sorts import DATA, OBJECT
from rdfreason.reading.owl.spelling import misspelling
from rdfreason.reading.owl.vocabulary import SAME_AS, is_blank, is_built_in
from rdfreason.reasoner.audit.foreign_rules import unapplied_rules
from rdfreason.reasoner.audit.imports import import_warnings
from rdfreason.reasoner.audit.literals import literal_warnings
from rdfreason.reasoner.audit.mismatches import mismatches
from rdfreason.reasoner.inference.compiled_axioms import CompiledAxioms
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.reasoner.shortcuts.premises import Premises
from rdfreason.values.spaces import is_known_datatype


def ontology_warnings(base: KnowledgeBase) -> Iterator[str]:
    yield from import_warnings(base)
    yield from (*base.ontology.warnings, *unapplied_rules(base), *_unbound_variables(base))


def name_warnings(base: KnowledgeBase, facts: Callable[[], Triples]) -> Iterator[str]:
    """Gives those about the names that the data uses. `facts` is called if none of them is the ontology's."""
    yield from mismatches(base, facts) if base.has_store or base.survey.predicates else ()
    yield from filter(None, map(misspelling, sorted(base.survey.predicates | base.survey.classes)))


def value_warnings(base: KnowledgeBase, compiled: CompiledAxioms, premises: Premises) -> Iterator[str]:
    yield from (*_odd_objects(base, premises), *literal_warnings(base, compiled, premises))


def unknown_names(base: KnowledgeBase, terms: Iterable[object]) -> Iterator[str]:
    for name in (term for term in terms if isinstance(term, str)):
        if not is_built_in(name) and not is_blank(name) and not base.names.occurs(name):
            yield f"<{name}> is in neither the ontology nor the data"


def _unbound_variables(base: KnowledgeBase) -> Iterator[str]:
    for statement in base.ontology.statements:
        if type(rule := statement.axioms[0]) is Rule:
            body, head = ({a for atom in side for a in arguments(atom)} for side in (rule.body, rule.head))
            if loose := [local_name(a.name) for a in head - body if isinstance(a, Variable)]:
                yield (
                    f"{statement.source}: ?{min(loose)} is not in the rule's body, so it stands for every "
                    f"individual, in: {statement.text()[:200]}"
                )


def _odd_objects(base: KnowledgeBase, premises: Premises) -> Iterator[str]:
    sorts, terms = base.ontology.sorts, base.terms
    examples = {role: terms.text(number) for role, number in premises.misfits.items()}
    for name in sorted(base.ontology.properties & set(base.survey.predicates) - base.needs.predicates):
        if sorts.is_only(name, OBJECT) and (literal := base.source.object_of_sort(name, DATA)) is not None:
            examples[Role(name)] = str(literal)
    for role, example in examples.items():
        if role.name in base.ontology.properties and sorts.is_only(role.name, role.data):
            kind, found = ("a data", "individuals") if role.data else ("an object", "literals")
            found = "triple terms" if example.startswith("<<") else found
            yield f"<{role.name}> is {kind} property, but has {found} such as {example[:80]}"
    equal = premises.triples.pairs(SAME_AS)[1]
    if len(odd := equal[~terms.are_individuals(equal)]):
        yield f"owl:sameAs is ignored on literals such as {min(map(terms.text, odd))[:80]}"
    for name, number in premises.unreadable.items():
        if (literal := terms.literal(number)) and is_known_datatype(literal.datatype):
            subjects, objects = (premises.triples | premises.copies).pairs(name)
            owner = min(map(terms.text, subjects[objects == number]))
            yield f"<{name}> has ill-typed literals such as {terms.text(number)[:120]}, on {owner}"
