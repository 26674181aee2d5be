"""Rewrites a query so that a triple in two graphs counts once, though Oxigraph matches it twice.

Over a set of triples, a pattern of triples, OPTIONAL, MINUS, FILTER and BIND has no solution twice. So
`SELECT DISTINCT *` around it removes just the repeats that come from the graphs. UNION and blank nodes can
repeat a solution in earnest, so they get hidden variables that tell those apart.
"""

import re
from typing import Any, NamedTuple

import pyoxigraph as ox

from rdfreason.server.queries.tokens import tokens

_HIDDEN = "?rdfreason_hidden_"
_CLOSING = {"(": ")", "{": "}"}
_RANDOM = re.compile("RAND|UUID|BNODE|SERVICE")
_COUNTING = re.compile("COUNT|SUM|AVG|GROUP_CONCAT")
_HARMLESS = re.compile(
    r"[?$<\"'@].+|.*:.*|[-+.]?\d.*|[.;,^*+?-]|\^\^|A|TRUE|FALSE|OPTIONAL|MINUS|GRAPH|UNION", re.S
)


class Exact(NamedTuple):
    text: str
    describes: bool
    """Whether its triples may still come twice."""


class _UnfitError(Exception):
    """The query has something else that repeats solutions, such as a subquery or a path of several steps."""


def without_repeats(text: str) -> Exact | None:
    """Gives a query with the answer that this one has over the merge, or None if it knows of none."""
    try:
        return _Rewriter(text).exact()
    except (_UnfitError, IndexError, StopIteration, SyntaxError):
        return None


class _Rewriter:
    def __init__(self, text: str) -> None:
        self._text, self._tokens = text, list(tokens(text))
        self._words = [token[0].upper() for token in self._tokens]
        self._pieces: dict[int, str] = {}
        """What stands in the place of some tokens."""
        self._hidden: dict[object, str] = {}
        forms = ("SELECT", "ASK", "CONSTRUCT", "DESCRIBE")
        self._form = next(place for place, word in enumerate(self._words) if word in forms)

    def exact(self) -> Exact:
        words, form = self._words, self._words[self._form]
        keywords = " ".join(word for word in words[self._form + 1 :] if word[0].isalpha() and ":" not in word)
        if "SELECT" in keywords or _RANDOM.search(keywords) or _HIDDEN in self._text:
            raise _UnfitError
        is_cut = "LIMIT" in keywords or "OFFSET" in keywords
        is_a_set = words[self._form + 1] == "DISTINCT" or (form in ("ASK", "DESCRIBE") and not is_cut)
        if (is_a_set and not _COUNTING.search(keywords)) or "{" not in words:
            return Exact(self._text, form == "DESCRIBE")
        has_template = form == "CONSTRUCT" and words[self._form + 1] == "{"
        start = self._next_group(self._end_of(self._form + 1) + 1 if has_template else self._form)
        end = self._group(start)
        where, body = self._between(start, end), self._rewritten(start, end)
        body = f"{{ SELECT DISTINCT * {body} }}"
        if self._hidden:
            if not (shown := self._on_nothing(f"SELECT * {where}").variables):
                raise _UnfitError
            body = f"{{ SELECT {' '.join(map(str, shown))} {body} }}"
        self._pieces = dict.fromkeys(range(start, end), "") | {end: body}
        if form == "CONSTRUCT" and not has_template:
            self._pieces[self._form] = f"CONSTRUCT {where}"
        return Exact(self._rewritten(0, len(words) - 1), form == "DESCRIBE")

    def _group(self, start: int) -> int:
        """Checks the group that opens here, gives it its hidden variables, and gives the place of its end."""
        words, place, union = self._words, start + 1, start
        while (word := words[place]) != "}":
            if word == "{":
                union = union if words[place - 1] == "UNION" else place
                opening, place = place, self._group(place)
                if "UNION" in (words[opening - 1], words[place + 1]):
                    self._pieces[place] = f" BIND({opening} AS {self._variable(union)}) }}"
            elif word in ("FILTER", "BIND"):
                place = self._end_of(next(n for n in range(place, len(words)) if words[n] in _CLOSING))
            elif word == "VALUES":
                opening, place = place, self._end_of(self._next_group(place))
                self._require_distinct_rows(opening, place)
            elif word.startswith("_:"):
                self._pieces[place] = self._variable(self._tokens[place][0])
            elif word == "[" and words[place + 1] == "]":
                self._pieces[place], self._pieces[place + 1] = self._variable(place), ""
                place += 1
            elif word == "<<" or not _HARMLESS.fullmatch(word):
                raise _UnfitError
            place += 1
        return place

    def _require_distinct_rows(self, start: int, end: int) -> None:
        query = (
            f"SELECT (COUNT(*) AS ?all) (COUNT(DISTINCT *) AS ?distinct) {{ {self._between(start, end)} }}"
        )
        if "UNDEF" in "".join(self._words[start:end]) or len(set(next(self._on_nothing(query)))) > 1:
            raise _UnfitError

    def _next_group(self, place: int) -> int:
        while self._words[place] != "{":
            place = (self._end_of(place) if self._words[place] == "(" else place) + 1
        return place

    def _end_of(self, start: int) -> int:
        place = start + 1
        while (word := self._words[place]) != _CLOSING[self._words[start]]:
            if word[0] == "<" and word.count("(") + word.count(")"):  # It may be no IRI: (?a<1)&&?b>2
                raise _UnfitError
            place = (self._end_of(place) if word in _CLOSING else place) + 1
        return place

    def _variable(self, key: object) -> str:
        return self._hidden.setdefault(key, f"{_HIDDEN}{len(self._hidden)}") + " "

    def _on_nothing(self, query: str) -> Any:
        return ox.Store().query(self._text[: self._tokens[self._form].start()] + query)

    def _between(self, first: int, last: int) -> str:
        return self._text[self._tokens[first].start() : self._tokens[last].end()]

    def _rewritten(self, first: int, last: int) -> str:
        parts, done = list[str](), self._tokens[first].start()
        for place in sorted(place for place in self._pieces if first <= place <= last):
            parts += self._text[done : self._tokens[place].start()], self._pieces[place]
            done = self._tokens[place].end()
        return "".join([*parts, self._text[done : self._tokens[last].end()]])
