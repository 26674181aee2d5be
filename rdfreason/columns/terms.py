"""A number for each RDF term.

A term is kept as its *token*: the text that Oxigraph writes for it in TSV results, which is also Turtle.
"""

import re
import threading
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain, count, islice
from typing import Any

import numpy as np
import pyoxigraph as ox
from numpy.typing import NDArray

from rdfreason.columns.arrays import NO_NODES, Column, Mask, slices, with_room
from rdfreason.columns.long_literals import parsed
from rdfreason.columns.packed_tokens import PackedTokens
from rdfreason.columns.stored_form import as_stored
from rdfreason.errors import InputError
from rdfreason.model.concepts import Literal
from rdfreason.model.nodes import term_of
from rdfreason.values.spaces import RDF, XSD

SOMETHING = 0
"""Stands for the objects of a property whose subjects alone were read."""

INDIVIDUAL, LITERAL, TRIPLE_TERM = range(3)
"""The sorts of term. An individual is an IRI or a blank node."""

MOST_UNPACKED = 1_500_000

_ESCAPES = {"t": "\t", "n": "\n", "r": "\r"}
_ESCAPED = str.maketrans({"\t": r"\t", "\n": r"\n", "\r": r"\r", '"': r"\"", "\\": r"\\"})
_UNQUOTED = {
    XSD + "boolean": re.compile("true|false"),
    XSD + "integer": re.compile("[+-]?[0-9]+"),
    XSD + "decimal": re.compile(r"[+-]?[0-9]*\.[0-9]+"),
    XSD + "double": re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)[eE][+-]?[0-9]+"),
}
_NOT_IN_IRI = re.compile(rb'[\x00-\x20<>"{}|^`\\]')
_DOUBTFUL = re.compile(rb'\n(?:<(?![^\x00-\x20<>"{}|^`\\]*+>\n)|_(?!:[A-Za-z0-9]++\n))')
_BLANK, _PLAIN_STRING = 3, 4
_SORT_OF_KIND = np.array([INDIVIDUAL, LITERAL, TRIPLE_TERM, INDIVIDUAL, LITERAL], np.uint8)
_KEPT_AS_IT_IS = re.compile(rb'"[^"]*"(@[a-z-]+)?|-?[1-9][0-9]{0,17}|0|true|false')
_NOT_AS_IN_NTRIPLES = re.compile(rb"[\x00-\x09\x0b-\x1f\x7f]|\xef\xbf[\xbe\xbf]")
_LABEL = re.compile(rb"(?<!\S)_:(\S*)")
_PLAIN_BLANK_NODE = re.compile(rb"_:\w+")


