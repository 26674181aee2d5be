"""Whether an ontology is in OWL 2 DL. A "§" in this folder is one of the OWL 2 Structural Specification.

A *use* is a place in a triple where a name must be of certain kinds, such as a class or a data property.
"""

from collections.abc import Iterator

from rdfreason.diagnosis.profile.anonymous import anonymous_breaches
from rdfreason.diagnosis.profile.datatypes import datatype_breaches
from rdfreason.diagnosis.profile.declarations import typing_breaches
from rdfreason.diagnosis.profile.roles import role_breaches
from rdfreason.diagnosis.profile.uses import Declarations, uses_in
from rdfreason.model.axioms import Unsupported, basic_names, parts_of
from rdfreason.model.concepts import Opaque, RoleAnd, RoleNot, RoleOr
from rdfreason.progress import begin
from rdfreason.reading.owl.ontology import Ontology, Statement
from rdfreason.report import Breach


def breaches(ontology: Ontology) -> list[Breach]:
    """Gives each breach of the typing constraints (§5.8.1) and of the global restrictions (§11.2)."""
    begin("check profile")
    ontology = ontology.as_stated or ontology
    graph, declared = ontology.graph, Declarations(ontology.graph)
    uses = list(uses_in(ontology, declared))
    of_triples = (
        *typing_breaches(graph, declared, uses),
        *datatype_breaches(ontology, declared, uses),
        *anonymous_breaches(graph, declared),
    )
    found = {Breach(graph.triple_text(t), kind, reason, graph.sources[t]) for t, kind, reason in of_triples}
    intricate = [statement for statement in ontology.statements if not basic_names(statement.axioms[0])]
    of_statements = *role_breaches(intricate), *_beyond_the_grammar(intricate)
    found.update(Breach(s.text(), kind, reason, s.source) for s, kind, reason in of_statements)
    return sorted(found, key=lambda breach: (breach.kind, breach.file, breach.axiom, breach.reason))


def _beyond_the_grammar(statements: list[Statement]) -> Iterator[tuple[Statement, str, str]]:
    for statement in statements:
        for part in statement.axioms[0], *parts_of(statement.axioms[0]):
            if isinstance(part, Unsupported | Opaque):
                yield statement, "malformed", part.reason
            elif isinstance(part, RoleAnd | RoleOr | RoleNot):
                yield statement, "malformed", "OWL 2 has no Boolean operators on properties"
