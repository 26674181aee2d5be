"""The axioms of terms, relations and instances: OBO 1.4, sections 5.1 to 5.5."""

from collections.abc import Sequence
from functools import cached_property

from rdfreason.reading.syntaxes.obo_annotations import Annotations, Doubt
from rdfreason.reading.syntaxes.obo_clauses import OboClause
from rdfreason.reading.syntaxes.obo_frames import Frame
from rdfreason.reading.syntaxes.obo_names import SHARED_SPACES, OboNames
from rdfreason.reading.syntaxes.obo_tags import COUNTS, TRAITS
from rdfreason.reading.syntaxes.obo_turtle import (
    Annotation,
    Turtle,
    combination,
    list_of,
    restriction,
    string,
)
from rdfreason.reading.syntaxes.terms import NUMBER, STRAY_COMMA
from rdfreason.reading.syntaxes.tree import shown, syntax_error

_OF_CLASSES = {
    "is_a": "rdfs:subClassOf",
    "relationship": "rdfs:subClassOf",
    "equivalent_to": "owl:equivalentClass",
    "disjoint_from": "owl:disjointWith",
}
_CONNECTIVES = {"intersection_of": "intersectionOf", "union_of": "unionOf"}
_OF_ANNOTATION_PROPERTIES = {"is_a": "rdfs:subPropertyOf", "domain": "rdfs:domain", "range": "rdfs:range"}
_OF_RELATIONS = {
    "is_a": "rdfs:subPropertyOf",
    "intersection_of": "rdfs:subPropertyOf",
    "equivalent_to": "owl:equivalentProperty",
    "disjoint_from": "owl:propertyDisjointWith",
    "inverse_of": "owl:inverseOf",
}
_CHAINS = ("transitive_over", "holds_over_chain", "equivalent_to_chain")
_RESTRICTIONS_OF_COUNTS = dict(zip(COUNTS, ("qualified", "minQualified", "maxQualified"), strict=True))
_ANNOTATION_PROPERTY, _OBJECT_PROPERTY = "owl:AnnotationProperty", "owl:ObjectProperty"


