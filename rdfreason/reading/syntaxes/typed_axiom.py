"""One axiom in Manchester syntax, on a line by itself as an explanation shows it.

Dish and contains some Nut SubClassOf HasNuts      Transitive: contains      soup contains batch7
"""

from collections.abc import Callable, Iterator

from pyoxigraph import Literal, NamedNode

from rdfreason.reading.syntaxes.expressions import ExpressionParser, is_data
from rdfreason.reading.syntaxes.grammar import TRAITS
from rdfreason.reading.syntaxes.manchester_tokens import ENTITY_FRAMES, LIST_FRAMES, next_item
from rdfreason.reading.syntaxes.rule_terms import Vocabulary
from rdfreason.reading.syntaxes.rule_tokens import Cursor, Token, unexpected
from rdfreason.reading.syntaxes.tree import Node, Tree, build

_INFIXES = """SubClassOf EquivalentTo DisjointWith DisjointUnionOf HasKey SubPropertyOf SubPropertyChain
    InverseOf Domain Range Characteristics Type Types Facts SameAs DifferentFrom"""
_BETWEEN = {word.lower(): word for word in _INFIXES.split()}
_BEFORE = {**LIST_FRAMES, **{f"{trait}:": f"{trait}ObjectProperty" for trait in TRAITS}}
_OPERATORS = "and", "or", "some", "only", "value", "min", "max", "exactly"

Tokens = list[Token]


def is_keyword(word: str) -> bool:
    return word in _BEFORE or word in ENTITY_FRAMES or word.lower().removesuffix(":") in _BETWEEN


class AxiomParser:
    """`sort_of` says of an IRI whether it is a "property", a "datatype" or something else."""

    def __init__(self, vocabulary: Vocabulary, sort_of: Callable[[str], str]) -> None:
        self._vocabulary, self._sort_of = vocabulary, sort_of

    def axiom(self, tokens: Tokens) -> Node:
        """Raises `SyntaxError`. A class may be called Range or Type, so each keyword is tried in turn."""
        tokens = tokens[1:] if tokens and tokens[0].text in ENTITY_FRAMES else tokens
        if tokens and (kind := _BEFORE.get(tokens[0].text)):
            read = self._value if "Individual" in kind else self._role if "Prop" in kind else self._class
            return build(kind, [*map(read, _split(tokens[1:], ","))], 1)
        errors = []
        for place, token in enumerate(tokens[1:], 1):
            if token.kind == "word" and (keyword := _BETWEEN.get(token.text.lower().removesuffix(":"))):
                try:
                    return build(*self._construct(keyword, tokens[:place], tokens[place + 1 :]), 1)
                except SyntaxError as error:
                    errors.append(error)
        is_denied = bool(tokens) and tokens[0].text == "not"
        fact = tokens[is_denied:]
        fact = fact[1:-1] if fact and (fact[0].text, fact[-1].text) == ("(", ")") else fact
        if (
            len(fact) == 3 + any(token.text.endswith("^^") for token in fact)
            and fact[1].text not in _OPERATORS
        ):
            try:
                return build(*self._fact(fact[:1], tokens[:is_denied] + fact[1:]), 1)
            except SyntaxError as error:
                errors.append(error)
        raise errors[0] if errors else SyntaxError("it has no keyword such as SubClassOf, Type or Domain")

    def _construct(self, keyword: str, left: Tokens, right: Tokens) -> tuple[str, list[Tree]]:
        match keyword:
            case "SubClassOf":
                return keyword, [self._class(left), self._class(right)]
            case "EquivalentTo" | "DisjointWith":
                word = keyword.removesuffix("To").removesuffix("With")
                if self._is_role(left):
                    return f"{word}ObjectProperties", [self._role(left), self._role(right)]
                sides = [self._class(left), self._class(right)]
                if word == "Equivalent" and any(map(self._is_range, sides)):
                    return "DatatypeDefinition", sides
                return f"{word}Classes", sides
            case "DisjointUnionOf":
                return "DisjointUnion", [self._class(left), *map(self._class, _split(right, ","))]
            case "HasKey":
                roles = map(self._role, _split(right, ","))
                keys = (
                    role if isinstance(role, Node) else build("ObjectProperty", [role], 1) for role in roles
                )
                return keyword, [self._class(left), *keys]
            case "SubPropertyOf" | "SubPropertyChain":
                lower, upper = (left, right) if keyword == "SubPropertyOf" else (right, left)
                links = [*map(self._role, _split(lower, "o"))]
                chain = links[0] if len(links) == 1 else build("ObjectPropertyChain", links, 1)
                return "SubObjectPropertyOf", [chain, self._role(upper)]
            case "InverseOf":
                return "InverseObjectProperties", [self._role(left), self._role(right)]
            case "Domain" | "Range":
                role, filler = self._role(left), self._class(right)
                return f"{'Data' if is_data(filler) else 'Object'}Property{keyword}", [role, filler]
            case "Characteristics":
                if len(right) != 1 or right[0].text not in TRAITS:
                    raise unexpected(Cursor(right, 1).peek(), "one characteristic such as Functional")
                return f"{right[0].text}ObjectProperty", [self._role(left)]
            case "Type" | "Types":
                return "ClassAssertion", [self._class(right), self._value(left)]
            case "Facts":
                return self._fact(left, right)
        kind = "SameIndividual" if keyword == "SameAs" else "DifferentIndividuals"
        return kind, [self._value(left), self._value(right)]

    def _fact(self, subject: Tokens, said: Tokens) -> tuple[str, list[Tree]]:
        cursor = Cursor(said, 1)
        negative = "Negative" if len(said) > 2 and cursor.accept("not") else ""
        role = ExpressionParser(cursor, self._vocabulary).role()
        target = self._vocabulary.value(cursor)
        cursor.finish("the end")
        sort = "Data" if isinstance(target, Literal) else "Object"
        return f"{negative}{sort}PropertyAssertion", [role, self._value(subject), target]

    def _is_role(self, tokens: Tokens) -> bool:
        try:
            role = self._role(tokens)
        except SyntaxError:
            return False
        return not isinstance(role, NamedNode) or self._sort_of(role.value) == "property"

    def _is_range(self, tree: Tree) -> bool:
        return is_data(tree) or (isinstance(tree, NamedNode) and self._sort_of(tree.value) == "datatype")

    def _class(self, tokens: Tokens) -> Tree:
        return _whole(tokens, lambda cursor: ExpressionParser(cursor, self._vocabulary).expression())

    def _role(self, tokens: Tokens) -> Tree:
        return _whole(tokens, lambda cursor: ExpressionParser(cursor, self._vocabulary).role())

    def _value(self, tokens: Tokens) -> Tree:
        return _whole(tokens, self._vocabulary.value)


def _whole(tokens: Tokens, read: Callable[[Cursor], Tree]) -> Tree:
    tree = read(cursor := Cursor(tokens, 1))
    cursor.finish("a keyword or the end")
    return tree


def _split(tokens: Tokens, separator: str) -> Iterator[Tokens]:
    cursor = Cursor(tokens, 1)
    yield next_item(cursor, (separator,))
    while cursor.accept(separator):
        yield next_item(cursor, (separator,))
