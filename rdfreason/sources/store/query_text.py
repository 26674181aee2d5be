"""What the text of a SPARQL query asks for, found out without running it on any data."""

import re
import threading
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import pyoxigraph as ox

from rdfreason.errors import InputError
from rdfreason.reading.files.text import syntax_error

Pattern = tuple[ox.NamedNode | None, ox.NamedNode | None, ox.NamedNode | None]
EVERYTHING: list[Pattern] = [(None, None, None)]

_RDFLIB_PARSER = threading.Lock()
"""Two threads that use it at once can break it for good."""

_ESCAPE = re.compile(r"\\\\|\\u([0-9A-Fa-f]{4})|\\U([0-9A-Fa-f]{8})")


class Dataset(NamedTuple):
    default: list[ox.NamedNode]
    named: list[ox.NamedNode]


@dataclass(frozen=True)
class Query:
    """The text of a query. To make one of any other text raises `InputError`."""

    text: str
    name: str = "the query"
    added: int = 0
    """How many characters at the start of the text its author did not write."""

    def __post_init__(self) -> None:
        if re.search("[\ud800-\udfff]", self.text):
            raise InputError(f"{self.name}: is not valid UTF-8")
        error = _first_error(self.text, self.added)
        if error and re.search(
            r"(?im)^(?:[^#\n]*>)?\s*(insert|delete|load|clear|drop|create|add|move|copy|with)\b", self.text
        ):
            raise InputError(f"{self.name}: is an update, and a query never changes the store")
        if error:
            raise syntax_error(self.name, error)

    @staticmethod
    def knowing(prefixes: Mapping[str, str], text: str, name: str, header: str = "") -> "Query":
        """Gives the query with a declaration for each of these prefixes that it uses without one."""
        known = {prefix: prefixes[prefix] for prefix in sorted(undeclared(text)) if prefix in prefixes}
        header += "".join(f"PREFIX {prefix}: <{namespace}> " for prefix, namespace in known.items())
        return Query(header + text, name, len(header))

    def has_keyword(self, keyword: str) -> bool:
        """Says whether the query uses this keyword.

        Misspelling the word breaks the query just where it is a keyword, and not in a name or a string.
        """
        misspelt, count = re.subn(f"(?i)(?<={keyword[0]}){keyword[1]}(?={keyword[2:]})", r"\g<0>q", self.text)
        return count > 0 and _first_error(misspelt) is not None

    def dataset(self) -> Dataset | None:
        """Gives the graphs of FROM and FROM NAMED, or None if they cannot be made out."""
        try:
            clauses = self._syntax_tree().datasetClause or ()
            return Dataset(
                list(dict.fromkeys(ox.NamedNode(clause.default) for clause in clauses if clause.default)),
                list(dict.fromkeys(ox.NamedNode(clause.named) for clause in clauses if clause.named)),
            )
        except Exception:  # Oxigraph reads more than rdflib does, such as SPARQL 1.2
            return None

    def patterns(self, in_named_graphs: bool = True, patience: float = -1) -> list[Pattern]:
        """Gives patterns that between them match every triple that the query can match.

        Unless they are wanted `in_named_graphs` too, those within GRAPH are left out. If another thread
        has the parser for more than `patience` seconds, the patterns match everything.
        """
        from rdflib.plugins.sparql import algebra

        found: list[Pattern] = []

        def note(node: Any) -> Any:
            if getattr(node, "name", None) == "GraphGraphPattern" and not in_named_graphs:
                return node
            if getattr(node, "name", None) == "TriplesBlock":
                terms = [term for triples in node.triples for term in triples]
                found.extend(p for i in range(0, len(terms), 3) for p in _patterns(*terms[i : i + 3]))
            return None

        try:
            body = self._syntax_tree(patience)
            algebra.traverse(algebra.traverse(body, visitPost=algebra.translatePath), visitPre=note)
        except Exception:  # as in `dataset`
            return EVERYTHING
        is_open = body.name == "DescribeQuery" or EVERYTHING[0] in found
        return EVERYTHING if is_open else list(dict.fromkeys(found))

    def _syntax_tree(self, patience: float = -1) -> Any:
        """Gives rdflib's tree with Oxigraph's IRIs, since the two resolve and unescape them differently."""
        from rdflib import URIRef  # slow to import
        from rdflib.plugins.sparql import algebra

        prologue, body = _parsed_by_rdflib(_ESCAPE.sub(_unescaped, self.text), patience)
        header = "".join(
            f"BASE <{line.iri}> " if line.name == "Base" else f"PREFIX {line.prefix or ''}: <{line.iri}> "
            for line in prologue
        )
        empty = ox.Store()

        @cache
        def resolved(name: str) -> URIRef:
            rows: Any = empty.query(f"{header} SELECT ?iri {{ VALUES ?iri {{ {name} }} }}")
            return URIRef(next(rows)[0].value)

        def visit(node: Any) -> URIRef | None:
            if isinstance(node, URIRef):
                return resolved(f"<{node}>")
            is_name = getattr(node, "name", None) == "pname"
            return resolved(f"{node.prefix or ''}:{node.localname or ''}") if is_name else None

        return algebra.traverse(body, visitPost=visit)


