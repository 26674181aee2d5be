"""Everything that keeps a run from being complete."""

from collections.abc import Iterable, Iterator, Mapping

from rdfreason.clauses.program import Caveat
from rdfreason.model.axioms import Axiom
from rdfreason.model.manchester import local_name
from rdfreason.reading.files.imports import MissingImport
from rdfreason.reading.owl.ontology import Statement
from rdfreason.reasoner.audit.literals import builtins_of, literal_gaps
from rdfreason.reasoner.inference import Reasoner
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.reasoner.shortcuts.premises import Premises
from rdfreason.report import Approximation
from rdfreason.wording import counted


def approximations(base: KnowledgeBase, reasoner: Reasoner, premises: Premises) -> list[Approximation]:
    usage = reasoner.usage
    found = [*missing_imports(base.missing_imports), *weakened(usage.statements, reasoner.caveats)]
    for statement, caveat in literal_gaps(base, reasoner, premises):
        found += _each([statement], *caveat)
    for name, reason in reasoner.undecided.items():
        found += _each(
            (s for s in usage.statements if name in builtins_of(s)),
            "rule",
            f"in {local_name(name)}, {reason}",
        )
    return found


def blank_nodes_left_out(count: int, server: str) -> Approximation:
    reason = "this server cannot name its blank nodes; give them IRIs, or run on the store's directory"
    return Approximation(
        f"{counted(count, 'fact')} about blank nodes", "blank nodes on a server", reason, server
    )


def missing_imports(missing: Iterable[MissingImport]) -> Iterator[Approximation]:
    return (Approximation(f"Import: <{m.iri}>", "missing import", m.reason, m.importer) for m in missing)


def weakened(statements: Iterable[Statement], caveats: Mapping[Axiom, Caveat]) -> Iterator[Approximation]:
    for statement in statements if caveats else ():
        if caveat := next(filter(None, map(caveats.get, statement.axioms)), None):
            yield from _each([statement], *caveat)


def _each(statements: Iterable[Statement], kind: str, reason: str) -> Iterator[Approximation]:
    return (Approximation(statement.text(), kind, reason, statement.source) for statement in statements)
