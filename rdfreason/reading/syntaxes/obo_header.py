"""The header of an OBO file: OBO 1.4, section 5.0."""

from pyoxigraph import NamedNode, Quad

from rdfreason.reading.syntaxes.functional import parse_axioms
from rdfreason.reading.syntaxes.obo_annotations import Annotations
from rdfreason.reading.syntaxes.obo_clauses import OboClause, text_of, unescaped
from rdfreason.reading.syntaxes.obo_frames import Frame
from rdfreason.reading.syntaxes.obo_names import OBO, OboNames, ontology_iri
from rdfreason.reading.syntaxes.obo_tags import SCOPES
from rdfreason.reading.syntaxes.obo_turtle import Turtle, string
from rdfreason.reading.syntaxes.terms import absolute, named_node
from rdfreason.reading.syntaxes.to_rdf import ontology_to_rdf
from rdfreason.reading.syntaxes.tree import Node, Tree, build, sort_of, syntax_error

_OF_OWL_AXIOMS = {"": OBO, "dc": "http://purl.org/dc/elements/1.1/"}


class Header:
    def __init__(self, frame: Frame, names: OboNames, annotations: Annotations, turtle: Turtle) -> None:
        self._frame, self._names, self._annotations, self._turtle = frame, names, annotations, turtle
        self._ontology = named_node(names.ontology, frame.line)
        view = frame.only("logical-definition-view-relation")
        self.view = view and names.term(view.words(1)[0], view.line)
        """The relation R under which a definition of A as D means A ≡ ∃R.D, if there is one."""

    def write(self, base: str) -> None:
        subject, turtle, name = str(self._ontology), self._turtle, self._names.name
        turtle.state(subject, "a", "owl:Ontology")
        for clause in self._frame.clauses:
            match clause.tag:
                case "owl-axioms" | "idspace" | "ontology":
                    pass
                case "import":
                    turtle.state(subject, "owl:imports", str(_imported(clause, base)))
                case "data-version" if name and ":" not in name:
                    version = named_node(f"{OBO}{name}/{unescaped(clause.value)}/{name}.owl", clause.line)
                    turtle.state(subject, "owl:versionIRI", str(version))
                case "subsetdef" | "synonymtypedef" if clause.value:
                    self._define_property(clause)
                case "property_value":
                    note = self._annotations.of_pair(clause)
                    turtle.declare(note.predicate, "owl:AnnotationProperty")
                    turtle.state(subject, *note, node_type="owl:Annotation")
                case _:
                    turtle.state(subject, *self._annotations.of_clause(clause), node_type="owl:Annotation")

    def owl_axioms(self, base: str) -> list[Quad]:
        """Gives what the header has in functional syntax. An axiom may run over several clauses."""
        texts = [(unescaped(clause.value), clause.line) for clause in self._frame.having("owl-axioms")]
        whole = "\n".join(text for text, _ in texts)
        try:
            axioms = parse_axioms(whole, base, {**_OF_OWL_AXIOMS, **self._names.spaces})
            ontology = build("Ontology", [self._ontology, *map(self._in_view, axioms)], 1)
        except SyntaxError as error:
            lines = [line for text, line in texts for _ in text.split("\n")]
            raise syntax_error(f"in owl-axioms, {error.msg}", lines[(error.lineno or 1) - 1]) from None
        return ontology_to_rdf(ontology, base + whole) if axioms else []

    def _in_view(self, axiom: Tree) -> Tree:
        if not (self.view and isinstance(axiom, Node) and axiom.kind == "EquivalentClasses"):
            return axiom
        defined = [part for part in axiom.arguments if sort_of(part) != "class"]
        if len(defined) != 1:
            return axiom
        relation = NamedNode(self.view[1:-1])
        definitions = (part for part in axiom.arguments if part not in defined)
        viewed = (build("ObjectSomeValuesFrom", [relation, part], axiom.line) for part in definitions)
        return build(axiom.kind, [*axiom.annotations, *defined, *viewed], axiom.line)

    def _define_property(self, clause: OboClause) -> None:
        annotations, turtle, line = self._annotations, self._turtle, clause.line
        identifier, *words = clause.words(1, len(clause.value))
        subject = turtle.declare(self._names.term(identifier, line), "owl:AnnotationProperty")
        notes = annotations.of_qualifiers(clause.qualifiers, line)
        turtle.state(subject, "rdfs:subPropertyOf", annotations.property(clause.tag, line), notes)
        if clause.tag == "synonymtypedef" and words and words[-1] in SCOPES:
            turtle.state(subject, *annotations.note("scope", annotations.property(words.pop(), line), line))
        if words:
            predicate = "rdfs:comment" if clause.tag == "subsetdef" else "rdfs:label"
            turtle.state(subject, predicate, string(" ".join(map(text_of, words))))


def _imported(clause: OboClause, base: str) -> NamedNode:
    """Gives the address of an import, which is an IRI, the path of a file or the name of an ontology."""
    if not (name := unescaped(clause.value)):
        raise clause.bad_value()
    is_path = name.removesuffix(".gz").endswith((".obo", ".owl", ".ofn", ".omn", ".owx", ".rdf", ".ttl"))
    return named_node(absolute(name, base, clause.line) if is_path else ontology_iri(name), clause.line)