def _parsed_by_rdflib(text: str, patience: float) -> Any:
    """Gives nothing if it cannot. It leaves cycles that hold its callers' variables, so it gets a thread.

    Those variables could be Oxigraph's results, which no other thread may collect.
    """

    def parse() -> Any:
        from rdflib.plugins.sparql import parser

        if not _RDFLIB_PARSER.acquire(timeout=patience):
            return ()
        try:
            return parser.parseQuery(text)
        except Exception:
            return ()
        finally:
            _RDFLIB_PARSER.release()

    with ThreadPoolExecutor(1) as apart:
        return apart.submit(parse).result()


def _unescaped(escape: re.Match[str]) -> str:
    """Gives the character of an escape, unless that could end a string or a comment, which is an error."""
    if not (digits := escape[1] or escape[2]):
        return "__"  # An escaped backslash is in a string, whose text does not matter.
    if (character := chr(int(digits, 16))) in "\"'\\\n\r":
        raise ValueError(escape[0])
    return character


def _first_error(text: str, added: int = 0) -> SyntaxError | None:
    """Gives the first error of syntax in the query, if it has one.

    Oxigraph has no call that only parses. These two arguments clash, which it finds once it has parsed.
    """
    try:
        ox.Store().query(text, use_default_graph_as_union=True, default_graph=[])
    except SyntaxError as error:
        line, cause = None, error.msg
        if place := re.match(r"error at (\d+):(\d+): ", error.msg):
            line, column, cause = int(place[1]), int(place[2]), error.msg[place.end() :]
            if cause.endswith("[_]") or "expected" in cause:  # The parser's list of tokens helps nobody.
                cause = f"not SPARQL at or before column {column - added if line == 1 else column}"
        return SyntaxError(cause + _hint(text), (None, line, None, None))
    except ValueError:
        pass
    return None


def _hint(text: str) -> str:
    missing = undeclared(text)
    return f"; the prefix {min(missing)}: is not declared" if missing else ""


def undeclared(text: str) -> set[str]:
    bare = re.sub(r"""<[^\s<>]*>|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|#.*""", " ", text)
    used = set(re.findall(r"(?<![\w:?$-])([A-Za-z][\w-]*|):", bare))
    return used - set(re.findall(r"(?i)\bprefix\s*([\w-]*):", bare))


def _patterns(subject: Any, predicate: Any, value: Any) -> list[Pattern]:
    from rdflib import URIRef, paths

    if isinstance(predicate, paths.InvPath):
        return _patterns(value, predicate.arg, subject)
    if isinstance(predicate, paths.SequencePath | paths.AlternativePath):
        return [pattern for step in predicate.args for pattern in _patterns(None, step, None)]
    if isinstance(predicate, paths.MulPath) and not predicate.zero:
        return _patterns(None, predicate.path, None)
    if isinstance(predicate, paths.Path):
        return EVERYTHING
    one, two, three = (
        ox.NamedNode(term) if isinstance(term, URIRef) else None for term in (subject, predicate, value)
    )
    return [(one, two, three)]
