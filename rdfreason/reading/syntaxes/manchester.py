"""OWL 2 Manchester syntax, with the rules and the frames of expressions that the OWL API adds to it."""

from collections.abc import Callable, Iterator
from typing import TypeVar

from pyoxigraph import Literal, NamedNode

from rdfreason.reading.syntaxes.expressions import ExpressionParser
from rdfreason.reading.syntaxes.grammar import TRAITS
from rdfreason.reading.syntaxes.manchester_names import DocumentNames
from rdfreason.reading.syntaxes.manchester_rules import rules_in
from rdfreason.reading.syntaxes.manchester_tokens import (
    ENTITY_FRAMES,
    FRAMES,
    LIST_FRAMES,
    entity_frames,
    next_item,
    tokens_in,
)
from rdfreason.reading.syntaxes.near_misses import near_misses
from rdfreason.reading.syntaxes.rule_terms import OF_INDIVIDUALS, Slot
from rdfreason.reading.syntaxes.rule_tokens import Cursor, Token, unexpected
from rdfreason.reading.syntaxes.to_rdf import Parsed, ontology_to_rdf
from rdfreason.reading.syntaxes.tree import Node, Tree, build, check_depth

T = TypeVar("T")

_OF_PROPERTIES = {
    "SubPropertyOf:": "Sub{}Of",
    "SuperPropertyOf:": "Sub{}Of",
    "Domain:": "{}Domain",
    "Range:": "{}Range",
}
# For each frame, the axiom that an item of a section makes with the frame's subject.
_AXIOMS: dict[str, dict[str, str]] = {
    "Class": {
        **dict.fromkeys(("SubClassOf:", "SuperClassOf:"), "SubClassOf"),
        "EquivalentTo:": "EquivalentClasses",
        "DisjointWith:": "DisjointClasses",
        "DisjointUnionOf:": "DisjointUnion",
        "HasKey:": "HasKey",
        "Individuals:": "ClassAssertion",
    },
    "Datatype": {"EquivalentTo:": "DatatypeDefinition"},
    "NamedIndividual": {
        "Types:": "ClassAssertion",
        "Facts:": "",
        "SameAs:": "SameIndividual",
        "DifferentFrom:": "DifferentIndividuals",
    },
    **{
        f"{sort}Property": {
            section: kind.format(f"{sort}Property") for section, kind in _OF_PROPERTIES.items()
        }
        for sort in ("Object", "Data", "Annotation")
    },
}
for _sort in "Object", "Data":
    _AXIOMS[f"{_sort}Property"] |= {
        "EquivalentTo:": f"Equivalent{_sort}Properties",
        "DisjointWith:": f"Disjoint{_sort}Properties",
        "Characteristics:": f"{_sort}Property",
    }
_AXIOMS["ObjectProperty"] |= {
    "InverseOf:": "InverseObjectProperties",
    "SubPropertyChain:": "SubObjectPropertyOf",
}
_SUBJECT_LAST = ("SuperClassOf:", "SuperPropertyOf:", "Types:", "SubPropertyChain:")


def parse_manchester(text: str, base: str, warn: Callable[[str], None] = lambda _: None) -> Parsed:
    """Gives the triples and the prefixes of a document in Manchester syntax.

    >>> print(parse_manchester("Prefix: : <a:> Ontology: Class: Cat SubClassOf: Pet", "a:").quads[-1])
    <a:Cat> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <a:Pet>
    """
    parser = _Parser(list(tokens_in(text)), base)
    quads = ontology_to_rdf(ontology := parser.document(), base + text, declares_properties=False)
    for warning in *parser.names.warnings.values(), *near_misses(ontology):
        warn(warning)
    return Parsed(quads, parser.names.prefixes.declared)


