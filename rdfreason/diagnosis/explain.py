"""The explanations of a triple or an axiom."""

from collections.abc import Callable, Iterator, Sequence, Set
from itertools import islice

from rdfreason.columns.rounding import rounded
from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Row, Triples, numbered
from rdfreason.diagnosis.entails import as_gaps_of, doubt_about
from rdfreason.diagnosis.excerpt import Excerpt
from rdfreason.diagnosis.goals import Goal
from rdfreason.diagnosis.justify import Case, Justification, Justifier
from rdfreason.diagnosis.minimal import different_parts
from rdfreason.diagnosis.neighbourhood import Neighbourhoods
from rdfreason.diagnosis.ordering import ordered
from rdfreason.diagnosis.trials import ANYONE, Trial, Trials, UntriableError, definitions_of
from rdfreason.errors import InputError
from rdfreason.evaluation.facts import InconsistentError
from rdfreason.model.axioms import Axiom, signature
from rdfreason.model.concepts import TOP_DATA_ROLE, TOP_ROLE, Literal
from rdfreason.progress import begin
from rdfreason.reading.owl.claims import Claim, read_claims
from rdfreason.reading.owl.ontology import Statement
from rdfreason.reasoner.audit.gaps import audited
from rdfreason.reasoner.audit.warnings import name_warnings, ontology_warnings, unknown_names
from rdfreason.reasoner.citing import cited_triple, finished_explanation
from rdfreason.reasoner.findings import Findings
from rdfreason.reasoner.gathering.ontology import QUESTION
from rdfreason.reasoner.gathering.typed import triples_of_axiom
from rdfreason.reasoner.inference.compiled_axioms import NO_FACTS, CompiledAxioms
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.reasoner.owl_full.puns import may_equate_names
from rdfreason.reasoner.reasoner import Reasoner
from rdfreason.reasoner.shortcuts.premises import premises_of
from rdfreason.reasoner.shortcuts.usage import names_of
from rdfreason.report import CitedAxiom, Explanation, Grounds, Report
from rdfreason.values.spaces import value_of

_NEARBY = 1_000
"""Past this many triples, one run on all the data says whether to search on."""


def explain(reasoner: Reasoner, triple: Sequence[str], report: Report, most: int = 1) -> Explanation:
    """Finds up to so many minimal sets of statements and triples that entail the triple, as typed."""
    goal, sorts = Goal.typed_as(triple, reasoner.base), reasoner.base.ontology.sorts
    base, found = _searched(reasoner, lambda base: [goal.as_concluded(base).axiom(sorts)], report, most)
    if not found and report.has_result() and (exact := _unrounded(goal, base)):
        value = base.terms.text(exact.row(base.terms)[2])
        report.warnings.append(f"the value that follows is {value}, which is rounded in a store")
        found = grounds_of([exact.axiom(sorts)], base, report, most)
    report.warnings += () if found else unknown_names(base, goal)
    return finished_explanation(
        Explanation(cited_triple(goal.row(base.terms), base), False, (), (), report), found, base
    )


def explain_axiom(reasoner: Reasoner, text: str, report: Report, most: int = 1) -> Explanation:
    """Does the same for an axiom in Manchester syntax."""
    claims = typed_claims(text, reasoner.base, report)
    axioms = [axiom for claim in claims for axiom in claim.axioms]
    try:
        base, found = _searched(reasoner, lambda _: axioms, report, most)
    except UntriableError as error:
        raise InputError(f"cannot explain the axiom: {error}") from None
    if not found:
        doubt_about(Claim(tuple(axioms), QUESTION, claims[0].as_written)).note_in(report)
        report.warnings += unknown_names(base, sorted(names_of(axioms)))
    shown = "; ".join(claim.text() for claim in claims)
    return finished_explanation(Explanation(None, False, (), (), report, shown), found, base)


def typed_claims(text: str, base: KnowledgeBase, report: Report) -> list[Claim]:
    triples = triples_of_axiom(text, base.ontology, base.names)
    claims, warnings = read_claims(base.ontology, triples, QUESTION)
    report.warnings += warnings
    if not claims:
        raise InputError("the axiom is an annotation, or has no logical content for another reason")
    return claims


