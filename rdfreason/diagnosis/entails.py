"""`entails`: which axioms and facts do not follow."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from rdfreason.columns.triples import Triples, numbered
from rdfreason.diagnosis.passing import batches, passed
from rdfreason.diagnosis.trials import FRESH, Trial, Trials, UntriableError, definitions_of
from rdfreason.model.axioms import Axiom, DifferentIndividuals, Unsupported
from rdfreason.progress import begin
from rdfreason.reading.files.catalogs import key_of
from rdfreason.reading.given_files import Input, ontology_files
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.claims import Claim, anonymous_axioms, read_claims
from rdfreason.reading.owl.full import SPECIAL_NAMES
from rdfreason.reasoner.audit.warnings import unknown_names
from rdfreason.reasoner.citing import finish_report
from rdfreason.reasoner.findings import Findings, of_gaps, together
from rdfreason.reasoner.inference.compiled_axioms import NO_FACTS
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.reasoner.reasoner import Reasoner
from rdfreason.reasoner.shortcuts.usage import names_of
from rdfreason.report import Approximation, CitedAxiom, Report, Verdict

_MOST_ALONE = 30
"""A gap of one trial casts doubt on all of its batch. So many of those are tried again, each by itself."""


def claims_in(file: Input, base: KnowledgeBase, report: Report, fetch: bool = False) -> list[Claim]:
    begin("read files")
    claims, known = (
        [],
        {key_of(iri) for each in base.files.ontologies for iri in (*each.header, *each.imports)},
    )
    for each in ontology_files(file, fetch):
        found, warnings = read_claims(base.ontology, each.triples, each.name)
        claims += found
        report.warnings += (*each.warnings, *warnings)
        for iri in (iri for iri in each.imports if key_of(iri) not in known):
            report.warnings.append(f"{each.name}: imports <{iri}>, whose axioms are not tested")
        if not found:
            report.warnings.append(f"{each.name}: has no axioms or facts, so there is nothing to test")
    return claims


def entails(reasoner: Reasoner, claims: Sequence[Claim], report: Report) -> Verdict:
    entailment = reasoner.entailment(NO_FACTS).into(report)
    base, lost, undecided = entailment.base, list[Claim](), list[Claim]()
    if entailment.facts is not None:
        is_sure = report.complete  # Otherwise a contradiction may have been missed.
        not_shown = _not_shown(_unstated(claims, base), base, is_sure)
        for claim, findings in not_shown.items():
            (lost if is_sure and not findings.gaps else undecided).append(claim)
        together(not_shown.values()).note_in(report)
    names = {name for claim in lost + undecided for name in names_of(claim.axioms)}
    report.warnings += unknown_names(base, sorted(names))
    finish_report(report, base, names)
    follows = False if lost else None if undecided or entailment.facts is None else True
    return Verdict(follows, len(claims), _cited(lost), _cited(undecided), report)


def doubt_about(claim: Claim) -> Findings:
    """Gives the gap of a claim that may follow even if its trials fail."""
    names = names_of(claim.axioms)
    if any(map(v.is_blank, names)):
        return _undecidable(claim, "a blank node stands where OWL 2 needs a name")
    if not SPECIAL_NAMES.isdisjoint(names):
        return _undecidable(claim, "a word of OWL is used as a class or a property")
    return Findings()


def as_gaps_of(findings: Findings, trials: Mapping[Claim, list[Trial]]) -> Findings:
    """Gives the findings with each gap of a definition ascribed to the claim that the user wrote."""
    owners = {s.text(): c for c in (trials if findings.gaps else ()) for s in definitions_of(trials[c])}
    gaps = (
        replace(gap, axiom=owner.text(), file=owner.source) if (owner := owners.get(gap.axiom)) else gap
        for gap in findings.gaps
    )
    warnings = tuple(warning for warning in findings.warnings if FRESH not in warning)
    return replace(findings, gaps=tuple(gaps), warnings=warnings)


def _unstated(claims: Sequence[Claim], base: KnowledgeBase) -> list[Claim]:
    """Leaves out what needs no reasoning, which is nearly all of an earlier release."""
    stated = {axiom for statement in base.statements for axiom in statement.axioms}
    if not len(base.set_aside.triples) and not base.set_aside.statements:
        stated.update(anonymous_axioms(base.ontology))
    # The text of what cannot be read may be cut short, and then says nothing of the rest.
    stated -= {axiom for axiom in stated if type(axiom) is Unsupported and "[…]" in axiom.text}
    groups = [set(axiom.members) for axiom in stated if type(axiom) is DifferentIndividuals]

    def is_stated(axiom: Axiom) -> bool:
        if type(axiom) is DifferentIndividuals and len(axiom.members) > 2:
            return any(group.issuperset(axiom.members) for group in groups)
        return axiom in stated

    rest = [claim for claim in claims if not all(map(is_stated, claim.axioms))]
    facts = {claim: claim.fact for claim in rest if claim.fact}
    names = {str(value) if predicate == v.TYPE else predicate for _, predicate, value in facts.values()}
    triples = base.triples(names) if facts else Triples()
    rows = zip(facts, numbered(facts.values(), base.terms), strict=True)
    found = {claim for claim, row in rows if row in triples}
    return [claim for claim in rest if claim not in found]


def _not_shown(claims: Sequence[Claim], base: KnowledgeBase, is_sure: bool) -> dict[Claim, Findings]:
    """Gives the claims that are not shown to follow. Those with no gap in their findings do not."""
    maker, trials, found = Trials(), dict[Claim, list[Trial]](), dict[Claim, Findings]()
    for claim in claims:
        try:
            trials[claim] = maker.of(claim.axioms)
        except UntriableError as error:
            found[claim] = _undecidable(claim, str(error))
    failing = _failing(trials, base)
    doubtful = [claim for claim, findings in failing.items() if findings.gaps]
    for claim in doubtful if is_sure and len(trials) > 1 and len(doubtful) <= _MOST_ALONE else ():
        del failing[claim]
        failing |= _failing({claim: trials[claim]}, base)
    doubts = {claim: doubt for claim in failing if (doubt := doubt_about(claim)).gaps}
    return found | failing | doubts


def _failing(trials: Mapping[Claim, list[Trial]], base: KnowledgeBase) -> dict[Claim, Findings]:
    claims, owners = list(trials), defaultdict[Trial, list[int]](list)
    for place, own in enumerate(trials.values()):
        for trial in own:
            owners[trial].append(place)
    failing, refuted = dict[int, Findings](), set[int]()
    for batch in batches(owners):
        if batch := [trial for trial in batch if not refuted.issuperset(owners[trial])]:
            outcome = passed(batch, base)
            findings = as_gaps_of(outcome.findings, trials)
            failed = {place for trial in set(batch) - outcome.into(Report()) for place in owners[trial]}
            failing |= dict.fromkeys(sorted(failed - refuted), findings)
            refuted.update(() if findings.gaps else failed)
    return {claims[place]: findings for place, findings in failing.items()}


def _undecidable(claim: Claim, reason: str) -> Findings:
    return of_gaps([Approximation(claim.text(), "not OWL 2 DL", reason, claim.source)])


def _cited(claims: Iterable[Claim]) -> tuple[CitedAxiom, ...]:
    return tuple(sorted(CitedAxiom(claim.text(), claim.source) for claim in claims))
