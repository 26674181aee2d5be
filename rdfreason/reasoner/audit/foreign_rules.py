"""Rules in languages that a run does not apply."""

from collections import defaultdict
from collections.abc import Iterator

import pyoxigraph as ox

from rdfreason.model.concepts import Literal
from rdfreason.model.nodes import Node, Triple, triple_of
from rdfreason.reading.owl.vocabulary import SHACL, TYPE, is_blank
from rdfreason.reasoner.gathering.ontology import graph_label
from rdfreason.reasoner.knowledge_base import KnowledgeBase

_SPIN = "http://spinrdf.org/spin#"
_LANGUAGE_OF_LINKS = {SHACL + "rule": "SHACL", SHACL + "values": "SHACL", _SPIN + "rule": "SPIN"}
_RULE_TYPES = {SHACL + kind for kind in ("TripleRule", "SPARQLRule", "JSRule")}
_DEACTIVATED = SHACL + "deactivated"
_EXAMPLES = 3


def is_of_foreign_rule(name: str) -> bool:
    return name in _LANGUAGE_OF_LINKS or name in _RULE_TYPES or name == _DEACTIVATED


def unapplied_rules(base: KnowledgeBase) -> Iterator[str]:
    """Gives a warning for each file or graph with SHACL or SPIN rules."""
    found: dict[tuple[str, str], dict[Node, str]] = defaultdict(dict)
    marks = _marks(base)
    off = _deactivated(base) if marks else set()
    links = [(shape, rule) for shape, predicate, rule in marks if predicate != TYPE]
    off |= {rule for _, rule in links} - {rule for shape, rule in links if shape not in off}
    for (subject, predicate, value), source in marks.items():
        if subject in off or value in off:
            continue
        if predicate == TYPE:
            found[source, "SHACL"].setdefault(subject, subject)
        else:
            found[source, _LANGUAGE_OF_LINKS[predicate]][value] = subject
    for (source, language), owners in sorted(found.items()):
        names = sorted({owner for owner in owners.values() if not is_blank(owner)})
        shown = ", ".join(f"<{name}>" for name in names[:_EXAMPLES])
        more = f" and {len(names) - _EXAMPLES:,} more" if len(names) > _EXAMPLES else ""
        rules = f"{language} rule is" if len(owners) == 1 else f"{language} rules are"
        place = f"; see {shown}{more}" if names else ""
        yield f"{source}: {len(owners):,} {rules} not run, since only OWL and SWRL are{place}"


def _marks(base: KnowledgeBase) -> dict[Triple, str]:
    """Gives the triples that attach a rule to a shape or give it its type, each with its file or graph."""
    graph, survey = base.ontology.graph, base.survey
    links = sorted(survey.predicates & _LANGUAGE_OF_LINKS.keys())
    patterns: list[tuple[ox.NamedNode, ox.NamedNode | None]] = [(ox.NamedNode(link), None) for link in links]
    patterns += ((ox.NamedNode(TYPE), ox.NamedNode(kind)) for kind in sorted(survey.classes & _RULE_TYPES))
    quads = (quad for pattern in patterns for quad in base.source.quads(None, *pattern))
    stored = {triple_of(quad): graph_label(quad.graph_name) for quad in quads}
    typings = (triple for triple in graph.having(TYPE) if triple[2] in _RULE_TYPES)
    filed = {triple: graph.sources[triple] for triple in (*graph.having(*_LANGUAGE_OF_LINKS), *typings)}
    in_data = base.source.files_holding(stored.keys() - filed.keys())
    return stored | {triple: files[0] for triple, files in in_data.items()} | filed


def _deactivated(base: KnowledgeBase) -> set[Node]:
    """Gives the rules and shapes that no SHACL engine would run either."""
    stored = map(triple_of, base.source.quads(None, ox.NamedNode(_DEACTIVATED), None))
    flags = (*stored, *base.ontology.graph.having(_DEACTIVATED))
    return {node for node, _, flag in flags if isinstance(flag, Literal) and flag.lexical in ("true", "1")}
