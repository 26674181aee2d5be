"""clingo's lexical syntax. A user's text enters a printed program through here alone."""

import re
import textwrap
import unicodedata
from collections import Counter
from collections.abc import Iterable

_KEYWORDS = ("not", "default", "override")
_LONGEST_IDENTIFIER = 60
_WIDTH = 100


def printable(text: str) -> str:
    r"""Gives the text on one line, with an escape for each character that cannot be seen.

    >>> print(printable("a\nb"))
    a\nb
    """
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def comment(text: str) -> str:
    # The space keeps a leading * from opening a block comment.
    return f"% {printable(text)}".rstrip()


def paragraph(text: str) -> list[str]:
    return [comment(line) for line in textwrap.wrap(text, _WIDTH, break_on_hyphens=False)]


def string(text: str) -> str:
    """Gives the text as a string of clingo's.

    clingo has an escape for the line feed alone, so other unseen characters are spelled \\u{…}.
    """
    return '"' + "".join(map(_in_string, text.replace("\\u{", "\\u{5c}u{"))) + '"'


def _in_string(character: str) -> str:
    if character in '"\\':
        return "\\" + character
    if character == "\n":
        return "\\n"
    return character if character.isprintable() else f"\\\\u{{{ord(character):x}}}"


class Identifiers:
    """Hands out each identifier once, and none that matches `reserved`.

    >>> identifiers = Identifiers()
    >>> [identifiers.new(text, "c") for text in ("Café", "cafe", "not", "3-D", "猫")]
    ['cafe', 'cafe_2', 'not_2', 'c3_D', 'c']
    """

    def __init__(self, reserved: Iterable[str] = ()) -> None:
        self._reserved = re.compile("|".join([*_KEYWORDS, *reserved]))
        self._taken: set[str] = set()
        self._attempts: Counter[str] = Counter()

    def new(self, text: str, prefix: str) -> str:
        """Gives an unused identifier like the text, after `prefix` if that begins with no letter."""
        unaccented = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
        stem = "_".join(re.findall("[A-Za-z0-9]+", unaccented))[:_LONGEST_IDENTIFIER]
        name = stem = stem[0].lower() + stem[1:] if stem[:1].isalpha() else prefix + stem
        while name in self._taken or self._reserved.fullmatch(name):
            self._attempts[stem] += 1
            name = f"{stem}_{self._attempts[stem] + 1}"
        self._taken.add(name)
        return name
