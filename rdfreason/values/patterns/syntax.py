"""Reads a regular expression as a tree (XML Schema 1.1 Part 2, appendix G; XPath F&O 3.1, section 5.6).

The flags are applied here, so a tree means the same to whatever reads it.
"""

import re
from dataclasses import dataclass
from enum import Enum, auto

from rdfreason.values.patterns import characters as sets
from rdfreason.values.patterns.characters import Characters


class PatternError(Exception):
    """Says why a pattern cannot be read."""


@dataclass(frozen=True, slots=True)
class Group:
    branches: tuple[tuple["Item", ...], ...]
    number: int | None = None


@dataclass(frozen=True, slots=True)
class Repeat:
    item: "Item"
    least: int
    most: int | None
    is_reluctant: bool


@dataclass(frozen=True, slots=True)
class BackReference:
    number: int
    ignores_case: bool


class Anchor(Enum):
    START = auto()
    END = auto()
    LINE_START = auto()
    LINE_END = auto()


Item = Characters | Group | Repeat | BackReference | Anchor

_REPEATS = {"*": (0, None), "+": (1, None), "?": (0, 1)}
_CONTROLS = {"n": "\n", "r": "\r", "t": "\t"}
_WITHIN_A_LINE = sets.complement(sets.between("\n", "\n") + sets.between("\r", "\r"))


def parse(pattern: str, xpath: bool = False, flags: str = "") -> Group:
    """`xpath` adds anchors and back-references.

    XML Schema also lacks `(?:` and reluctant quantifiers, and both languages forbid a lone `]` or `}`. They
    are read all the same, since they can mean only one thing.

    >>> parse("[a-e-[b-d]]|$").branches
    (((range(97, 98), range(101, 102)),), ((range(36, 37),),))
    """
    if unknown := set(flags) - set("smixq"):
        raise PatternError(f"there is no flag {min(unknown)!r}")
    if "q" in flags:
        return Group((tuple(_span(character, character, flags) for character in pattern),))
    return _Parser(_without_white_space(pattern) if "x" in flags else pattern, xpath, flags).whole()


def _span(first: str, last: str, flags: str) -> Characters:
    r"""The flag `i` widens only what is written out, so `\p{Lu}` stays the capitals."""
    span = sets.between(first, last)
    return sets.in_any_case(span) if "i" in flags else span


def _without_white_space(pattern: str) -> str:
    """Drops the white space outside square brackets, even that between a backslash and its letter."""
    kept, depth, is_escaped = [], 0, False
    for character in pattern:
        if depth or character not in " \t\n\r":
            kept.append(character)
            if not is_escaped:
                depth = max(depth + (character == "[") - (character == "]"), 0)
            is_escaped = character == "\\" and not is_escaped
    return "".join(kept)


