"""The axioms and facts of a file, read to be tested against an ontology and not to be added to it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rdfreason.model.axioms import (
    Axiom,
    ClassAssertion,
    EquivalentClasses,
    EquivalentProperties,
    SubPropertyOf,
    parts_of,
)
from rdfreason.model.concepts import TOP_DATA_ROLE, TOP_ROLE, Datatype, OneOf, Role, Some
from rdfreason.model.manchester import Manchester
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.anonymous import assertion_of, rolled_up
from rdfreason.reading.owl.expressions import Expressions
from rdfreason.reading.owl.graph import MalformedError, Triple
from rdfreason.reading.owl.ontology import Ontology
from rdfreason.reading.owl.reader import read_beside
from rdfreason.reading.owl.sorts import DATA, Sorts

_TOPS = TOP_ROLE.name, TOP_DATA_ROLE.name
_OF_FACTS = v.names(v.OWL, "differentFrom sameAs bottomObjectProperty bottomDataProperty")


class Claim(NamedTuple):
    """What its author wrote as one axiom or fact. It follows if all its `axioms` do."""

    axioms: tuple[Axiom, ...]
    source: str
    as_written: Axiom | None = None
    """The axiom to cite, if that is not the first."""
    fact: Triple | None = None

    def text(self) -> str:
        writer = Manchester()
        match axiom := self.as_written or self.axioms[0]:
            case ClassAssertion(subject, OneOf((other,))):
                return f"{writer.term(subject)} SameAs {writer.term(other)}"
            case ClassAssertion(subject, Some(Role(name, inverse=False), OneOf((target,)))):
                return " ".join(map(writer.term, (subject, name, target)))
        return writer.axiom(axiom)


def read_claims(ontology: Ontology, triples: Sequence[Triple], source: str) -> tuple[list[Claim], list[str]]:
    """Gives the claims without the annotations, and the warnings. Names have the sorts of the ontology."""
    file = read_beside(ontology, triples, source)
    axioms = (s.axioms for s in file.statements if not _is_anonymous(s.axioms[0]))
    claims = [Claim(_as_meant(each, file.sorts), source) for each in axioms if _is_logic(each[0], file.sorts)]
    claims += (Claim((assertion_of(t),), source, fact=t) for t in _facts(file) if not _has_a_blank_node(t))
    claims += (Claim((axiom,), source) for axiom in anonymous_axioms(file))
    claims += (*_definitions_of_datatypes(ontology, file, source), *_truisms(file, source))
    return list(dict.fromkeys(claims)), file.warnings


def anonymous_axioms(ontology: Ontology) -> Iterator[Axiom]:
    """Gives what the ontology says of anonymous individuals, as axioms that have none."""
    firsts = (statement.axioms[0] for statement in ontology.statements)
    assertions = (axiom for axiom in firsts if isinstance(axiom, ClassAssertion) and _is_anonymous(axiom))
    return rolled_up(filter(_has_a_blank_node, _facts(ontology)), assertions)


def _is_anonymous(axiom: Axiom) -> bool:
    return type(axiom) is ClassAssertion and v.is_blank(axiom.individual)


def _has_a_blank_node(triple: Triple) -> bool:
    return v.is_blank(triple[0]) or v.is_blank(triple[2])


def _facts(ontology: Ontology) -> Iterator[Triple]:
    """What is said of a header is an annotation, whatever its property is."""
    headers = {subject for subject, _, kind in ontology.graph.having(v.TYPE) if kind == v.OWL + "Ontology"}
    yield from (triple for triple in ontology.facts if triple[0] not in headers)
    yield from (t for t in ontology.declarations if t[1] in _OF_FACTS or t[1:] == (v.TYPE, v.THING))


def _is_logic(axiom: Axiom, sorts: Sorts) -> bool:
    match axiom:
        case SubPropertyOf(Role(name)) | EquivalentProperties(Role(name)):
            return not sorts.is_annotation(name)
    return True


def _as_meant(axioms: tuple[Axiom, ...], sorts: Sorts) -> tuple[Axiom, ...]:
    """An axiom is read for each sort that its properties can have. It claims just those that they do have."""

    def fits(axiom: Axiom) -> bool:
        return all(part.data in sorts.likely(part.name) for part in parts_of(axiom) if isinstance(part, Role))

    fitting = tuple(filter(fits, axioms)) if len(axioms) > 1 else axioms
    return fitting if any(map(parts_of, fitting)) else axioms


def _definitions_of_datatypes(ontology: Ontology, file: Ontology, source: str) -> Iterator[Claim]:
    """Each claims that the file's range has just the values that the ontology gives the datatype."""
    theirs, ours = Expressions(ontology.graph, ontology.sorts), Expressions(file.graph, file.sorts)
    for triple in file.graph.having(v.EQUIVALENT_CLASS, *sorted(v.CONSTRUCTORS)):
        subject, predicate, value = triple
        is_equivalence = predicate == v.EQUIVALENT_CLASS
        if not file.sorts.is_data_range(subject) or (v.is_blank(subject) and not is_equivalence):
            continue
        try:
            defined = (ours if v.is_blank(subject) else theirs).concept(subject, DATA)
            ranges = (
                [ours.concept(value, DATA)] if is_equivalence else ours.definitions(subject, predicate, DATA)
            )
            for values in ranges:
                written = EquivalentClasses(defined if v.is_blank(subject) else Datatype(subject), values)
                yield Claim((EquivalentClasses(defined, values),), source, written)
        except MalformedError as error:
            raise file.graph.error(triple, error) from None


def _truisms(file: Ontology, source: str) -> Iterator[Claim]:
    """Gives what the file says of the top properties, which always holds and so is read as no axiom."""
    for subject, _, value in file.graph.having(v.SUB_PROPERTY):
        if value in _TOPS:
            yield Claim((), source, SubPropertyOf(Role(subject), Role(str(value))))
    yield from (Claim((), source, assertion_of(triple)) for triple in file.graph.having(*_TOPS))
