"""Reads an RDF Patch (https://afs.github.io/rdf-delta/rdf-patch.html), as Jena, rdflib and we write it."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import pyoxigraph as ox

from rdfreason.columns.long_literals import parsed
from rdfreason.errors import InputError
from rdfreason.reading.files.nesting import check_triple_term_depth
from rdfreason.reading.files.text import Text
from rdfreason.reading.syntaxes.terms import RDF

OWN_GRAPH = "inferredGraph"
"""The header that names a graph which the writer has inferred, and the reader is to infer for itself."""

_STRING = r""""{3}(?>[^"\\]++|\\.|"(?!""))*+"{3}|"(?>[^"\\\n]++|\\.)*+"|'(?>[^'\\\n]++|\\.)*+'"""
_IRI = r"<(?!<)[^<>\n]*+>"
_WORD = re.compile(rf"{_STRING}|{_IRI}|\S+")
_GAP = re.compile(r"(?>\s++|#.*+)*+")
_ROW = re.compile(
    # rdflib ends a header with no dot.
    rf"(?P<header>H)\s++(?P<key>[\w-]++)\s*+(?P<value>{_IRI}|{_STRING}|\S*[^\s.])"
    rf"(?:\^\^{_IRI}|\S*?)(?:[ \t]*+\.|(?=[ \t]*+\n))"
    rf"""|(?P<code>[A-Z]++)(?P<terms>(?>[^."'<#]++|{_IRI}|<<|{_STRING}|\.(?=\w)|#.*+)*+)\."""
)
_RESPELT = re.compile(rf"{_STRING}|<_:(?P<label>[^<>\n]*+)>|{_IRI}|(?P<open><<(?!\())|\)>>|(?P<close>>>)")
_DEFAULT_GRAPH = re.compile(r"<urn:x-(arq:DefaultGraph(Node)?|rdflib:default)>\s*$")
_PLAIN_LABEL = re.compile(r"\w([\w.-]*[\w-])?", re.ASCII)


@dataclass
class Patch:
    """`rows` are those of the committed transactions, in order, each with whether it adds its quad."""

    name: str
    id: str | None = None
    previous: str | None = None
    own_graphs: set[str] = field(default_factory=set)
    prefixes: dict[str, str] = field(default_factory=dict)
    are_added: list[bool] = field(default_factory=list)
    quads: list[ox.Quad] = field(default_factory=list)
    is_empty_file: bool = False


def read_patch(source: Text) -> Patch:
    check_triple_term_depth(source)
    text, patch = source.whole(), Patch(source.name)

    def refusal(place: int, cause: str) -> InputError:
        return InputError(f"{source.name}, line {text.count(chr(10), 0, place) + 1}: {cause}")

    kept: list[re.Match[str]] = []
    pending: list[re.Match[str]] | None = None
    place, has_body = _after_gap(text, 0), False
    patch.is_empty_file = place == len(text)
    while place < len(text):
        if not (row := _ROW.match(text, place)):
            raise refusal(place, "this is no row of an RDF Patch, or the file is cut short")
        code, has_body = row["code"], has_body or not row["header"]
        if row["header"]:
            if has_body:
                raise refusal(place, "a header after the first row; give each patch as a file of its own")
            _note_header(patch, row["key"], row["value"])
        elif code in ("A", "D", "PA", "PD"):
            (kept if pending is None else pending).append(row)
        elif code == "Z" and not row["terms"].strip():
            pass  # Jena marks the end of a segment so.
        elif code not in ("TX", "TB", "TC", "TA") or row["terms"].strip():
            raise refusal(place, f"{row[0][:40]!r} is no row of an RDF Patch")
        elif (pending is None) != (code in ("TX", "TB")):
            raise refusal(place, f"{code} {'outside' if pending is None else 'within'} a transaction")
        else:
            kept += pending if pending and code == "TC" else ()
            pending = [] if pending is None else None
        place = _after_gap(text, row.end())
    if pending is not None or not (has_body or patch.is_empty_file):
        raise refusal(place - 1, "the file is cut short: it ends before its transaction does")
    try:
        _take(patch, kept)
    except SyntaxError as error:
        raise refusal(error.offset or 0, error.msg) from None
    return patch


def _after_gap(text: str, place: int) -> int:
    gap = _GAP.match(text, place)
    assert gap is not None
    return gap.end()


def _note_header(patch: Patch, key: str, value: str) -> None:
    value = value[1:-1] if value[0] in "<\"'" else value
    if key == OWN_GRAPH:
        patch.own_graphs.add(value)
    elif key.lower() == "id":
        patch.id = value
    elif key.lower() in ("prev", "previous"):
        patch.previous = value


def _take(patch: Patch, rows: Sequence[re.Match[str]]) -> None:
    for row in (row for row in rows if row["code"] == "PA"):
        words = _WORD.findall(row["terms"])
        if len(words) > 1:
            patch.prefixes[words[0].strip("\"':")] = words[1][1:-1]
    rows = [row for row in rows if len(row["code"]) == 1]
    patch.are_added = [row["code"] == "A" for row in rows]
    try:
        text = "".join(f"{_respelt(row['terms'])} .\n" for row in rows)
        patch.quads = list(parsed(text.encode(), ox.RdfFormat.N_QUADS, lenient=False))
    except SyntaxError:
        patch.quads = []
    if len(patch.quads) != len(rows):
        patch.quads = list(map(_in_turtle, rows))


def _respelt(terms: str) -> str:
    """Gives Jena's `<_:label>` and `<< s p o >>`, and names of the default graph, as N-Quads has them."""

    def respelt(found: re.Match[str]) -> str:
        if (label := found["label"]) is not None:
            is_plain = _PLAIN_LABEL.fullmatch(label)
            return f"_:{label if is_plain else hashlib.sha256(label.encode()).hexdigest()[:32]} "
        return "<<(" if found["open"] else ")>>" if found["close"] else found[0]

    if "<urn:x-" in terms and len(_WORD.findall(terms)) > 3:
        terms = _DEFAULT_GRAPH.sub("", terms)
    return _RESPELT.sub(respelt, terms) if "<_:" in terms or "<<" in terms else terms


def _in_turtle(row: re.Match[str]) -> ox.Quad:
    """Reads a row whose terms may be spelt as in Turtle, such as 5 or true, as the members of a list."""
    try:
        cells = ox.parse(f"<s:> <p:> ( {_respelt(row['terms'])}\n) .", ox.RdfFormat.TURTLE)
        terms: list[Any] = list(_members(cells))
        if len(terms) in (3, 4):
            return ox.Quad(*terms)
        cause = f"a row takes three or four terms, and this has {len(terms)}"
    except SyntaxError as error:
        cause = re.sub(r"^Parser error [^:]*: ", "", error.msg)[:400]
        cause += "; a row spells out its IRIs, even after PA" if "not been declared" in cause else ""
    except TypeError:
        cause = "a term of this row cannot stand in its place"
    raise SyntaxError(cause, ("", 0, row.start(), ""))


def _members(cells: Iterator[ox.Quad]) -> Iterator[Any]:
    """Follows the list, since the parser gives its cells in another order if it has to look ahead."""
    said: dict[tuple[Any, str], Any] = {(cell.subject, cell.predicate.value): cell.object for cell in cells}
    node = said.pop((ox.NamedNode("s:"), "p:"))
    while (node, RDF + "first") in said:
        yield said.pop((node, RDF + "first"))
        node = said.pop((node, RDF + "rest"))
    if said:
        raise SyntaxError("a row has plain terms, and no brackets")
