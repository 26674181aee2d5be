"""The Rule frames that the OWL API adds to Manchester syntax."""

from collections.abc import Iterator

from rdfreason.reading.syntaxes.rule_terms import Vocabulary
from rdfreason.reading.syntaxes.rule_tokens import Token, rule_in
from rdfreason.reading.syntaxes.rules import build_rule, predicate_names
from rdfreason.reading.syntaxes.tree import Node

_KINDS = {**dict.fromkeys(("->", "→"), "arrow"), **dict.fromkeys((",", "^", "∧"), "connective")}


def rules_in(tokens: list[Token], vocabulary: Vocabulary, line: int) -> Iterator[Node]:
    for part in _separated([token._replace(kind=_KINDS.get(token.text, token.kind)) for token in tokens]):
        rule = rule_in(part, line)
        vocabulary.concluded = predicate_names(rule.head)
        yield build_rule(rule, vocabulary)


def _separated(tokens: list[Token]) -> Iterator[list[Token]]:
    """The OWL API may list several rules in one frame, each on its own line after a comma."""
    start, has_arrow = 0, False
    last_arrow = max((place for place, token in enumerate(tokens) if token.kind == "arrow"), default=0)
    for place, token in enumerate(tokens):
        has_arrow |= token.kind == "arrow"
        if has_arrow and token.text == "," and place < last_arrow and tokens[place + 1].line > token.line:
            yield tokens[start:place]
            start, has_arrow = place + 1, False
    yield tokens[start:]