class Terms:
    """Numbers the terms. The latest tokens are in a dict, which is quickest, and earlier ones are packed."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._packed = PackedTokens()
        self._numbers: dict[bytes, int] = defaultdict(count(SOMETHING + 1).__next__, {b"?": SOMETHING})
        self._tokens: list[bytes] = []
        self._kinds: NDArray[np.uint8] = np.zeros(0, np.uint8)
        self._classified = 0

    @staticmethod
    def of_lines(blocks: Iterable[bytes]) -> "Terms":
        """Numbers the tokens of what `lines` has given, in their order."""
        terms, tokens = Terms(), [b"?"]
        for block in blocks:
            tokens += block.split(b"\n")[:-1]
            if len(tokens) > MOST_UNPACKED:
                terms._packed.extend(tokens)
                tokens = []
        terms._numbers = defaultdict(count(len(terms._packed) + len(tokens)).__next__)
        terms._numbers.update(zip(tokens, count(len(terms._packed))))
        terms._tokens = tokens
        return terms

    def lines(self, numbers: Column) -> Iterator[bytes]:
        """Gives their tokens in blocks of lines."""
        return (b"\n".join([*self._each(numbers[rows]), b""]) for rows in slices(len(numbers)))

    def __len__(self) -> int:
        return len(self._packed) + len(self._numbers)

    def numbers(self, tokens: Sequence[bytes]) -> Column:
        """Gives a new number to each token that has none. Threads may call it at the same time."""
        with self._lock:
            if not len(self._packed):
                return np.fromiter(map(self._numbers.__getitem__, tokens), np.int32, len(tokens))
            different = list(dict.fromkeys(tokens))
            packed = zip(different, self._packed.find(different).tolist(), strict=True)
            known = {token: self._numbers[token] if number < 0 else number for token, number in packed}
        return np.fromiter(map(known.__getitem__, tokens), np.int32, len(tokens))

    def find(self, tokens: Sequence[bytes]) -> Column:
        """Gives the number of each token, or -1 if it has none."""
        found = np.array([self._numbers.get(token, -1) for token in tokens], np.int32)
        return np.maximum(found, self._packed.find(tokens)) if len(self._packed) else found

    def pack_if_many(self) -> None:
        """Packs the latest tokens once there are millions, which trades some speed for memory."""
        with self._lock:
            if len(self._numbers) > MOST_UNPACKED:
                self._packed.extend(list(self._numbers))
                self._numbers, self._tokens = defaultdict(count(len(self._packed)).__next__), []

    def of_name(self, name: str) -> int:
        """Gives the number of an IRI, or of a blank node that is written `_:id`."""
        token = (name if name.startswith("_:") else f"<{name}>").encode()
        with self._lock:
            if not len(self._packed):
                return self._numbers[token]
        return int(self.numbers([token])[0])

    def among(self, names: Iterable[str]) -> Mask:
        """Gives for each term number whether it is one of these IRIs."""
        found, numbers = np.zeros(len(self), bool), self.find([f"<{name}>".encode() for name in names])
        found[numbers[numbers >= 0]] = True
        return found

    def of_literals(self, literals: Sequence[Literal]) -> Column:
        """Gives the numbers of the literals, in the form that the store would give them."""
        return self._as_stored(list(map(term_of, literals)))

    def as_stored(self, numbers: Column) -> Column:
        """Gives the terms that a store makes of these, since it rewrites literals."""
        stored, rows = numbers.copy(), np.flatnonzero(~self.are_individuals(numbers))
        rows = rows[np.fromiter((not _KEPT_AS_IT_IS.fullmatch(t) for t in self._each(numbers[rows])), bool)]
        for start in range(0, len(rows), 50_000):
            some = rows[start : start + 50_000]
            stored[some] = self._as_stored(self.rdf_terms(numbers[some].tolist()))
        return stored

    def _as_stored(self, values: Sequence[Any]) -> Column:
        if not values:
            return NO_NODES
        mark = ox.NamedNode("urn:rdfreason:literal")
        quads = (ox.Quad(ox.BlankNode(f"n{i}"), mark, value) for i, value in enumerate(values))
        solutions = as_stored(quads).query("SELECT ?s ?o { ?s ?p ?o }")
        assert isinstance(solutions, ox.QuerySolutions)
        rows = (solutions.serialize(format=ox.QueryResultsFormat.TSV) or b"").split(b"\n")[1:-1]
        tokens = dict(row.split(b"\t") for row in rows)
        return self.numbers([tokens[b"_:n%d" % i] for i in range(len(values))])

    @property
    def tokens(self) -> Sequence[bytes]:
        return _AllTokens(self._packed, self._latest()) if len(self._packed) else self._latest()

    def _latest(self) -> list[bytes]:
        if missing := len(self._numbers) - len(self._tokens):
            self._tokens += reversed(list(islice(reversed(self._numbers), missing)))
        return self._tokens

    def text(self, number: int) -> str:
        return self.tokens[number].decode()

    def name(self, number: int) -> str:
        text = self.text(number)
        return text[1:-1] if text[0] == "<" else text

    def are_individuals(self, numbers: Column) -> Mask:
        """Gives for each term whether it is an IRI or a blank node, and not a literal or a triple term."""
        return self.sorts(numbers) == INDIVIDUAL

    def sorts(self, numbers: Column) -> NDArray[np.uint8]:
        return _SORT_OF_KIND[self._kinds_of(numbers)]

    def are_blank(self, numbers: Column) -> Mask:
        return self._kinds_of(numbers) == _BLANK

    def are_plain_strings(self, numbers: Column) -> Mask:
        return self._kinds_of(numbers) == _PLAIN_STRING

    def _kinds_of(self, numbers: Column) -> NDArray[np.uint8]:
        if self._classified < (end := len(self)):
            latest = self._latest()[max(0, self._classified - len(self._packed)) :]
            bounds = np.fromiter(accumulate(map(len, latest), initial=0), np.int64, len(latest) + 1)
            kinds = _kinds_in(*self._packed.since(self._classified)), _kinds_in(b"".join(latest), bounds)
            self._kinds = with_room(self._kinds, end)
            self._kinds[self._classified : end] = np.concatenate(kinds)
            self._classified = end
        return self._kinds[numbers]

    def literal(self, number: int) -> Literal | None:
        text = self.text(number)
        if text[0] in "<_?":
            return None
        if text[0] != '"':
            return Literal(text, XSD + _type_of_unquoted(text))
        lexical, _, suffix = text[1:].rpartition('"')
        if "\\" in lexical:
            lexical = re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[1]), lexical)
        if suffix.startswith("@"):
            return Literal(lexical, RDF + "langString", suffix[1:])
        return Literal(lexical, suffix[3:-1] or XSD + "string")

    def written(self, numbers: Iterable[int]) -> list[bytes]:
        """Gives tokens that are safe in Turtle and SPARQL, even for illegal IRIs of a lenient load."""
        tokens = self._take(list(numbers))
        return list(map(_written, tokens)) if _DOUBTFUL.search(b"\n".join([b"", *tokens, b""])) else tokens

    def rdf_terms(self, numbers: Iterable[int]) -> list[ox.NamedNode | ox.BlankNode | ox.Literal | ox.Triple]:
        text = b"".join(b"<s:> <p:> %s .\n" % token for token in self.written(numbers))
        return [quad.object for quad in parsed(text, ox.RdfFormat.TURTLE)]

    def have_blank_nodes(self, numbers: Column) -> Mask:
        kinds = self._kinds_of(numbers)
        found, nested = kinds == _BLANK, np.flatnonzero(kinds == TRIPLE_TERM)
        found[nested] = [b" _:" in token for token in self._each(numbers[nested])]
        return found

    def in_nquads(self, numbers: Column) -> list[bytes]:
        """Gives the very text that Oxigraph writes for each in N-Quads."""
        texts = list(self._each(numbers))
        is_odd = ~self.are_individuals(numbers) & (np.array(texts, "S1") != b'"')
        if _NOT_AS_IN_NTRIPLES.search(b"\n".join(texts)):
            is_odd |= np.array([t[:1] == b'"' and bool(_NOT_AS_IN_NTRIPLES.search(t)) for t in texts], bool)
        places = np.flatnonzero(is_odd).tolist()
        for place, term in zip(places, self.rdf_terms(numbers[places].tolist()), strict=True):
            texts[place] = (f"<<( {term} )>>" if isinstance(term, ox.Triple) else str(term)).encode()
        return texts

    def checksums(self, numbers: Column) -> Column:
        """Gives a checksum for each term.

        All blank nodes get the same, since a dump and a reload rename them.
        """
        sums = np.fromiter(map(zlib.crc32, self._each(numbers)), np.uint64, len(numbers))
        sums[self.have_blank_nodes(numbers)] = 0
        return sums

    def in_text_order(self, used: Column) -> tuple["Terms", Column]:
        """Gives just these terms, numbered by their text, and the new number for each old one.

        The order in which they arrived then leaves no trace.
        """
        tokens, terms, new = list(self._each(used)), Terms(), np.zeros(len(self), np.int32)
        terms.numbers(sorted(tokens))
        new[used] = terms.numbers(tokens)
        return terms, new

    def _each(self, numbers: Column) -> Iterator[bytes]:
        some = (numbers[rows].tolist() for rows in slices(len(numbers)))
        return chain.from_iterable(map(self._take, some))

    def _take(self, numbers: list[int]) -> list[bytes]:
        latest, first = self._latest(), len(self._packed)
        if not first:
            return list(map(latest.__getitem__, numbers))
        packed = iter(self._packed.take(np.array([n for n in numbers if n < first], np.int64)))
        return [next(packed) if number < first else latest[number - first] for number in numbers]


class _AllTokens(Sequence[bytes]):
    def __init__(self, packed: PackedTokens, latest: list[bytes]) -> None:
        self._packed, self._latest, self._first_latest = packed, latest, len(packed)

    def __len__(self) -> int:
        return self._first_latest + len(self._latest)

    def __getitem__(self, number: int) -> bytes:  # type: ignore[override]
        first = self._first_latest
        return self._packed[number] if number < first else self._latest[number - first]


def token_of(term: Any) -> bytes:
    """Gives the text by which `Terms` knows a term.

    >>> token_of(ox.Literal(7)), token_of(ox.Literal("7"))
    (b'7', b'"7"')
    """
    if isinstance(term, ox.Triple):
        return f"<<( {term} )>>".encode()
    if not isinstance(term, ox.Literal):
        return str(term).encode()
    if (unquoted := _UNQUOTED.get(term.datatype.value)) and unquoted.fullmatch(term.value):
        return term.value.encode()
    suffix = str(term).rpartition('"')[2]
    return f'"{term.value.translate(_ESCAPED)}"{suffix}'.encode()


def _kinds_in(text: bytes | bytearray, bounds: Column) -> Column:
    """Tells the tokens between the bounds apart by their first two bytes and their last."""
    codes, starts = np.frombuffer(text, "S1"), bounds[:-1]
    first, second, last = codes[starts], codes.take(starts + 1, mode="clip"), codes[bounds[1:] - 1]
    kinds = np.full(len(starts), LITERAL, np.uint8)
    kinds[last == b'"'], kinds[first == b"_"], kinds[first == b"<"] = _PLAIN_STRING, _BLANK, INDIVIDUAL
    kinds[(first == b"<") & (second == b"<")] = TRIPLE_TERM
    return kinds


def _type_of_unquoted(text: str) -> str:
    """Gives the local name of the datatype that Turtle gives a literal without quotes."""
    if text in ("true", "false"):
        return "boolean"
    if "e" in text.lower():
        return "double"
    return "decimal" if "." in text else "integer"


def _written(token: bytes) -> bytes:
    is_iri = token[:1] == b"<" and token[:2] != b"<<"
    if is_iri and _NOT_IN_IRI.search(token, 1, len(token) - 1):
        return b"<%s>" % _NOT_IN_IRI.sub(lambda bad: b"\\u%04X" % ord(bad[0]), token[1:-1])
    if token[:1] == b"_" and not _PLAIN_BLANK_NODE.fullmatch(token):
        _check_label(token[2:].decode())
    elif token[:2] == b"<<":
        for label in _LABEL.findall(token.partition(b'"')[0]):
            _check_label(label.decode())
    return token


def _check_label(label: str) -> None:
    """Refuses a label that Turtle lacks. A blank node has no escapes, but JSON-LD can bring any label in."""
    try:
        ox.BlankNode(label.replace(":", " "))  # It allows what Turtle does, and colons.
    except ValueError:
        raise InputError(
            f"the data has a blank node with the label {label[:80]!r}, which Turtle and SPARQL cannot write; "
            "load its file with `rdfreason load`, which gives each blank node a new label"
        ) from None
