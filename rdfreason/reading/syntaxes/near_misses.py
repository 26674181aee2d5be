"""Classes and properties that a document does not declare, and that are close to one that it does."""

from collections import defaultdict
from collections.abc import Iterator

from pyoxigraph import NamedNode

from rdfreason.model.manchester import local_name
from rdfreason.reading.syntaxes.terms import OWL, RDF, RDFS, XSD
from rdfreason.reading.syntaxes.tree import Node

_SORTS = {"Class": "class", "Datatype": "class", "ObjectProperty": "property", "DataProperty": "property"}
_WITHOUT_CLASSES = ("Individual", "Assertion", "OneOf", "HasValue", "Atom", "Variable", "Import")
"""A bare IRI is no class in a construct with one of these in its name, unless that starts with Class."""

_SHORTEST = 5
"""Shorter words, such as Cat and Car, are one letter apart by chance."""


def near_misses(ontology: Node) -> Iterator[str]:
    """Gives a warning for each such name that is used just once. One that recurs is likely meant."""
    declared: dict[NamedNode, str | None] = {}
    lines: dict[tuple[str, NamedNode], list[int]] = defaultdict(list)
    pending = [part for part in ontology.arguments if isinstance(part, Node)]
    while pending:
        match node := pending.pop():
            case Node("Declaration", (Node(kind, (NamedNode() as name,)),)):
                declared[name] = _SORTS.get(kind) or declared.get(name)
            case Node(kind, arguments) if "Annotation" not in kind:
                for place, part in enumerate(arguments):
                    if isinstance(part, Node):
                        pending.append(part)
                    elif isinstance(part, NamedNode) and part not in declared and _is_checked(kind, place):
                        lines[_SORTS.get(kind, "class"), part].append(node.line)
    loose = [(at[0], sort, n.value) for (sort, n), at in lines.items() if len(at) == 1 and n not in declared]
    loose = [each for each in loose if not each[2].startswith((OWL, RDF, RDFS, XSD))]
    index = {(declared[n], key): n.value for n in (declared if loose else ()) for key in _keys(n.value)}
    for line, sort, iri in sorted(loose):
        if meant := next(filter(None, (index.get((sort, key)) for key in _keys(iri))), None):
            yield f"line {line}: the {sort} {local_name(iri)} is not declared, but {local_name(meant)} is"


def _is_checked(kind: str, place: int) -> bool:
    return place == 0 if kind.startswith("Class") else not any(word in kind for word in _WITHOUT_CLASSES)


def _keys(iri: str) -> list[tuple[str, str]]:
    """Gives keys that two names share if they differ in case, or by a letter that is lost, wrong or moved."""
    word = local_name(iri).lower()
    is_word = len(word) >= _SHORTEST and not any(map(str.isdigit, word))
    shorter = (word[:i] + word[i + 1 :] for i in range(len(word) if is_word else 0))
    return [(iri[: -len(word)], each) for each in (word, *shorter)]