class _Parser:
    def __init__(self, pattern: str, xpath: bool, flags: str) -> None:
        self._pattern, self._xpath, self._flags = pattern, xpath, flags
        self._position = 0
        self._opened = 0
        self._closed: set[int | None] = set()

    def whole(self) -> Group:
        group = self._branches(None)
        if self._position < len(self._pattern):
            raise PatternError("a ) closes no group")
        return group

    def _take(self, expected: str) -> re.Match[str] | None:
        if match := re.compile(expected, re.DOTALL).match(self._pattern, self._position):
            self._position = match.end()
        return match

    def _branches(self, number: int | None) -> Group:
        branches: list[list[Item]] = [[]]
        while not self._take(r"(?=\))|\Z"):
            if self._take(r"\|"):
                branches.append([])
            else:
                branches[-1].append(self._quantified(self._atom()))
        return Group(tuple(map(tuple, branches)), number)

    def _quantified(self, item: Item) -> Item:
        if not (match := self._take(r"(?:([*+?])|\{([0-9]{1,99})(,?)([0-9]{0,99})\})(\??)")):
            return item
        sign, first, comma, last, reluctant = match.groups()
        if sign:
            return Repeat(item, *_REPEATS[sign], bool(reluctant))
        if last and int(last) < int(first):
            raise PatternError(f"the bounds of {match[0]} are in the wrong order")
        return Repeat(item, int(first), int(last) if last else None if comma else int(first), bool(reluctant))

    def _atom(self) -> Item:
        if self._take(r"\("):
            return self._group()
        if self._take(r"\["):
            return self._bracketed()
        if self._take(r"\."):
            return sets.EVERY if "s" in self._flags else _WITHIN_A_LINE
        if self._xpath and self._take(r"\^"):
            return Anchor.LINE_START if "m" in self._flags else Anchor.START
        if self._xpath and self._take(r"\$"):
            return Anchor.LINE_END if "m" in self._flags else Anchor.END
        if match := self._take(r"\\([1-9])"):
            return self._back_reference(int(match[1]))
        if match := self._take(r"[*+?{]"):
            raise PatternError(f"a {match[0]} is out of place, or needs a backslash")
        if (named := self._class_escape()) is not None:
            return named
        character = self._character()
        return _span(character, character, self._flags)

    def _group(self) -> Group:
        number = None
        if not self._take(r"\?:"):
            number = self._opened = self._opened + 1
        group = self._branches(number)
        if not self._take(r"\)"):
            raise PatternError("a ( is not closed")
        self._closed.add(number)
        return group

    def _back_reference(self, number: int) -> BackReference:
        """A further digit belongs to the number only if so many groups have begun."""
        if not self._xpath:
            raise PatternError("XML Schema has no back-references")
        while (digit := self._take("(?=([0-9]))")) and 10 * number + int(digit[1]) <= self._opened:
            number = 10 * number + int(self._character())
        if number not in self._closed:
            raise PatternError(f"\\{number} comes before the end of a group of that number")
        return BackReference(number, "i" in self._flags)

    def _bracketed(self) -> Characters:
        is_negated, parts = self._take(r"\^"), []
        while not (end := self._take(r"\]|-\[")):
            named = self._class_escape()
            parts.append(self._range() if named is None else named)
        if not parts:
            raise PatternError("a [ ] is empty")
        listed = sets.complement(sets.union(parts)) if is_negated else sets.union(parts)
        if end[0] == "]":
            return listed
        subtracted = self._bracketed()
        if not self._take(r"\]"):
            raise PatternError("a subtraction must come last in its [ ]")
        return sets.difference(listed, subtracted)

    def _range(self) -> Characters:
        """Reads one character, or two with a hyphen between. A hyphen anywhere else stands for itself."""
        start = self._position
        first = last = self._character()
        if self._take(r"-(?!\]|-?\[)"):
            if self._pattern[start] == "-" or self._take(r"-|\\[sicdwpSICDWP]"):
                raise PatternError("a range must lie between two characters; write \\- for a hyphen")
            if (last := self._character()) < first:
                raise PatternError(f"the range {first}-{last} runs backwards")
        return _span(first, last, self._flags)

    def _class_escape(self) -> Characters | None:
        if not (match := self._take(r"\\(?:[sicdwSICDW]|[pP]\{([^}]*)\})")):
            return None
        letter, name = match[0][1], match[1]
        try:
            named = sets.of_class_escape(letter.lower()) if name is None else sets.of_property(name)
        except KeyError:
            raise PatternError(f"{match[0]} is no category or block of Unicode") from None
        return sets.complement(named) if letter.isupper() else named

    def _character(self) -> str:
        """Any punctuation may be escaped. XML Schema does not list `\\/`, but it can mean nothing else."""
        if not (match := self._take(r"\\.?|.")):
            raise PatternError("a [ is not closed")
        if match[0] == "[":
            raise PatternError("a [ within [ ] needs a backslash")
        if match[0][0] != "\\":
            return match[0]
        escaped = match[0][1:]
        if escaped not in _CONTROLS and (not escaped or escaped.isalnum()):
            raise PatternError(f"{match[0]} is not an escape")
        return _CONTROLS.get(escaped, escaped)
