"""The values that a query brings in by itself, which must be spelt as its matches are."""

from collections import Counter
from collections.abc import Callable, Set
from itertools import cycle
from typing import Any

import pyoxigraph as ox

from rdfreason.questions.query_blocks import Edit, edited, tokens_of
from rdfreason.questions.spellings import Spellings, as_operand
from rdfreason.reading.owl import vocabulary as v

_SPELT, _SAME = ox.NamedNode(v.RR + "spelt"), ox.NamedNode(v.RR + "sameValue")
_AFTER_GROUPS = "having", "order", "limit", "offset", "values", "}"


class QueryValues:
    """Respells the constants and the computed values of a query, wherever it compares them as terms.

    `BIND(?a + 1 AS ?b) ?x :size ?b` becomes `BIND(<spelt>(?a + 1) AS ?b) ?x :size ?b`. A variable that
    is only shown keeps the datatype that the query gave it.
    """

    def __init__(self, text: str, matched: Set[str], read: Callable[[str], Any]) -> None:
        """`matched` names the variables of the triple patterns, and `read` gives the term for a text."""
        self._text, self._read = text, read
        self._tokens = list(tokens_of(text))
        self._words = [token.text.lower() for token in self._tokens] + [""]
        self._opener, self._closer = _brackets(self._words)
        self._edits: list[Edit] = []
        self._constants: list[tuple[int, int, ox.Literal]] = []
        tables = [self._table(place) for place in self._places("values")]
        named = [self._name(place + 1) for place in self._places("as")]
        bindings = Counter([*matched, *named, *(name for names, _ in tables for name in names)])
        merges_rows = not {"distinct", "reduced", "group"}.isdisjoint(self._words)
        self._compared = {name for name, count in bindings.items() if count > 1 or merges_rows}
        for names, opener in tables:
            self._respell_table(names, opener)
        self._respell_typed({opener for _, opener in tables})
        self._respell_computed()
        self._respell_groups()
        self._edits += ((*self._span(place, place), str(_SAME)) for place in self._places("sameterm"))

    def answered(self, store: ox.Store, spellings: Spellings) -> Any:
        constants = [(start, end, f" {spellings.of_term(term)} ") for start, end, term in self._constants]
        functions: Any = {_SPELT: spellings.of_term, _SAME: spellings.are_same}
        return store.query(edited(self._text, self._edits + constants), custom_functions=functions)

    def _places(self, word: str) -> list[int]:
        return [place for place, found in enumerate(self._words) if found == word]

    def _name(self, place: int) -> str:
        return self._tokens[place].text[1:]

    def _span(self, first: int, last: int) -> tuple[int, int]:
        return self._tokens[first].start, self._tokens[last].end

    def _constant(self, first: int, last: int) -> Any:
        return self._read(self._text[slice(*self._span(first, last))])

    def _table(self, place: int) -> tuple[list[str], int]:
        """Gives the variables of a VALUES, and the place of the brace before its rows."""
        opener = self._words.index("{", place)
        return [self._name(p) for p in range(place, opener) if self._tokens[p].kind == "variable"], opener

    def _respell_table(self, names: list[str], opener: int) -> None:
        starts = (
            place
            for place in range(opener + 1, self._closer[opener])
            if self._tokens[place].kind not in ("mark", "language") and self._words[place - 1] != "^^"
        )
        for name, first in zip(cycle(names), starts):
            last = first + 2 if self._words[first + 1] == "^^" else first
            if name in self._compared and (last > first or self._tokens[first].kind == "number"):
                self._constants.append((*self._span(first, last), self._constant(first, last)))

    def _respell_typed(self, tables: Set[int]) -> None:
        """Respells the other typed constants, but not those of a template, which are only shown."""
        template_end = max((self._closer[place + 1] for place in self._places("construct")), default=0)
        done = {start for start, _, _ in self._constants}
        for place in self._places("^^"):
            start, end = self._span(place - 1, place + 1)
            if place > template_end and start not in done:
                term, opener = self._constant(place - 1, place + 1), self._opener[place]
                if self._words[opener] == "{" and opener not in tables:  # It is the end of a path.
                    self._constants.append((start, end, term))
                else:
                    self._edits.append((start, end, str(as_operand(term))))

    def _respell_computed(self) -> None:
        for opener, closer in self._closer.items():
            if self._words[opener] != "(":
                continue
            if self._words[opener + 1] == "distinct" and self._words[opener + 2] != "*":
                has_separator = self._words[closer - 3] == "separator"
                self._wrap(opener + 2, closer - (5 if has_separator else 1))
            elif self._words[closer - 2] == "as" and self._name(closer - 1) in self._compared:
                self._wrap(opener + 1, closer - 3)

    def _respell_groups(self) -> None:
        """Respells the keys of GROUP BY that have no name."""
        for first in (place + 2 for place in self._places("group")):
            while self._words[first] and not self._words[first].startswith(_AFTER_GROUPS):
                last = first
                if self._tokens[first].kind != "variable":
                    last = self._closer[min(opener for opener in self._closer if opener >= first)]
                    if self._words[first] != "(":
                        self._wrap(first, last)
                    elif self._words[last - 2] != "as":
                        self._wrap(first + 1, last - 1)
                first = last + 1

    def _wrap(self, first: int, last: int) -> None:
        """Respells an expression. A bare key stays as it is, since the query may select that variable."""
        start, end = self._span(first, last)
        if first < last or self._words[last + 1] == "as" or self._tokens[first].kind != "variable":
            self._edits += [(start, start, f"{_SPELT}("), (end, end, ") ")]


def _brackets(words: list[str]) -> tuple[list[int], dict[int, int]]:
    """Gives the place of the innermost open bracket at each word, and where each bracket closes."""
    opened, openers, closers = [-1], [], {}
    for place, word in enumerate(words):
        openers.append(opened[-1])
        if word in ("(", "{"):
            opened.append(place)
        elif word in (")", "}") and len(opened) > 1:
            closers[opened.pop()] = place
    return openers, closers
