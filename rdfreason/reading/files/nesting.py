"""Oxigraph recurses on nested JSON and on nested triple terms, and too deep a file would crash it."""

import re
from itertools import accumulate, chain

from rdfreason import limits
from rdfreason.reading.files.text import Text

# A token that a chunk cuts in two matches up to the end of that chunk.
_TURTLE_TOKEN = re.compile(
    r"<<|>>|<[^<>\s]*+>?|#.*+|\\.?|>\Z"
    + "".join(
        rf"|{q}{{3}}(?>[^{q}\\]++|\\(?s:.)?|{q}(?!{q}{q}))*+(?:{q}{{3}})?|{q}(?>[^{q}\\\n]++|\\.?)*+{q}?"
        for q in "\"'"
    )
)
_LONGEST_TOKEN = 2**25
"""Oxigraph refuses a longer one before it reads on."""

TRIPLE_TERMS_TOO_DEEP = f"triple terms are nested deeper than the limit of {limits.NESTING}"


def check_json_depth(text: Text) -> None:
    brackets = re.sub(r'"(?>[^"\\]++|\\.)*+"?|[^][{}"]+', "", text.whole())
    if max(accumulate(1 if mark in "[{" else -1 for mark in brackets), default=0) > limits.JSON_NESTING:
        raise SyntaxError(f"brackets are nested deeper than the limit of {limits.JSON_NESTING:,}")


def check_triple_term_depth(text: Text) -> None:
    if sum(chunk.count("<<") for chunk in text.chunks()) <= limits.NESTING:
        return
    depth, line, rest = 0, 1, ""
    for chunk in chain(text.chunks(), "\n"):
        buffer, rest = rest + chunk, ""
        for token in _TURTLE_TOKEN.finditer(buffer):
            if token.end() == len(buffer):
                rest = token[0]
            elif token[0] == ">>":
                depth -= 1
            elif token[0] == "<<" and (depth := depth + 1) > limits.NESTING:
                line += buffer.count("\n", 0, token.start())
                raise SyntaxError(TRIPLE_TERMS_TOO_DEEP, (None, line, None, None))
        if len(rest) > _LONGEST_TOKEN:
            return
        line += buffer.count("\n") - rest.count("\n")
