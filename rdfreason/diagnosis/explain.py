"""The explanation of one triple."""

from collections.abc import Sequence

from rdfreason.columns.rounding import rounded
from rdfreason.columns.triples import Triples
from rdfreason.diagnosis.excerpt import Excerpt
from rdfreason.diagnosis.goals import Goal
from rdfreason.diagnosis.justify import Justification, Justifier
from rdfreason.diagnosis.neighbourhood import Neighbourhoods
from rdfreason.evaluation.facts import InconsistentError
from rdfreason.model.concepts import Literal
from rdfreason.progress import begin
from rdfreason.reading.owl.vocabulary import NOTHING, SUB_CLASS, TYPE
from rdfreason.reasoner.audit.gaps import audited
from rdfreason.reasoner.audit.warnings import name_warnings, ontology_warnings, unknown_names
from rdfreason.reasoner.citing import cited_axioms, cited_triple, finished_explanation
from rdfreason.reasoner.classification.data_properties import counterexample
from rdfreason.reasoner.findings import Findings
from rdfreason.reasoner.inference.compiled_axioms import NO_FACTS, CompiledAxioms
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.reasoner.owl_full.puns import may_equate_names
from rdfreason.reasoner.reasoner import Reasoner
from rdfreason.reasoner.shortcuts.premises import premises_of
from rdfreason.report import CitedAxiom, CitedTriple, Explanation, Report
from rdfreason.values.spaces import value_of

_NEARBY = 1_000
"""Past this many triples, one run on all the data says whether to search on."""


def explain(reasoner: Reasoner, triple: Sequence[str], report: Report) -> Explanation:
    """Finds a minimal set of statements and triples that entails the triple, as typed.

    A fact that follows from the triples near it is explained without a run on all the data.
    """
    goal = Goal.typed_as(triple, reasoner.base)
    report.warnings += reasoner.base.names.take_warnings()
    reasoner = reasoner.over(base := reasoner.base.asking_about(goal.vocabulary(), apart=True))
    fact, found, has_model = goal.row(base.terms), None, True
    if reasoner.skips or base.usage.is_owl_full() or may_equate_names(base):
        entailment = reasoner.entailment(NO_FACTS).into(report)
        base, has_model = entailment.base, entailment.facts is not None
    if has_model:
        found = _explanation(goal.as_concluded(base), base, report)
    if found is None and report.consistent is None:
        has_model = reasoner.entailment(NO_FACTS).into(report).facts is not None
    if found is None and has_model and (exact := _unrounded(goal, base)):
        value = base.terms.text(exact.row(base.terms)[2])
        report.warnings.append(f"the value that follows is {value}, which is rounded in a store")
        found = _explanation(exact, base, report)
    if found is None:
        report.warnings += unknown_names(base, goal)
        report.complete &= has_model
    axioms, triples = found or ((), ())
    return finished_explanation(
        Explanation(cited_triple(fact, base), bool(found), axioms, triples, report), base
    )


def _explanation(
    goal: Goal, base: KnowledgeBase, report: Report
) -> tuple[tuple[CitedAxiom, ...], tuple[CitedTriple, ...]] | None:
    """Gives None if the goal does not follow, or if the triples that the search looks at have no model."""
    asked, fresh = goal, None
    if goal.is_of_data_properties(base):
        name, fresh = counterexample(goal.subject, [str(goal.target)])
        goal, base = Goal(name, SUB_CLASS, NOTHING), base.stating(fresh).asking_about({name})
    compiled, premises = base.posed(with_objects=True)
    begin("explain")
    excerpt = Excerpt(base, premises.triples)
    if goal.is_of_schema():
        supposed = Triples.of_rows(row for case in goal.cases(base.terms) for row in case.supposed)
        premises = premises_of(premises.triples | supposed, base.usage, base.terms)
        compiled = CompiledAxioms.for_premises(base.usage, premises, compiled.method, supposing=True)
    justifier = Justifier(compiled, excerpt.terms, goal.cases(excerpt.terms))
    try:
        found = _justified(goal, justifier, compiled, excerpt)
    except InconsistentError:
        return None
    audited(base, compiled, premises, justifier.failed_calls).note_in(report)
    if found is None:
        return None
    warnings = (
        *name_warnings(base, lambda: Triples.of_rows([asked.row(base.terms)])),
        *ontology_warnings(base),
    )
    Findings(warnings=warnings).note_in(report)
    return cited_axioms(s for s in found.statements if s != fresh), tuple(map(excerpt.cite, found.rows))


def _justified(
    goal: Goal, justifier: Justifier, compiled: CompiledAxioms, excerpt: Excerpt
) -> Justification | None:
    terms, triples = excerpt.terms, excerpt.triples
    subject, predicate, target = row = goal.row(terms)
    if row in triples and not goal.is_of_schema():
        return Justification([], [row])
    near = [] if goal.is_of_schema() else [subject] if predicate == TYPE else [subject, target]
    far = sorted(map(terms.of_name, sorted(compiled.usage.individuals)))
    is_certain = False

    def go_on(size: int) -> bool:
        nonlocal is_certain
        is_certain = is_certain or (size > _NEARBY and justifier.holds(triples))
        return is_certain or size <= _NEARBY

    found = justifier.search(Neighbourhoods(triples).around(near, far), go_on)
    if found:  # Under a supposition a contradiction counts as a proof, but it must not be the data's own.
        compiled.infer(premises_of(Triples.of_rows(found.rows), compiled.usage, terms), NO_FACTS)
    return found


def _unrounded(goal: Goal, base: KnowledgeBase) -> Goal | None:
    """Gives an entailed fact that a store would hold as the goal, if there is one."""
    if not isinstance(goal.target, Literal):
        return None
    (compiled, premises), terms, (subject, predicate, _) = base.posed(), base.terms, goal.row(base.terms)
    if predicate not in compiled.origins:
        return None
    subjects, objects = compiled.infer(premises, {predicate}).triples.pairs(predicate)
    for number in sorted(objects[subjects == subject].tolist(), key=terms.text):
        fact = Triples.of_rows([(subject, predicate, number)])
        for _, _, written in rounded(fact, compiled.origins, base.triples, terms).facts.rows():
            exact, short = terms.literal(number), terms.literal(written)
            if exact and short and value_of(short) == value_of(goal.target):
                return goal._replace(target=exact)
    return None
