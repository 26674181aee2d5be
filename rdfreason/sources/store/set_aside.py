"""What `--on-conflict skip` has set aside, described so that no ordinary pattern matches it."""

import hashlib
from collections.abc import Iterator

import pyoxigraph as ox

from rdfreason.columns.terms import Terms, token_of
from rdfreason.columns.triples import Row, Triples
from rdfreason.report import CitedAxiom, CitedTriple, Report
from rdfreason.sources.store.names import NAMESPACE


def described(report: Report, terms: Terms) -> Triples:
    """A node's name is a digest of what it describes, so what stays set aside is in no patch."""

    def row(subject: str, key: str, token: bytes) -> Row:
        return terms.of_name(subject), NAMESPACE + key, terms.numbers([token]).item()

    def of_triple(triple: CitedTriple) -> Iterator[Row]:
        node = _node(triple)
        for key in ("subject", "predicate", "object"):
            yield row(node, key, getattr(triple, key).encode())
        yield from (row(node, "source", _graph(s)) for s in triple.sources if _is_graph(s))

    rows = [row for triple in report.set_aside for row in of_triple(triple)]
    rows += (row(_node(axiom), "assertion", _text(axiom.axiom)) for axiom in report.set_aside_axioms)
    set_aside = {*map(_node, report.set_aside), *map(_node, report.set_aside_axioms)}
    for conflict in report.conflicts:
        nodes = sorted([*map(_node, conflict.triples), *map(_node, conflict.axioms)])
        name = _named("conflict", " ".join(nodes))
        rows += (row(node, "conflict", f"<{name}>".encode()) for node in nodes if node in set_aside)
        rows += (row(name, "axiom", _text(axiom.axiom)) for axiom in conflict.axioms)
    return Triples.of_rows(rows)


def _node(cited: CitedTriple | CitedAxiom) -> str:
    text = (
        cited.axiom if isinstance(cited, CitedAxiom) else f"{cited.subject} {cited.predicate} {cited.object}"
    )
    return _named("set-aside", text)


def _named(kind: str, text: str) -> str:
    return f"{NAMESPACE}{kind}:{hashlib.sha256(text.encode()).hexdigest()[:32]}"


def _text(text: str) -> bytes:
    return token_of(ox.Literal(text))


def _is_graph(source: str) -> bool:
    return source == "the default graph" or (source[:1] == "<" and source[-1:] == ">" and " " not in source)


def _graph(source: str) -> bytes:
    return (source if source[0] == "<" else f"<{NAMESPACE}default>").encode()
