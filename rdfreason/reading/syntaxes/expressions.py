"""Class expressions and data ranges in Manchester syntax, for documents, rules and questions.

A restriction goes by its filler, where no declaration says whether its property is a data property.
"""

from pyoxigraph import Literal, NamedNode

from rdfreason.reading.syntaxes.rule_terms import ANY, Slot, Vocabulary
from rdfreason.reading.syntaxes.rule_tokens import Cursor, unexpected
from rdfreason.reading.syntaxes.terms import NUMBER, RDF, XSD
from rdfreason.reading.syntaxes.tree import Tree, build, check_depth, sort_of

_QUANTIFIERS = {"some": "SomeValuesFrom", "only": "AllValuesFrom"}
_COUNTS = {"min": "MinCardinality", "max": "MaxCardinality", "exactly": "ExactCardinality"}
_RESTRICTIONS = {*_QUANTIFIERS, *_COUNTS, "value", "self"}
_CONNECTIVES = ("and", "that", "or")
_AFTER_OPERAND = ("", ")", *_CONNECTIVES)
_BOUNDS = {
    "minInclusive": (">=", "≥"),
    "minExclusive": (">",),
    "maxInclusive": ("<=", "≤"),
    "maxExclusive": ("<",),
}
_FACETS = {
    **{sign: XSD + name for name, signs in _BOUNDS.items() for sign in (name, *signs)},
    **{name: XSD + name for name in ("length", "minLength", "maxLength", "pattern")},
    **{name: XSD + name for name in ("totalDigits", "fractionDigits")},
    "langRange": RDF + "langRange",
}


def is_data(tree: Tree) -> bool:
    return sort_of(tree) in ("Datatype", "range", "literal")


