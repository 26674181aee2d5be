"""Those terminals of SPARQL's grammar that can hide a brace, a semicolon or a keyword."""

import re

COMMENT = r"#[^\r\n]*+"
SPACE = rf"(?>[ \t\r\n]++|{COMMENT})*+"
IRI = r"<[^<>\"{}|^`\x00-\x20]*+>"
# A string that is not closed still counts as one, or each quote after it would start a new search.
STRING = "|".join(
    [rf"{q}{q}{q}(?>[^{q}\\]++|\\.|{q}(?!{q}{q}))*+{q}{{0,3}}" for q in "'\""]
    + [rf"{q}(?>[^{q}\\\r\n]++|\\.)*+{q}?" for q in "'\""]
)
# In `?x <<http://…#f>(1)` the first sign means "less than", and opens no triple.
OPAQUE = rf"{STRING}|<<(?![A-Za-z]++://)|{IRI}|{COMMENT}|\\."

_LETTERS = (
    "A-Za-z0-9_\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d\u2070-\u218f"
    "\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd"
)
_INNER = _LETTERS + "\u00b7\u0300-\u036f\u203f\u2040"
VARIABLE = rf"[?$][{_LETTERS}][{_INNER}]*+"
PREFIX = rf"[{_INNER}.\-]*+"
LOCAL_PART = rf":(?>\.*+(?>[{_INNER}:%\-]|\\.))*+"
NAME = rf"(?:{IRI}|{PREFIX}{LOCAL_PART})"
BLANK_NODE = rf"(?<![{_INNER}:\-])_:(?>\.*+[{_INNER}\-])++"


def pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE | re.DOTALL | re.ASCII)


# Each skips to the next sign that counts, so a large block of data takes few steps of Python.
_TO_BRACE = pattern(rf"(?>[^{{}}<'\"#\\]++|{OPAQUE}|[^{{}}])*+")
_TO_BLOCK_OR_END = pattern(rf"(?>[^{{;<'\"#\\]++|{OPAQUE}|[^{{;])*+")
_COMMENTS = pattern(rf"({COMMENT})|{OPAQUE}")


def end_of_block(text: str, start: int) -> int:
    """Gives the place after the brace that closes the one at `start`, or one past the end if none does."""
    depth, place = 1, start + 1
    while depth and (place := _after(_TO_BRACE, text, place)) < len(text):
        depth += 1 if text[place] == "{" else -1
        place += 1
    return place + bool(depth)


def next_block_or_end(text: str, start: int) -> int:
    """Gives the place of the next opening brace or semicolon, or else the end of the text."""
    return _after(_TO_BLOCK_OR_END, text, start)


def without_comments(text: str) -> str:
    return _COMMENTS.sub(lambda token: " " if token[1] else token[0], text)


def _after(skipping: re.Pattern[str], text: str, start: int) -> int:
    skipped = skipping.match(text, start)
    assert skipped
    return skipped.end()
