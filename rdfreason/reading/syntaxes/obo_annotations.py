"""The clauses and qualifiers of OBO that have no logical meaning: OBO 1.4, sections 5.6 to 5.8."""

import re
from collections.abc import Callable, Iterable

from rdfreason.reading.syntaxes.obo_clauses import OboClause, Qualifiers, Xref, text_of, unescaped
from rdfreason.reading.syntaxes.obo_names import OboNames
from rdfreason.reading.syntaxes.obo_tags import (
    FLAGS,
    LOGICAL_QUALIFIERS,
    OLD_SYNONYMS,
    PROPERTIES,
    SCOPES,
    doubt_about_qualifier,
)
from rdfreason.reading.syntaxes.obo_turtle import Annotation, Turtle, string
from rdfreason.reading.syntaxes.terms import BARE_DATE, RDF
from rdfreason.reading.syntaxes.tree import shown

Doubt = Callable[[str, str, int], None]
"""Takes what a warning is about, its text and its line. Only the first about each thing is told."""

_CITING = {"def", "expand_expression_to", "expand_assertion_to"}
_SPECIAL = {*_CITING, *FLAGS, *OLD_SYNONYMS, "synonym", "xref", "subset"}
_NUMBER = re.compile(r"[+-]?[0-9]+(\.[0-9]+)?")
_STRING_TYPES = (f"<{RDF}PlainLiteral>", f"<{RDF}langString>")


class Annotations:
    def __init__(self, names: OboNames, turtle: Turtle, doubt: Doubt) -> None:
        self._names, self._turtle, self._doubt = names, turtle, doubt
        self._properties: dict[str, str] = {}
        self._checked_qualifiers: set[str] = set()

    def of_clause(self, clause: OboClause) -> Annotation:
        tag, value, qualifiers, line = clause
        notes = self.of_qualifiers(qualifiers, line) if qualifiers else []
        if tag not in _SPECIAL or (tag == "subset" and not value):
            target = string(unescaped(value))
        elif tag in FLAGS:
            target = value if value in ("true", "false") else self._odd_flag(clause)
        elif tag == "subset":
            target = self._names.term(value, line)
        elif tag == "xref":
            return self._of_xref(clause.xref(), line, notes)
        else:
            text, words, xrefs = clause.cited()
            if value.startswith('"') and text == unescaped(value):
                cause = f"{tag} lacks its closing quote or bracket, so all of its value is kept as text"
                self._doubt(f"open {tag}", cause, line)
            if tag not in _CITING:
                is_scoped = bool(words) and words[0].upper() in SCOPES
                if words and not is_scoped and words[0] not in self._names.synonym_types:
                    cause = f"{shown(words[0])} is none of {', '.join(SCOPES)}, and is read as a synonym type"
                    self._doubt("scope", cause, line)
                tag = words.pop(0).upper() if is_scoped else OLD_SYNONYMS.get(tag, "RELATED")
                notes += (self.note("has_synonym_type", self._names.term(word, line), line) for word in words)
            elif words:
                text = " ".join([text, *words])
            target = string(text)
            notes += (self._of_xref(xref, line) for xref in xrefs)
        return Annotation(self.property(tag, line), target, notes)

    def of_qualifiers(self, qualifiers: Qualifiers, line: int) -> list[Annotation]:
        notes = []
        for name, text in qualifiers:
            if name in LOGICAL_QUALIFIERS:
                continue
            if name not in self._checked_qualifiers:
                self._checked_qualifiers.add(name)
                if doubt := doubt_about_qualifier(name):
                    self._doubt(name, doubt, line)
            notes.append(self.note(name, string(text), line))
        return notes

    def of_pair(self, clause: OboClause) -> Annotation:
        """Reads a relation and its target, which is a name, a quoted text, or a value with its datatype."""
        (relation, value, *rest), line = clause.words(2, 3), clause.line
        if not rest and text_of(value) in self._names.identifiers:
            target = self._names.term(
                text_of(value), line
            )  # The OWL API puts an id with no prefix in quotes.
        elif rest or value[0] == '"':
            datatypes = (self._names.term(name, line) for name in rest)
            target = string(text_of(value)) + "".join(f"^^{t}" for t in datatypes if t not in _STRING_TYPES)
        else:
            target = self._names.term(value, line)
            if BARE_DATE.fullmatch(value) or _NUMBER.fullmatch(value):
                cause = (
                    f"{relation} has {shown(value)} with no quotes and no datatype, so it is read as a name"
                )
                self._doubt(f"bare {relation}", cause, line)
        return Annotation(
            self._names.term(relation, line), target, self.of_qualifiers(clause.qualifiers, line)
        )

    def note(self, tag: str, value: str, line: int) -> Annotation:
        return Annotation(self.property(tag, line), value)

    def property(self, tag: str, line: int) -> str:
        """Gives the annotation property of a tag or a qualifier, and declares it."""
        if tag not in self._properties:
            name = PROPERTIES.get(tag) or self._names.term(tag if ":" in tag else "oboInOwl:" + tag, line)
            self._properties[tag] = self._turtle.declare(name, "owl:AnnotationProperty")
        return self._properties[tag]

    def _odd_flag(self, clause: OboClause) -> str:
        """Gives the value as text. A flag that has a logical meaning was refused before it came here."""
        cause = f"{clause.tag} is neither true nor false, so it is kept as text"
        self._doubt(clause.tag, cause, clause.line)
        return string(unescaped(clause.value))

    def _of_xref(self, xref: Xref, line: int, others: Iterable[Annotation] = ()) -> Annotation:
        notes = [*others, *self.of_qualifiers(xref.qualifiers, line)]
        if xref.description is not None:
            notes.append(Annotation("rdfs:label", string(xref.description)))
        return Annotation(self.property("xref", line), string(xref.identifier), notes)
