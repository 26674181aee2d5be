"""XML Schema's regular expressions, where Python's can mean the same."""

import re
import sys
import unicodedata
import warnings
from functools import cache, lru_cache
from itertools import groupby

NAME_STARTS = (
    r"A-Z_a-z\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d\u2070-\u218f"
    r"\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff"
)
NAME_CHARACTERS = NAME_STARTS + r"\-.0-9\xb7\u0300-\u036f\u203f\u2040"
"""The characters of XML names but for the colon, as the inside of a character class."""

_CLASSES = {r"\i": ":" + NAME_STARTS, r"\c": ":" + NAME_CHARACTERS, r"\s": r" \t\n\r"}
_SAME_IN_PYTHON = re.compile(r"\\[nrtdD1-9\W]")
_TOKEN = re.compile(r"\[(?:\\.|[^\]\\])*\]|\\.|\(\?:?|.", re.DOTALL)
_ESCAPE = re.compile(r"\\.", re.DOTALL)
_FLAGS = {"i": re.IGNORECASE, "m": re.MULTILINE, "s": re.DOTALL, "x": re.NOFLAG}


@lru_cache(maxsize=1024)
def compile_pattern(pattern: str, anchors: bool = False, flags: str = "") -> re.Pattern[str] | None:
    r"""None for what has no counterpart here, such as `\p{Lu}` or `[a-z-[aeiou]]`.

    In a facet `^` and `$` are plain characters. The built-ins of rules have `anchors`.
    """
    try:
        translated = "".join(_translated(token, anchors, flags) for token in _TOKEN.findall(pattern))
        with warnings.catch_warnings(action="ignore"):
            return re.compile(translated, sum(_FLAGS[flag] for flag in set(flags)))
    except (re.error, KeyError, OverflowError, RecursionError):
        return None


def _translated(token: str, anchors: bool, flags: str) -> str:
    if token == "(?" or (token[0] == "[" and "-[" in token):
        raise re.error("not supported")
    if token[0] == "[":
        return _ESCAPE.sub(lambda escape: _inside_class(escape[0]), token)
    if token.lower() in (*_CLASSES, r"\w"):
        return f"[{'^' * token.isupper()}{_inside_class(token.lower())}]"
    if token[0] == "\\":
        return _inside_class(token)
    if token in "^$" and not anchors:
        return "\\" + token
    if token == "$" and "m" not in flags:
        return r"\Z"  # Python's $ also matches before a final line feed
    if token == "." and "s" not in flags:
        return r"[^\n\r]"
    return "" if token in " \t\n\r" and "x" in flags else token


def _inside_class(escape: str) -> str:
    if escape in (r"\w", r"\W"):
        return _word_characters(escape == r"\w")
    if escape == r"\S":
        return r"\x00-\x08\x0b\x0c\x0e-\x1f!-\U0010ffff"
    return escape if _SAME_IN_PYTHON.fullmatch(escape) else _CLASSES[escape]


@cache
def _word_characters(wanted: bool) -> str:
    """All but punctuation, separators and controls. Unlike in Python, `+` is one and `_` is not."""
    runs = groupby(range(sys.maxunicode + 1), lambda code: unicodedata.category(chr(code))[0] not in "PZC")
    spans = (list(codes) for is_word, codes in runs if is_word == wanted)
    return "".join(rf"\U{span[0]:08x}-\U{span[-1]:08x}" for span in spans)
