"""One line of an OBO file: its tag, its value and its qualifiers."""

import re
from typing import NamedTuple

from rdfreason.reading.syntaxes.obo_tags import RENAMED
from rdfreason.reading.syntaxes.tree import shown, syntax_error

Qualifiers = tuple[tuple[str, str], ...]

_QUOTED = r'"(?>[^"\\]++|\\.)*+"'
_QUALIFIER = rf'([^\s=,{{}}]++)\s*+=\s*+({_QUOTED}|[^\s,"{{}}]++)'
_QUALIFIERS = rf"\{{(?>\s*+{_QUALIFIER}\s*+,?)*+\s*+\}}"
_END = rf"(?:{_QUALIFIERS}\s*+)?(?:!.*)?\Z"
_XREF_LIST = rf'[^!{{"\[]*+\[(?>[^\]\\"]++|\\.|{_QUOTED})*+\]'
# A value runs up to its qualifiers and its comment. Backslashes and lists of xrefs hide those marks. So do
# quotes, unless they open in the middle of a word, as in 5".
_CLAUSE = re.compile(
    rf"""(?P<tag>[^\s:]++):\s*+
    (?P<value>(?>[^!{{"\\]++|(?<!\w){_QUOTED}(?:{_XREF_LIST})?|"|\\.?|(?!{_END})\{{)*+)
    (?P<qualifiers>{_QUALIFIERS})?""",
    re.VERBOSE,
)
_WHOLE_DOCUMENT = re.compile(r"owl-axioms:\s*((?:Prefix|Ontology)\(.*\)(?:\\n)*)")
"""The OWL API does not escape the marks in its own owl-axioms."""
_WORD = re.compile(rf"{_QUOTED}|(?>[^ \t\\]++|\\.)++")
_CITING = re.compile(rf"({_QUOTED})([^\[]*+)(?:\[(.*)\])?")
_XREF = re.compile(
    rf"""\s*+(?P<id>(?>[^,"{{\\]++|\\.?|(?<=\S)"|(?!{_QUALIFIERS})\{{)*+)
    (?P<description>{_QUOTED})?\s*+(?P<qualifiers>{_QUALIFIERS})?[^,]*+,?""",
    re.VERBOSE,
)
_DESCRIBED = re.compile(rf"(.*?\S)\s+({_QUOTED})")
_ESCAPE = re.compile(r"\\(.)")
_ESCAPES = {"n": "\n", "t": "\t", "W": " "}


class Xref(NamedTuple):
    identifier: str
    description: str | None = None
    qualifiers: Qualifiers = ()


class OboClause(NamedTuple):
    tag: str
    value: str
    """As it is written, with its quotes and escapes."""
    qualifiers: Qualifiers
    line: int

    def words(self, fewest: int, most: int | None = None) -> list[str]:
        """Gives the value's identifiers and quoted strings, as they are written."""
        words = _WORD.findall(self.value)
        if not fewest <= len(words) <= (most or fewest):
            raise self.bad_value()
        return words

    def cited(self) -> tuple[str, list[str], list[Xref]]:
        """Gives the text, the words and the xrefs of a value such as `"hen" EXACT [X:1]`.

        A value of another shape is all text.
        """
        if not (parts := _CITING.fullmatch(self.value)):
            return unescaped(self.value), [], []
        return unescaped(parts[1][1:-1]), parts[2].split(), _xrefs(parts[3]) if parts[3] else []

    def xref(self) -> Xref:
        if self.value.endswith('"') and (parts := _DESCRIBED.fullmatch(self.value)):
            return Xref(unescaped(parts[1]), text_of(parts[2]))
        return Xref(unescaped(self.value))

    def is_true(self) -> bool:
        if self.value not in ("true", "false"):
            raise syntax_error(f"{self.tag} is either true or false", self.line)
        return self.value == "true"

    def bad_value(self) -> SyntaxError:
        return syntax_error(f"{self.tag} cannot have the value {shown(self.value)}", self.line)


def clause_of(line: str, number: int) -> OboClause:
    r"""Reads a line that has no white space at its ends.

    >>> clause_of(r'name: a \{b {by="me", by="you"} ! c', 7)
    OboClause(tag='name', value='a \\{b', qualifiers=(('by', 'me'), ('by', 'you')), line=7)
    """
    if line.startswith("owl-axioms") and (document := _WHOLE_DOCUMENT.fullmatch(line)):
        return OboClause("owl-axioms", document[1], (), number)
    if not (parts := _CLAUSE.match(line)):
        raise syntax_error(f"expected a tag, a colon and a value, found {shown(line)}", number)
    tag, value, listed = parts.group("tag", "value", "qualifiers")
    return OboClause(RENAMED.get(tag, tag), value.rstrip(), _qualifiers(listed) if listed else (), number)


def text_of(word: str) -> str:
    """Gives a word without its quotes and escapes."""
    return unescaped(word[1:-1] if len(word) > 1 and word[0] == word[-1] == '"' else word)


def unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: _ESCAPES.get(found[1], found[1]), text) if "\\" in text else text


def _qualifiers(listed: str) -> Qualifiers:
    return tuple((unescaped(name), text_of(value)) for name, value in re.findall(_QUALIFIER, listed))


def _xrefs(listed: str) -> list[Xref]:
    parts = (found.group("id", "description", "qualifiers") for found in _XREF.finditer(listed))
    return [
        Xref(unescaped(name.rstrip()), text and text_of(text), _qualifiers(qualifiers) if qualifiers else ())
        for name, text, qualifiers in parts
        if name or text
    ]
