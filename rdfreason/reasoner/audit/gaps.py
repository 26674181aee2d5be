"""Everything that keeps an inference from being complete."""

from collections.abc import Iterable, Iterator, Mapping

from rdfreason.clauses.program import Caveat
from rdfreason.evaluation.facts import FailedCalls
from rdfreason.model.axioms import Axiom
from rdfreason.model.manchester import local_name
from rdfreason.reading.files.imports import MissingImport
from rdfreason.reading.owl.ontology import Statement
from rdfreason.reasoner.audit.certainty import doubtful_kinds
from rdfreason.reasoner.audit.literals import builtin_warnings, builtins_of, literal_gaps
from rdfreason.reasoner.audit.warnings import value_warnings
from rdfreason.reasoner.findings import Findings, of_gaps
from rdfreason.reasoner.inference.compiled_axioms import CompiledAxioms
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.reasoner.shortcuts.premises import Premises
from rdfreason.report import Approximation


def audited(
    base: KnowledgeBase, compiled: CompiledAxioms, premises: Premises, failed: FailedCalls
) -> Findings:
    """Gives the gaps and the warnings of a run on these premises, in which some calls have `failed`."""
    usage = compiled.usage
    gaps = [*missing_imports(base.files.missing), *weakened(usage.statements, compiled.caveats())]
    gaps += gaps_of_values(base, compiled, premises, failed)
    warnings = *value_warnings(base, compiled, premises), *builtin_warnings(usage, failed)
    return of_gaps(gaps, doubtful_kinds(usage, gaps) if gaps else frozenset()) | Findings(warnings=warnings)


def gaps_of_values(
    base: KnowledgeBase, compiled: CompiledAxioms, premises: Premises, failed: FailedCalls
) -> Iterator[Approximation]:
    for statement, caveat in literal_gaps(base, compiled, premises):
        yield from _each([statement], *caveat)
    for name, reason in failed.undecided.items():
        using = (statement for statement in compiled.usage.statements if name in builtins_of(statement))
        yield from _each(using, "rule", f"in {local_name(name)}, {reason}")


def missing_imports(missing: Iterable[MissingImport]) -> Iterator[Approximation]:
    return (Approximation(f"Import: <{m.iri}>", "missing import", m.reason, m.importer) for m in missing)


def weakened(statements: Iterable[Statement], caveats: Mapping[Axiom, Caveat]) -> Iterator[Approximation]:
    for statement in statements if caveats else ():
        if caveat := next(filter(None, map(caveats.get, statement.axioms)), None):
            yield from _each([statement], *caveat)


def _each(statements: Iterable[Statement], kind: str, reason: str) -> Iterator[Approximation]:
    return (Approximation(statement.text(), kind, reason, statement.source) for statement in statements)