class _Parser:
    def __init__(self, tokens: list[Token], base: str) -> None:
        self._cursor = Cursor(tokens, 1)
        self.names = DocumentNames(self._cursor, base)
        self.names.declare(entity_frames(tokens))
        self._content: list[Tree] = []

    def document(self) -> Node:
        cursor = self._cursor
        while (keyword := cursor.take()).kind != "end":
            if keyword.text == "Import:":
                self._add("Import", self.names.own(cursor.take()))
            elif keyword.text == "Annotations:":
                self._content += self._annotations()
            elif keyword.text in ENTITY_FRAMES:
                self._entity_frame(ENTITY_FRAMES[keyword.text])
            elif keyword.text in LIST_FRAMES:
                kind = LIST_FRAMES[keyword.text]
                read = (
                    self._individual
                    if "Individual" in kind
                    else self._role
                    if "Prop" in kind
                    else self._class
                )
                self._add(kind, *self._whole_list(read))
            elif keyword.text == "Rule:":
                self._rules(keyword.line)
            else:
                raise unexpected(keyword, "a frame such as Class: or Individual:")
        return build("Ontology", [*self.names.header, *self._content], 1)

    def _entity_frame(self, frame: str) -> None:
        cursor, notes = self._cursor, self._leading_annotations()
        subject = self._subject(frame)
        if isinstance(subject, NamedNode):
            self._add("Declaration", *notes, build(frame, [subject], cursor.peek().line))
        elif notes:
            self._warn_of_dropped(notes)
        while cursor.peek().kind != "end" and cursor.peek().text not in FRAMES:
            section = cursor.take()
            if section.text == "Annotations:":
                self._annotate(subject, self._annotations())
            elif section.text in _AXIOMS[frame]:
                self._section(frame, subject, section.text)
            else:
                raise unexpected(section, f"a frame, or one of {' '.join(_AXIOMS[frame])}")

    def _subject(self, frame: str) -> Tree:
        if frame == "Datatype":
            return self.names.datatype(self._cursor.take())
        readers = {"Class": self._class, "NamedIndividual": self._individual}
        return readers.get(frame, self._role)()

    def _annotate(self, subject: Tree, notes: list[Node]) -> None:
        if isinstance(subject, Node):
            self._warn_of_dropped(notes)
            return
        for note in notes:
            self._add("AnnotationAssertion", *note.annotations, note.arguments[0], subject, note.arguments[1])

    def _warn_of_dropped(self, notes: list[Node]) -> None:
        cause = "OWL has no place for this annotation of something that has no name, so it is left out"
        self.names.warn("annotation", cause, notes[0].line)

    def _section(self, frame: str, subject: Tree, section: str) -> None:
        kind = _AXIOMS[frame][section]
        match section:
            case "DisjointUnionOf:":
                self._add(kind, *self._whole_list(self._class, subject))
            case "HasKey:":
                self._add(kind, *self._key(subject))
            case "Characteristics:":
                for notes, trait in self._items(self._cursor.take):
                    if trait.text not in (TRAITS if frame == "ObjectProperty" else ["Functional"]):
                        raise unexpected(trait, "a characteristic such as Functional")
                    self._add(trait.text + kind, *notes, subject)
            case "Facts:":
                for notes, (kind, role, target) in self._items(self._fact):
                    self._add(kind, *notes, role, subject, target)
            case _:
                for notes, item in self._items(self._reader_of(frame, section, subject)):
                    self._add(
                        kind, *notes, *((item, subject) if section in _SUBJECT_LAST else (subject, item))
                    )

    def _reader_of(self, frame: str, section: str, subject: Tree) -> Callable[[], Tree]:
        if section in ("Individuals:", "SameAs:", "DifferentFrom:"):
            return self._individual
        if section == "SubPropertyChain:":
            return self._chain
        if frame == "Datatype" or (frame, section) == ("DataProperty", "Range:"):
            role = self.names.slot_of(subject).role if frame == "DataProperty" else None
            return lambda: self._expression(Slot(True, role))
        if section not in ("Domain:", "Range:"):
            return self._role if frame.endswith("Property") else self._class
        return (
            (lambda: self.names.entity(self._cursor.take())) if frame == "AnnotationProperty" else self._class
        )

    def _items(self, read: Callable[[], T], depth: int = 0) -> Iterator[tuple[list[Node], T]]:
        """Reads a list with commas, and gives each item after its annotations."""
        while True:
            yield self._leading_annotations(depth), read()
            if not self._cursor.accept(","):
                return

    def _whole_list(self, read: Callable[[], Tree], *first: Tree) -> list[Tree]:
        """Reads a list that is one axiom, and gives the arguments of that."""
        items = list(self._items(read))
        return [*(note for notes, _ in items for note in notes), *first, *(item for _, item in items)]

    def _leading_annotations(self, depth: int = 0) -> list[Node]:
        notes: list[Node] = []
        while self._cursor.peek().text == "Annotations:":
            check_depth(depth, self._cursor.take().line)
            notes += self._annotations(depth + 1)
        return notes

    def _annotations(self, depth: int = 0) -> list[Node]:
        items = self._items(self._annotation, depth)
        return [build("Annotation", [*notes, name, value], line) for notes, (name, value, line) in items]

    def _annotation(self) -> tuple[Tree, Tree, int]:
        token = self._cursor.take()
        name = self.names.own(token)
        if self.names.is_new_annotation_property(name):
            self._add("Declaration", build("AnnotationProperty", [name], token.line))
        return name, self.names.value(self._cursor, Slot(None, name)), token.line

    def _class(self) -> Tree:
        return self._expression(OF_INDIVIDUALS)

    def _expression(self, slot: Slot) -> Tree:
        cursor = Cursor(self._item_tokens((",",)), self._cursor.peek().line)
        expression = ExpressionParser(cursor, self.names).expression(slot)
        cursor.finish("and, or, a comma or a keyword")
        return expression

    def _item_tokens(self, ends: tuple[str, ...]) -> list[Token]:
        """The OWL API once wrote `p some Self` for `p Self`, so that `some` is dropped."""
        tokens = next_item(self._cursor, ends)
        for place in range(len(tokens) - 1, 1, -1):
            word = tokens[place]
            if word.text == "Self" and tokens[place - 1].text == "some" and not self.names.declares(word):
                del tokens[place - 1]
        return tokens

    def _role(self) -> Tree:
        return ExpressionParser(self._cursor, self.names).role()

    def _individual(self) -> Tree:
        return self.names.value(self._cursor, OF_INDIVIDUALS)

    def _chain(self) -> Tree:
        line, links = self._cursor.peek().line, [self._role()]
        while self._cursor.accept("o"):
            links.append(self._role())
        return build("ObjectPropertyChain", links, line)

    def _key(self, subject: Tree) -> list[Tree]:
        """Gives the arguments of HasKey.

        The standard puts nothing between its properties, and the OWL API puts commas.
        """
        arguments = [*self._leading_annotations(), subject]
        while (token := self._cursor.peek()).kind not in ("keyword", "end"):
            role = self._role()
            arguments.append(role if isinstance(role, Node) else build("ObjectProperty", [role], token.line))
            self._cursor.accept(",")
        return arguments

    def _fact(self) -> tuple[str, Tree, Tree]:
        """Gives the kind of an assertion, its property and its target."""
        cursor = self._cursor
        is_short = cursor.peek(2).text in ("", ",") or cursor.peek(2).kind == "keyword"
        is_property = self.names.declares(cursor.peek()) and (is_short or cursor.peek(1).kind == "string")
        negative = "Negative" if not is_property and cursor.accept("not") else ""
        role = self._role()
        target = self.names.value(cursor, self.names.slot_of(role))
        return (
            f"{negative}{'Data' if isinstance(target, Literal) else 'Object'}PropertyAssertion",
            role,
            target,
        )

    def _rules(self, line: int) -> None:
        has_more = True
        while has_more:
            notes, tokens = self._leading_annotations(), self._item_tokens(())
            has_more = bool(tokens) and tokens[-1].text == "," and self._cursor.peek().text == "Annotations:"
            for rule in rules_in(tokens[:-1] if has_more else tokens, self.names, line):
                self._add(rule.kind, *notes, *rule.arguments)

    def _add(self, kind: str, *arguments: Tree) -> None:
        self._content.append(build(kind, arguments, self._cursor.peek().line))