class ExpressionParser:
    def __init__(self, cursor: Cursor, vocabulary: Vocabulary) -> None:
        self._cursor, self._vocabulary = cursor, vocabulary

    def expression(self, slot: Slot = ANY, depth: int = 0) -> Tree:
        """Reads a class expression. `or` binds least tightly, then `and`, then `not` and the restrictions."""
        alternatives = [[self._operand(slot, depth)]]
        while (connective := self._cursor.peek().text.lower()) in _CONNECTIVES:
            self._cursor.take()
            if connective == "or":
                alternatives.append([])
            alternatives[-1].append(self._operand(slot, depth))
        return self._join("UnionOf", [self._join("IntersectionOf", operands) for operands in alternatives])

    def role(self) -> Tree:
        cursor, brackets, is_inverse = self._cursor, 0, False
        line = cursor.peek().line
        while cursor.peek().text == "(" or self._is_operator("inverse"):
            if cursor.take().text == "(":
                brackets += 1
            else:
                is_inverse = not is_inverse
        name = self._vocabulary.role(cursor.take())
        for _ in range(brackets):
            cursor.expect(")")
        return build("ObjectInverseOf", [name], line) if is_inverse else name

    def _operand(self, slot: Slot, depth: int) -> Tree:
        cursor = self._cursor
        check_depth(depth, cursor.peek().line)
        if self._is_operator("not"):
            cursor.take()
            return self._build("ComplementOf", [self._inner(slot, depth)])
        if self._starts_restriction():
            return self._restriction(depth)
        if cursor.accept("("):
            inner = self.expression(slot, depth + 1)
            cursor.expect(")")
            return inner
        if cursor.accept("{"):
            members: list[Tree] = [self._vocabulary.value(cursor, slot)]
            while cursor.accept(","):
                members.append(self._vocabulary.value(cursor, slot))
            cursor.expect("}")
            return self._build("OneOf", members)
        if cursor.peek(1).text == "[":
            return self._datatype_restriction(slot)
        return self._vocabulary.operand(cursor.take(), slot)

    def _inner(self, slot: Slot, depth: int) -> Tree:
        """Reads the operand of an operator. The two count as one level of depth, with or without brackets."""
        is_bracketed = self._cursor.peek().text == "(" and not self._starts_restriction()
        return self._operand(slot, depth if is_bracketed else depth + 1)

    def _is_operator(self, keyword: str) -> bool:
        """Says whether the next word is this operator, and not a class or property called Not or inverse."""
        word, declares = self._cursor.peek(), self._vocabulary.declares
        if word.text.lower() != keyword:
            return False
        following = self._cursor.peek(1)
        if declares(word) and (word.text != keyword or keyword == "inverse"):
            return word.text == keyword and following.text == "("
        if following.text in _AFTER_OPERAND or following.text in _RESTRICTIONS:
            # In `not value`, a class is called value. In `not value b`, a property is called not.
            return declares(following) and (not declares(word) or self._ends_operand(2))
        return True

    def _ends_operand(self, ahead: int) -> bool:
        """Says whether a token is a connective or an end, and not a class called Or."""
        word = self._cursor.peek(ahead)
        is_name = not word.text.islower() and self._vocabulary.declares(word)
        return word.text.lower() in _AFTER_OPERAND and not is_name

    def _starts_restriction(self) -> bool:
        peek = self._cursor.peek
        if peek().text != "(":
            is_name = peek().kind in ("word", "label", "iri")
            return self._is_operator("inverse") or (is_name and peek(1).text.lower() in _RESTRICTIONS)
        # (inverse p) some C, or (inverse (p)) some C
        end = 5 if peek(2).text == "(" else 3
        is_role = peek(1).text.lower() == "inverse" and peek(end).text == ")"
        return is_role and peek(end + 1).text.lower() in _RESTRICTIONS

    def _restriction(self, depth: int) -> Tree:
        cursor, role = self._cursor, self.role()
        token, slot = cursor.take(), self._vocabulary.slot_of(role)
        keyword = token.text.lower()
        if keyword in _QUANTIFIERS:
            return self._build(_QUANTIFIERS[keyword], [role, self._inner(slot, depth)])
        if keyword == "value":
            return self._build("HasValue", [role, self._vocabulary.value(cursor, slot)])
        if keyword == "self":
            return self._build("HasSelf", [role])
        if keyword not in _COUNTS:
            raise unexpected(token, "some, only, value, min, max, exactly or Self")
        if not NUMBER.fullmatch((number := cursor.take()).text):
            raise unexpected(number, "a whole number")
        is_bare = self._ends_operand(0) and not (
            self._vocabulary.declares(cursor.peek()) and self._ends_operand(1)
        )
        filler = [] if is_bare else [self._inner(slot, depth)]
        return self._build(_COUNTS[keyword], [int(number.text), role, *filler])

    def _datatype_restriction(self, slot: Slot) -> Tree:
        cursor = self._cursor
        token = cursor.take()
        cursor.expect("[")
        arguments = [self._vocabulary.datatype(token), self._facet(slot)]
        while cursor.accept(","):
            arguments.append(self._facet(slot))
        cursor.expect("]")
        return build("DatatypeRestriction", arguments, token.line)

    def _facet(self, slot: Slot) -> Tree:
        token = self._cursor.take()
        facet = _FACETS.get(token.text.removeprefix("xsd:").removeprefix("rdf:"))
        if facet is None:
            raise unexpected(token, "a facet such as >=, length or pattern")
        start = self._cursor.peek()
        if not isinstance(bound := self._vocabulary.value(self._cursor, Slot(True, slot.role)), Literal):
            raise unexpected(start, "a literal")
        return build("FacetRestriction", [NamedNode(facet), bound], token.line)

    def _join(self, operator: str, operands: list[Tree]) -> Tree:
        return operands[0] if len(operands) == 1 else self._build(operator, operands)

    def _build(self, operator: str, arguments: list[Tree]) -> Tree:
        sort = "Data" if any(map(is_data, arguments)) else "Object"
        return build(sort + operator, arguments, self._cursor.peek().line)
