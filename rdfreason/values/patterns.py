"""XML Schema's regular expressions, where Python's mean the same."""

import re
import warnings
from functools import lru_cache

_ESCAPES = {
    r"\i": r"(?:[^\W\d]|:)",
    r"\c": r"[\w.:·-]",
    r"\s": r"[ \t\n\r]",
    r"\S": r"[^ \t\n\r]",
    ".": r"[^\n\r]",
}
_TOKEN = re.compile(r"\[(?:\\.|[^\]\\])*\]|\\.|.", re.DOTALL)
_FLAGS = {"i": re.IGNORECASE, "m": re.MULTILINE, "s": re.DOTALL, "x": re.VERBOSE}


@lru_cache(maxsize=1024)
def compile_pattern(pattern: str, anchors: bool = False, flags: str = "") -> re.Pattern[str] | None:
    r"""None for what has no counterpart here, such as `\p{Lu}` or `[a-z-[aeiou]]`.

    In a facet `^` and `$` are plain characters. The built-ins of rules have `anchors`.
    """
    translated = []
    for token in _TOKEN.findall(pattern):
        if token[0] == "[" and ("-[" in token or re.search(r"\\[icIC]", token)):
            return None
        if token in "^$" and not anchors:
            token = "\\" + token
        translated.append(token if token == "." and "s" in flags else _ESCAPES.get(token, token))
    try:
        with warnings.catch_warnings(action="ignore"):
            return re.compile("".join(translated), sum(_FLAGS[flag] for flag in set(flags)))
    except (re.error, KeyError, OverflowError, RecursionError):
        return None