class Axioms:
    """Each method for a kind of frame writes a clause that has a logical meaning, and says whether it did."""

    def __init__(
        self, frames: Sequence[Frame], names: OboNames, annotations: Annotations, turtle: Turtle, doubt: Doubt
    ) -> None:
        self._names, self._name, self._annotations, self._turtle = names, names.term, annotations, turtle
        self._frames, self._doubt = frames, doubt
        # Relations go by their IRIs, since a file may call one both part_of and BFO:0000050.
        typedefs = [(names.term(f.identifier, f.line), f) for f in frames if f.kind == "Typedef"]
        self._relations = {name for name, _ in typedefs}
        self._metadata = {name for name, frame in typedefs if frame.has_flag("is_metadata_tag")}
        self._class_level = {name for name, frame in typedefs if frame.has_flag("is_class_level")}

    def write(self, frame: Frame, view: str | None) -> None:
        subject, turtle, annotations = (
            self._name(frame.identifier, frame.line),
            self._turtle,
            self._annotations,
        )
        entity_type, write_axiom = {
            "Term": ("owl:Class", self._of_term),
            "Typedef": (_OBJECT_PROPERTY, self._of_relation),
            "Instance": ("owl:NamedIndividual", self._of_instance),
        }[frame.kind]
        if frame.kind == "Typedef" and subject in self._metadata:
            entity_type, write_axiom = _ANNOTATION_PROPERTY, self._of_annotation_property
        turtle.declare(subject, entity_type)
        if frame.kind == "Typedef":
            self._tie_to_xrefs(subject, frame)
        clauses = frame.distinct_clauses()
        for clause in clauses:
            if write_axiom(subject, clause):
                continue
            if clause.tag in ("property_value", "relationship"):
                self._annotate_by_pair(subject, clause)
            else:
                turtle.state(subject, *annotations.of_clause(clause))
            if clause.tag == "alt_id" and clause.value not in ("", frame.identifier):
                self._retire(clause, subject, entity_type)
        for tag in _CONNECTIVES if frame.kind == "Term" else ():
            if parts := [clause for clause in clauses if clause.tag == tag]:
                self._define(subject, parts, view)

    def _of_term(self, subject: str, clause: OboClause) -> bool:
        if clause.tag not in _OF_CLASSES:
            return clause.tag in _CONNECTIVES
        if clause.tag != "relationship":
            target = self._class(clause.words(1)[0], clause.line)
        elif self._name((words := clause.words(2))[0], clause.line) in self._metadata:
            return False
        else:
            target = self._restriction(clause, *words)
        if clause.qualifiers:
            subject = self._with_condition(subject, clause)
        return self._state(subject, _OF_CLASSES[clause.tag], target, clause)

    def _of_relation(self, subject: str, clause: OboClause) -> bool:
        tag, line = clause.tag, clause.line
        if tag in _OF_RELATIONS:
            self._state(subject, _OF_RELATIONS[tag], self._relation(clause.words(1)[0], line), clause)
            return tag != "intersection_of"  # OWL has only half of its meaning, so it stays a note too.
        if tag in ("domain", "range"):
            return self._state(subject, f"rdfs:{tag}", self._class(clause.words(1)[0], line), clause)
        if tag in TRAITS:
            return clause.is_true() and self._state(subject, "rdf:type", TRAITS[tag], clause)
        if tag in _CHAINS:
            return self._chain(subject, clause)
        if tag == "union_of":
            self._state(self._relation(clause.words(1)[0], line), "rdfs:subPropertyOf", subject, clause)
        return False

    def _of_annotation_property(self, subject: str, clause: OboClause) -> bool:
        if clause.tag not in _OF_ANNOTATION_PROPERTIES:
            return False
        target = self._name(clause.words(1)[0], clause.line)
        return self._state(subject, _OF_ANNOTATION_PROPERTIES[clause.tag], target, clause)

    def _of_instance(self, subject: str, clause: OboClause) -> bool:
        if clause.tag == "instance_of":
            return self._state(subject, "rdf:type", self._class(clause.words(1)[0], clause.line), clause)
        if clause.tag not in ("relationship", "property_value"):
            return False
        self._turtle.state(subject, *self._annotations.of_pair(clause))
        return True

    def _tie_to_xrefs(self, subject: str, typedef: Frame) -> None:
        """A short name stands for its xref. Any other equals its xrefs to RO and BFO (section 4.4.1)."""
        if typedef.identifier in self._names.referents:
            note = self._annotations.note("shorthand", string(typedef.identifier), typedef.line)
            self._turtle.state(subject, *note)
        elif subject not in self._metadata:
            for xref in (
                clause for clause in typedef.having("xref") if clause.value.startswith(SHARED_SPACES)
            ):
                if (shared := self._relation(xref.xref().identifier, xref.line)) != subject:
                    self._turtle.state(subject, "owl:equivalentProperty", shared)

    def _define(self, subject: str, parts: list[OboClause], view: str | None) -> None:
        if len(parts) == 1:
            raise syntax_error(f"one {parts[0].tag} needs another for the same id", parts[0].line)
        definition = combination(_CONNECTIVES[parts[0].tag], list(map(self._operand, parts)))
        if view:
            definition = restriction(
                self._turtle.declare(view, _OBJECT_PROPERTY), "someValuesFrom", definition
            )
        notes = [note for part in parts for note in self._notes(part)]
        self._turtle.state(subject, "owl:equivalentClass", definition, notes)

    def _operand(self, clause: OboClause) -> str:
        words = clause.words(1, 2)
        return self._class(words[0], clause.line) if len(words) == 1 else self._restriction(clause, *words)

    def _with_condition(self, subject: str, clause: OboClause) -> str:
        """Gives the class that a clause holds of, which gci_relation and gci_filler may narrow."""
        relation, filler = map(dict(clause.qualifiers).get, ("gci_relation", "gci_filler"))
        if not relation and not filler:
            return subject
        if not relation or not filler:
            raise syntax_error("gci_relation and gci_filler need each other", clause.line)
        line = clause.line
        condition = restriction(self._relation(relation, line), "someValuesFrom", self._class(filler, line))
        return combination("intersectionOf", [subject, condition])

    def _restriction(self, clause: OboClause, relation: str, filler: str) -> str:
        relation, filler = self._relation(relation, clause.line), self._class(filler, clause.line)
        qualifiers = dict(clause.qualifiers)
        if counts := qualifiers and _counts(qualifiers, clause.line):
            return _counting(relation, filler, counts)
        if qualifiers.get("all_only") == "true":
            kinds = ["someValuesFrom"] * (qualifiers.get("all_some") == "true") + ["allValuesFrom"]
            return combination("intersectionOf", [restriction(relation, kind, filler) for kind in kinds])
        return restriction(
            relation, "hasValue" if relation in self._class_level else "someValuesFrom", filler
        )

    def _chain(self, subject: str, clause: OboClause) -> bool:
        words = clause.words(1) if clause.tag == "transitive_over" else clause.words(2, 100)
        links = [subject] * (len(words) == 1) + [self._relation(word, clause.line) for word in words]
        notes = self._notes(clause)
        if clause.tag == "equivalent_to_chain":
            mark = self._turtle.declare("obo:IAO_isReversiblePropertyChain", _ANNOTATION_PROPERTY)
            notes.append(Annotation(mark, string("true")))
        self._turtle.state(subject, "owl:propertyChainAxiom", list_of(links), notes)
        return True

    def _annotate_by_pair(self, subject: str, clause: OboClause) -> None:
        note = self._annotations.of_pair(clause)
        if note.predicate not in self._relations:
            self._turtle.declare(note.predicate, _ANNOTATION_PROPERTY)
        self._turtle.state(subject, *note)

    def _retire(self, alt_id: OboClause, subject: str, entity_type: str) -> None:
        """Says that an alternative id was merged into the subject, as the OWL releases of ontologies do."""
        turtle, line = self._turtle, alt_id.line
        merged = turtle.declare(self._name(alt_id.value, line), entity_type)
        turtle.state(merged, "owl:deprecated", "true")
        turtle.state(merged, *self._annotations.note("replaced_by", subject, line))
        turtle.state(merged, turtle.declare("obo:IAO_0000231", _ANNOTATION_PROPERTY), "obo:IAO_0000227")

    def _class(self, identifier: str, line: int) -> str:
        self._check(identifier, "Term", line)
        return self._turtle.declare(self._name(identifier, line), "owl:Class")

    def _relation(self, identifier: str, line: int) -> str:
        if (name := self._name(identifier, line)) in self._relations:
            return name
        self._check(identifier, "Typedef", line)
        return self._turtle.declare(name, _OBJECT_PROPERTY)

    def _check(self, identifier: str, kind: str, line: int) -> None:
        """Warns of an id that no stanza has, if it looks like a slip for one that a stanza has."""
        if identifier in self._names.identifiers:
            return
        if STRAY_COMMA.search(identifier):
            self._doubt("comma", f"{shown(identifier)} is read as one id, with its punctuation", line)
        elif ":" not in identifier and (meant := self._ids_by_spelling.get((kind, _letters(identifier)))):
            cause = f"{shown(identifier)} is the id of no [{kind}], so it is a new name; {meant} is one"
            self._doubt(f"{kind} {identifier}", cause, line)

    @cached_property
    def _ids_by_spelling(self) -> dict[tuple[str, str], str]:
        clauses = ((f, clause) for f in self._frames for clause in f.clauses if clause.tag in ("id", "name"))
        return {(frame.kind, _letters(clause.value)): frame.identifier for frame, clause in clauses}

    def _state(self, subject: str, predicate: str, target: str, clause: OboClause) -> bool:
        self._turtle.state(subject, predicate, target, self._notes(clause))
        return True

    def _notes(self, clause: OboClause) -> list[Annotation]:
        return self._annotations.of_qualifiers(clause.qualifiers, clause.line)


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text.lower()))


def _counts(qualifiers: dict[str, str], line: int) -> dict[str, int]:
    """Gives the cardinalities that count. An exact one hides the others."""
    for name in (name for name in COUNTS if not NUMBER.fullmatch(qualifiers.get(name, "0"))):
        raise syntax_error(f"{name} must be a whole number", line)
    names = ["cardinality"] if "cardinality" in qualifiers else COUNTS
    return {name: int(qualifiers[name]) for name in names if name in qualifiers}


def _counting(relation: str, filler: str, counts: dict[str, int]) -> str:
    if counts in ({"cardinality": 0}, {"maxCardinality": 0}):
        return restriction(relation, "allValuesFrom", f"[ a owl:Class ; owl:complementOf {filler} ]")
    bounds = [
        restriction(
            relation,
            f"{_RESTRICTIONS_OF_COUNTS[name]}Cardinality",
            f'"{number}"^^xsd:nonNegativeInteger ; owl:onClass {filler}',
        )
        for name, number in counts.items()
    ]
    return combination("intersectionOf", bounds)
