"""The text of a document in Manchester syntax, as tokens."""

import re
from collections.abc import Iterator

from rdfreason.reading.syntaxes.rule_tokens import Cursor, Token
from rdfreason.reading.syntaxes.terms import ODD_SPACES
from rdfreason.reading.syntaxes.tree import syntax_error

ENTITY_FRAMES = {
    **{
        f"{kind}:": kind
        for kind in ("Class", "Datatype", "ObjectProperty", "DataProperty", "AnnotationProperty")
    },
    "Individual:": "NamedIndividual",
}
LIST_FRAMES = {
    **{
        f"{kind}:": kind
        for kind in ("EquivalentClasses", "DisjointClasses", "SameIndividual", "DifferentIndividuals")
    },
    "EquivalentProperties:": "EquivalentObjectProperties",
    "DisjointProperties:": "DisjointObjectProperties",
}
FRAMES = {*ENTITY_FRAMES, *LIST_FRAMES, "Prefix:", "Ontology:", "Import:", "Rule:"}
_SECTIONS = """Annotations SubClassOf SuperClassOf EquivalentTo DisjointWith DisjointUnionOf HasKey
    Individuals Domain Range Characteristics SubPropertyOf SuperPropertyOf InverseOf SubPropertyChain Types
    Facts SameAs DifferentFrom"""
_KEYWORDS = {*FRAMES, *(f"{word}:" for word in _SECTIONS.split())}
_MARKS = r"""\s()\[\]{},<>=≥≤"^∧→\#\\"""
_WORD = rf"(?>[^{_MARKS}-]++|-(?!>)|[{ODD_SPACES}]|\\\S)++"
# A # starts a comment, unless it is inside a prefixed name.
_TOKEN = re.compile(
    rf"""(?P<comment>\#[^\n]*)
    | (?P<string>"[^"\\]*(?:\\(?s:.)[^"\\]*)*"(?:\s*(?:\^\^|@[\w-]+))?)
    | (?P<label>'[^'\n]*')
    | (?P<iri><(?![\s=\d+-]|\.\d)[^<>"\n]*>)
    | (?P<variable>\?(?:<[^<>"\n]*>|{_WORD}))
    | (?P<word>(?=[^{_MARKS}:]*+:){_WORD}(?:\#(?=\S)(?:{_WORD})?)* | {_WORD})
    | (?P<mark>[<>]=|->|\S)""",
    re.VERBOSE,
)


def tokens_in(text: str) -> Iterator[Token]:
    line, counted, position, previous = 1, 0, 0, ""
    prefixes = set()
    while found := _TOKEN.search(text, position):
        start, position = found.span()
        line, counted = line + text.count("\n", counted, start), start
        kind, token = str(found.lastgroup), found[0]
        if kind == "word":
            # Domain:A is a keyword and a name, unless the document has such a prefix.
            prefix = token[: token.find(":") + 1]
            if previous == "Prefix:":
                prefixes.add(prefix)
            elif prefix in _KEYWORDS and (prefix == token or prefix not in prefixes):
                kind, token, position = "keyword", prefix, start + len(prefix)
            elif "\\" in token:
                token = re.sub(r"\\(.)", r"\1", token)
        elif kind == "comment":
            continue
        elif token == '"':
            raise syntax_error("a string is not closed", line)
        elif kind == "label":
            raise syntax_error(f"the label {token[:60]} stands where a name or an IRI should", line)
        previous = token if kind == "keyword" else ""
        yield Token(kind, token, line)


def entity_frames(tokens: list[Token]) -> list[tuple[Token, Token, Token]]:
    """Gives the keyword of each frame of an entity, the token of its subject, and the token after that."""
    padded, frames = [*tokens, *[Token("end", "", 1)] * 3], []
    for place, token in enumerate(tokens):
        if token.kind == "keyword" and token.text in ENTITY_FRAMES:
            subject = place + 1
            if padded[subject].text == "Annotations:":  # The subject comes after those of the declaration.
                while padded[subject + 1].kind != "end" and not _ends_subject(*padded[subject : subject + 2]):
                    subject += 1
            frames.append((token, padded[subject], padded[subject + 1]))
    return frames


def _ends_subject(token: Token, following: Token) -> bool:
    return following.kind == "keyword" and token.kind != "keyword" and token.text != ","


def next_item(cursor: Cursor, ends: tuple[str, ...]) -> list[Token]:
    """Takes the tokens up to the next keyword, or up to one of `ends` outside all brackets."""
    tokens, depth = [], 0
    while (token := cursor.peek()).kind not in ("keyword", "end") and (depth > 0 or token.text not in ends):
        if token.text in ("(", "[", "{"):
            depth += 1
        elif token.text in (")", "]", "}"):
            depth -= 1
        tokens.append(cursor.take())
    return tokens
