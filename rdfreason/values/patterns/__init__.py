"""The regular expressions of XML Schema and XPath, matched by writing their trees as Python's."""

import re
import sys
from functools import lru_cache

from rdfreason.values.patterns.characters import EVERY, Characters, complement
from rdfreason.values.patterns.syntax import Anchor, BackReference, Group, Item, PatternError, Repeat, parse

__all__ = ["PatternError", "compile_pattern", "matches"]

# In XPath no line starts or ends after a final line feed.
_ANCHORS = {
    Anchor.START: r"(?:\A)",
    Anchor.END: r"(?:\Z)",
    Anchor.LINE_START: r"(?:\A|(?<=\n)(?!\Z))",
    Anchor.LINE_END: r"(?:(?=\n)|(?<!\n)\Z)",
}


@lru_cache(maxsize=1024)
def compile_pattern(pattern: str, xpath: bool = False, flags: str = "") -> re.Pattern[str]:
    """Raises `PatternError` for a malformed pattern. The built-ins of rules take those of `xpath`."""
    try:
        return re.compile(_in_python(parse(pattern, xpath, flags)))
    except (OverflowError, RecursionError):
        raise PatternError("it repeats too often, or is nested too deeply") from None


def matches(pattern: str, text: str) -> bool:
    """Says whether the whole text matches the pattern of a facet."""
    return bool(compile_pattern(pattern).fullmatch(text))


def _in_python(item: Item) -> str:
    """Gives an atom of Python's syntax, with its quantifier if the item is a repeat."""
    match item:
        case Group(branches, number):
            inside = "|".join("".join(map(_in_python, branch)) for branch in branches)
            return f"(?P<g{number}>{inside})" if number else f"(?:{inside})"
        case Repeat(repeated, least, most, is_reluctant):
            return f"{_in_python(repeated)}{{{least},{'' if most is None else most}}}{'?' * is_reluctant}"
        case BackReference(number, ignores_case):
            # A group that took no part stands for the empty string, where Python would fail.
            return f"(?{'i' * ignores_case}:(?(g{number})(?P=g{number})))"
        case Anchor():
            return _ANCHORS[item]
    if item in ((), EVERY):
        return "(?s:.)" if item else "(?:(?!))"
    # Python compiles a class character by character, so the smaller side is the quicker.
    is_most = sum(map(len, item)) > sys.maxunicode // 2
    return f"[^{_listed(complement(item))}]" if is_most else f"[{_listed(item)}]"


def _listed(characters: Characters) -> str:
    ends = ((span[0], span[-1]) if len(span) > 1 else span for span in characters)
    return "".join("-".join(re.escape(chr(code)) for code in codes) for codes in ends)