def grounds_of(axioms: Sequence[Axiom], base: KnowledgeBase, report: Report, most: int = 1) -> list[Grounds]:
    """Gives none if the axioms do not all follow, or if the triples that the search looks at have no model.

    What follows from the triples near it is explained without a run on all the data.
    """
    trials = Trials().of(axioms)
    definitions, vocabulary = (
        definitions_of(trials),
        {name for trial in trials for name in trial.vocabulary()},
    )
    base = (base.stating(*definitions) if definitions else base).asking_about(vocabulary, apart=True)
    compiled, premises = base.posed(with_objects=True)
    begin("explain")
    excerpt, supposed = Excerpt(base, premises.triples), [t for trial in trials for t in trial.supposed]
    if supposed:
        triples = premises.triples | Triples.of_rows(numbered(supposed, base.terms))
        premises = premises_of(triples, base.usage, base.terms)
        compiled = CompiledAxioms.for_premises(base.usage, premises, compiled.method, supposing=True)
    cases = [_case(trial, excerpt.terms) for trial in trials]
    justifier = Justifier(compiled, excerpt.terms, cases, given=definitions)
    try:
        found = list(islice(_justifications(trials, justifier, compiled, excerpt), most))
    except InconsistentError:
        return []
    findings = audited(base, compiled, premises, justifier.failed_calls)
    as_gaps_of(findings, {Claim(tuple(axioms), QUESTION): trials}).note_in(report)
    if found:
        facts = [trial.conclusion for trial in trials if trial.conclusion and not trial.supposed]
        warnings = name_warnings(base, lambda: Triples.of_rows(numbered(facts, base.terms)))
        Findings(warnings=(*warnings, *ontology_warnings(base))).note_in(report)
    return [_cited(ordered(each, axioms, excerpt.terms), excerpt) for each in found]


def _searched(
    reasoner: Reasoner, asked: Callable[[KnowledgeBase], list[Axiom]], report: Report, most: int
) -> tuple[KnowledgeBase, list[Grounds]]:
    """Gives the base with its conclusions and without its conflicts, where those can matter."""
    report.warnings += reasoner.base.names.take_warnings()
    vocabulary = {name for axiom in asked(reasoner.base) for name in signature(axiom)}
    vocabulary -= {TOP_ROLE.name, TOP_DATA_ROLE.name}
    reasoner = reasoner.over(base := reasoner.base.asking_about(vocabulary, apart=True))
    found, has_model = [], True
    if reasoner.skips or base.usage.is_owl_full() or may_equate_names(base):
        entailment = reasoner.entailment(NO_FACTS).into(report)
        base, has_model = entailment.base, entailment.facts is not None
    if has_model:
        found = grounds_of(asked(base), base, report, most)
    if not found and report.consistent is None:
        has_model = reasoner.entailment(NO_FACTS).into(report).facts is not None
    report.complete &= has_model
    return base, found


def _case(trial: Trial, terms: Terms) -> Case:
    conclusion = numbered([trial.conclusion], terms)[0] if trial.conclusion else None
    nameless = (terms.of_name(ANYONE),) if trial.is_inclusion() else ()
    return Case(tuple(numbered(trial.supposed, terms)), conclusion, nameless)


def _justifications(
    trials: Sequence[Trial], justifier: Justifier, compiled: CompiledAxioms, excerpt: Excerpt
) -> Iterator[Justification]:
    terms, triples, neighbourhoods = excerpt.terms, excerpt.triples, Neighbourhoods(excerpt.triples)
    near = [terms.of_name(name) for trial in trials for name in trial.individuals()]
    far = sorted(map(terms.of_name, sorted(compiled.usage.individuals)))
    fact = _case(trials[0], terms).conclusion if len(trials) == 1 and not trials[0].supposed else None

    def find(gone: Set[Row | Statement]) -> Justification | None:
        if fact and fact in triples and fact not in gone:
            return Justification([], [fact])
        is_certain, without = False, {line for line in gone if isinstance(line, Statement)}

        def go_on(size: int) -> bool:
            nonlocal is_certain
            if not is_certain and (gone or size > _NEARBY):
                rest = triples - Triples.of_rows(line for line in gone if not isinstance(line, Statement))
                return (is_certain := justifier.holds(rest, without))
            return True

        found = justifier.search(neighbourhoods.around(near, far, gone), go_on, without=without)
        if found:  # Under a supposition a contradiction counts as a proof, but it must not be the data's own.
            compiled.infer(premises_of(Triples.of_rows(found.rows), compiled.usage, terms), NO_FACTS)
        return found

    return different_parts(find, lambda found: [*found.rows, *found.statements])


def _cited(found: Justification, excerpt: Excerpt) -> Grounds:
    axioms = (CitedAxiom(statement.text(), statement.source) for statement in found.statements)
    return Grounds(tuple(axioms), tuple(map(excerpt.cite, found.rows)))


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
