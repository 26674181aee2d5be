"""Everything that keeps an inference from being complete."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress

from rdfreason.clauses.program import Caveat
from rdfreason.evaluation.facts import FailedCalls
from rdfreason.model.axioms import Axiom, BuiltinAtom, Rule
from rdfreason.model.concepts import Literal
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
from rdfreason.values.builtins import SWRLB, NoAnswerError, UndecidableError, holds, is_supported
from rdfreason.values.spaces import UNKNOWN, Value, value_of

_MATCHES = SWRLB + "matches"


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
        using = [statement for statement in compiled.usage.statements if name in builtins_of(statement)]
        faults = {}
        values = map(value_of, compiled.usage.literals)
        if name == _MATCHES and not premises.unreadable and all(value.space != UNKNOWN for value in values):
            faults = {statement: fault for statement in using if (fault := _own_fault(statement, reason))}
        for statement in faults or using:
            yield from _each([statement], "rule", f"in {local_name(name)}, {faults.get(statement, reason)}")


def _own_fault(statement: Statement, reason: str) -> str | None:
    """Gives why this rule's `matches` may be undecided. On known values, only a pattern can be the cause."""
    atoms = (atom for axiom in statement.axioms if isinstance(axiom, Rule) for atom in axiom.body)
    fault = None
    for given in (a.arguments[1:] for a in atoms if isinstance(a, BuiltinAtom) and a.name == _MATCHES):
        written = [value_of(each) for each in given if isinstance(each, Literal)]
        if len(written) < len(given) or not is_supported(_MATCHES, 1 + len(given)):
            fault = reason
            continue
        try:
            with suppress(NoAnswerError):
                holds(_MATCHES, [Value("string", ("", "")), *written])
        except UndecidableError as error:
            return str(error)
    return fault


def missing_imports(missing: Iterable[MissingImport]) -> Iterator[Approximation]:
    return (Approximation(f"Import: <{m.iri}>", "missing import", m.reason, m.importer) for m in missing)


def weakened(statements: Iterable[Statement], caveats: Mapping[Axiom, Caveat]) -> Iterator[Approximation]:
    for statement in statements if caveats else ():
        if caveat := next(filter(None, map(caveats.get, statement.axioms)), None):
            yield from _each([statement], *caveat)


def _each(statements: Iterable[Statement], kind: str, reason: str) -> Iterator[Approximation]:
    return (Approximation(statement.text(), kind, reason, statement.source) for statement in statements)
