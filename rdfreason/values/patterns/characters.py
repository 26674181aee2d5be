"""Sets of characters, and the sets that patterns can name."""

import sys
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from itertools import chain, groupby

Characters = tuple[range, ...]
"""Spans of code points, in order, of which no two touch."""

EVERY: Characters = (range(sys.maxunicode + 1),)

_CASED = range(0x20000)
"""Only the first two planes of Unicode have letters with a case."""

_NAME_STARTS = (
    *("::", "AZ", "__", "az", "\xc0\xd6", "\xd8\xf6", "\xf8\u02ff", "\u0370\u037d", "\u037f\u1fff"),
    *("\u200c\u200d", "\u2070\u218f", "\u2c00\u2fef", "\u3001\ud7ff", "\uf900\ufdcf", "\ufdf0\ufffd"),
    "\U00010000\U000effff",
)
_FIRST_AND_LAST = {
    "s": ("\t\n", "\r\r", "  "),
    "i": _NAME_STARTS,
    "c": (*_NAME_STARTS, "-.", "09", "\xb7\xb7", "\u0300\u036f", "\u203f\u2040"),
}
_CATEGORIES = {"d": ("Nd",), "w": ("L", "M", "N", "S")}


def between(first: str, last: str) -> Characters:
    return (range(ord(first), ord(last) + 1),)


def union(sets: Iterable[Iterable[range]]) -> Characters:
    merged: list[range] = []
    for span in sorted(chain.from_iterable(sets), key=lambda span: span.start):
        if merged and span.start <= merged[-1].stop:
            merged[-1] = range(merged[-1].start, max(merged[-1].stop, span.stop))
        else:
            merged.append(span)
    return tuple(merged)


def complement(characters: Characters) -> Characters:
    starts = [0, *(span.stop for span in characters)]
    stops = [*(span.start for span in characters), sys.maxunicode + 1]
    return tuple(filter(None, map(range, starts, stops)))


def difference(kept: Characters, dropped: Characters) -> Characters:
    return complement(union([complement(kept), dropped]))


def in_any_case(characters: Characters) -> Characters:
    """Adds each character that has the same lower case or the same upper case as one of these."""
    variants = _case_variants()
    codes = (code for span in characters for code in range(span.start, min(span.stop, _CASED.stop)))
    return union([characters, *(between(other, other) for code in codes for other in variants.get(code, ()))])


def of_class_escape(letter: str) -> Characters:
    r"""Gives the set of `\s`, `\i`, `\c`, `\d` or `\w`. Unlike in Python, `\w` has `+` and lacks `_`."""
    if letter in _CATEGORIES:
        return union(_categories()[name] for name in _CATEGORIES[letter])
    return union(between(*ends) for ends in _FIRST_AND_LAST[letter])


def of_property(name: str) -> Characters:
    """Gives a category such as `Lu` or a block such as `IsGreek`. Raises `KeyError` for any other name."""
    if not name.startswith("Is"):
        return _categories()[name]
    # Python has no table of blocks. The import is slow, and few runs need it.
    from elementpath.regex import unicode_block

    spans = unicode_block(name.removeprefix("Is")).codepoints
    return union([range(span, span + 1) if isinstance(span, int) else range(*span)] for span in spans)


@cache
def _categories() -> dict[str, Characters]:
    spans, start = defaultdict(list), 0
    for category, run in groupby(map(unicodedata.category, map(chr, EVERY[0]))):
        span = range(start, start := start + len(list(run)))
        if category != "Cs":  # XML has no surrogates.
            spans[category].append(span)
            spans[category[0]].append(span)
    return {name: union([found]) for name, found in spans.items()}


@cache
def _case_variants() -> dict[int, set[str]]:
    cased = [c for c in map(chr, _CASED) if c.lower() != c or c.upper() != c]
    by_lower, by_upper = defaultdict(set), defaultdict(set)
    for character in cased:
        by_lower[character.lower()].add(character)
        by_upper[character.upper()].add(character)
    return {ord(c): by_lower[c.lower()] | by_upper[c.upper()] for c in cased}
