"""What the names and literals of a document in Manchester syntax stand for."""

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from pyoxigraph import Literal, NamedNode

from rdfreason.model.manchester import local_name
from rdfreason.reading.syntaxes.manchester_tokens import ENTITY_FRAMES
from rdfreason.reading.syntaxes.rule_terms import (
    ANY,
    BUILTIN_PREFIXES,
    OF_INDIVIDUALS,
    STANDARD_NAMES,
    Slot,
    Vocabulary,
    is_bare,
    is_datatype,
    unquoted_literal,
)
from rdfreason.reading.syntaxes.rule_tokens import Cursor, Token, unexpected
from rdfreason.reading.syntaxes.terms import (
    BARE_DATE,
    OWL,
    RDFS,
    XSD,
    Names,
    absolute,
    check_name,
    named_node,
)
from rdfreason.reading.syntaxes.tree import Anonymous, Node, Tree, build, shown, syntax_error

_OPERATORS = {"and", "or", "not", "that", "some", "only", "value", "min", "max", "exactly", "inverse"}
_ESCAPE = re.compile(r"""\\(["'\\])""")
_ISO_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9:.]{8,})?(Z|[+-][0-9]{2}:[0-9]{2})?")


class DocumentNames(Vocabulary):
    """Reads the prefixes and the ontology's own IRIs from the start of a document.

    The frames say what a name is. One name may be several things, and then its place decides.
    """

    def __init__(self, cursor: Cursor, base: str) -> None:
        self.prefixes = Names(BUILTIN_PREFIXES)
        super().__init__(self.prefixes, base, lambda name, _: self._namespace + name, set())
        self.warnings: dict[str, str] = {}
        """The first warning about each thing."""
        self._iris: dict[str, NamedNode] = {}
        self._kinds: dict[NamedNode, set[str]] = defaultdict(set)
        while cursor.peek().text == "Prefix:":
            _, prefix, namespace = cursor.take(), cursor.take(), cursor.take()
            if not prefix.text.endswith(":") or namespace.kind != "iri":
                raise unexpected(prefix, "a prefix that ends in a colon, and then an IRI in angle brackets")
            self.prefixes.declare(prefix.text[:-1], absolute(namespace.text[1:-1], base, prefix.line))
        self.header: list[NamedNode] = []
        self._namespace = self.prefixes.declared.get("", base + "#")
        if cursor.accept("ontology:"):
            while cursor.peek().kind in ("iri", "word") and len(self.header) < 2:
                self.header.append(self.own(cursor.take()))
        if self.header and "" not in self.prefixes.declared:
            self._namespace = self.header[0].value.removesuffix("#") + "#"
            self._iris.clear()

    def declare(self, frames: Sequence[tuple[Token, Token, Token]]) -> None:
        """Notes the subject of each frame, since a name may be used before its frame comes.

        A frame is given by its keyword, its subject and the token after that.
        """
        standard = []
        for keyword, name, following in frames:
            kind = ENTITY_FRAMES[keyword.text]
            if kind == "Datatype" and name.text in STANDARD_NAMES and following.text != "EquivalentTo:":
                standard.append(name)
            elif following.kind in ("keyword", "end"):  # Otherwise the subject is an expression.
                with suppress(SyntaxError):  # It will be refused in its place.
                    self._kinds[self.own(name)].add(kind)
        # `Datatype: date` is xsd:date, unless that has a frame of its own.
        for name in (name for name in standard if NamedNode(STANDARD_NAMES[name.text]) in self._kinds):
            self._kinds[self.own(name)].add("Datatype")

    def is_new_annotation_property(self, name: NamedNode) -> bool:
        """Says whether an annotation property still needs a declaration, and notes that it now has one."""
        kinds = self._kinds[name]
        if name.value.startswith((OWL, RDFS)) or any(kind.endswith("Property") for kind in kinds):
            return False
        kinds.add("AnnotationProperty")
        return True

    def own(self, token: Token) -> NamedNode:
        """Gives the IRI of a name, where none of the standard classes and datatypes can stand."""
        if token.text not in self._iris:
            if is_bare(token):
                check_name(token.text, token.line)
            self._iris[token.text] = (
                super().entity(token) if not is_bare(token) else self._in_namespace(token)
            )
        return self._iris[token.text]

    def entity(self, token: Token) -> NamedNode:
        is_standard = token.text in STANDARD_NAMES and not self.declares(token)
        return NamedNode(STANDARD_NAMES[token.text]) if is_standard else self.own(token)

    def role(self, token: Token) -> NamedNode:
        return self.own(token)

    def datatype(self, token: Token) -> NamedNode:
        is_standard = token.text in STANDARD_NAMES and "Datatype" not in self._kinds_of(token)
        return NamedNode(STANDARD_NAMES[token.text]) if is_standard else self.own(token)

    def operand(self, token: Token, slot: Slot) -> Tree:
        if token.text in _OPERATORS and not self.declares(token):
            self.warn(token.text, f"{shown(token.text)} lacks an operand, and is read as a name", token.line)
        if slot.is_data:
            return build("Datatype", [self.datatype(token)], token.line)
        name = self.own(token)
        kinds = self._kinds.get(name, ())
        if "Class" in kinds:
            return name
        if "Datatype" not in kinds and token.text in STANDARD_NAMES:
            standard = NamedNode(STANDARD_NAMES[token.text])
            name = standard if slot.is_data is None or not is_datatype(standard) else name
        return build("Datatype", [name], token.line) if "Datatype" in kinds or is_datatype(name) else name

    def known(self, token: Token) -> NamedNode | None:
        return self.own(token) if self.declares(token) else None

    def declares(self, token: Token) -> bool:
        return bool(self._kinds_of(token))

    def slot_of(self, role: Tree) -> Slot:
        if isinstance(role, Node):
            return Slot(False)
        assert isinstance(role, NamedNode)
        kinds = self._kinds.get(role, ())
        is_data, is_object = "DataProperty" in kinds, "ObjectProperty" in kinds
        return Slot(None if is_data == is_object else is_data, role)

    def value(self, cursor: Cursor, slot: Slot = ANY) -> Any:
        """Reads an individual, which may be anonymous, or a literal."""
        if (token := cursor.peek()).kind == "string":
            return super().value(cursor)
        cursor.take()
        if token.kind == "word":
            is_named = "NamedIndividual" in self._kinds_of(token) and not slot.is_data
            if (literal := unquoted_literal(token.text)) is not None:
                # In an annotation, the OWL API writes every name in angle brackets.
                is_name = is_named and (slot.is_data is False or not self._is_annotation(slot))
                return self.own(token) if is_name or slot == OF_INDIVIDUALS else literal
            if BARE_DATE.fullmatch(token.text) and not is_named and slot.is_data is not False:
                return self._bare_date(token, slot)
        if slot.is_data:
            raise unexpected(token, f"a literal{_as_value(slot)}")
        if token.text.startswith("_:"):
            check_name(token.text, token.line)
            return Anonymous(token.text)
        return self.own(token)

    def unescaped(self, text: str) -> str:
        return _ESCAPE.sub(r"\1", text) if "\\" in text else text

    def warn(self, topic: str, cause: str, line: int) -> None:
        self.warnings.setdefault(topic, f"line {line}: {cause}")

    def _bare_date(self, token: Token, slot: Slot) -> NamedNode | Literal:
        start, iso = f"{shown(token.text)} has no quotes{_as_value(slot)}", _ISO_DATE.fullmatch(token.text)
        datatype = "dateTime" if iso and iso[1] else "date"
        advice = f'a date is written as "{token.text if iso else "1999-12-31"}"^^xsd:{datatype}'
        if not slot.is_data:
            self.warn(f"date {slot.role}", f"{start}, and is read as a name; {advice}", token.line)
            return self._in_namespace(token)
        if not iso:
            raise syntax_error(f"{start}; {advice}", token.line)
        self.warn(f"date {slot.role}", f"{start}, and is read as a date; {advice}", token.line)
        return Literal(token.text, datatype=NamedNode(XSD + datatype))

    def _is_annotation(self, slot: Slot) -> bool:
        if slot.role is None:
            return False
        return slot.role.value.startswith((OWL, RDFS)) or "AnnotationProperty" in self._kinds.get(
            slot.role, ()
        )

    def _kinds_of(self, token: Token) -> Sequence[str] | set[str]:
        """Gives the kinds of the frames that a bare name has."""
        return self._kinds.get(self.own(token), ()) if is_bare(token) else ()

    def _in_namespace(self, token: Token) -> NamedNode:
        return named_node(self._namespace + token.text, token.line)


def _as_value(slot: Slot) -> str:
    return f" as the value of {local_name(slot.role.value)}" if slot.role else ""
