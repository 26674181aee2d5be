"""The stages that reason. Each gives a new value, and notes what it found in the run's report."""

import math
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from rdfreason.columns.arrays import distinct, joined
from rdfreason.columns.triples import Triples
from rdfreason.commands.job import Job
from rdfreason.diagnosis.conflicts import ConflictFinder, cited_axioms
from rdfreason.diagnosis.goals import Goal
from rdfreason.diagnosis.justify import OutOfTimeError
from rdfreason.evaluation.facts import InconsistentError
from rdfreason.progress import Run
from rdfreason.reading.owl.ontology import Statement
from rdfreason.reasoner.audit.certainty import doubtful_kinds
from rdfreason.reasoner.audit.gaps import approximations, weakened
from rdfreason.reasoner.audit.literals import builtin_warnings, literal_warnings
from rdfreason.reasoner.audit.warnings import unfollowed_imports, warnings
from rdfreason.reasoner.inference import Inference, Reasoner
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.reasoner.owl_full.puns import pun_warnings
from rdfreason.reasoner.owl_full.rounds import last_round
from rdfreason.reasoner.shortcuts.premises import Premises, premises_of
from rdfreason.reasoner.shortcuts.sharing import hidden_gains
from rdfreason.reasoner.shortcuts.usage import Usage
from rdfreason.reasoner.taxonomy import Taxonomy, depends_on_data
from rdfreason.report import KINDS_OF_FACT, Approximation, Report

_DIAGNOSIS_SECONDS = 15
"""A run that is going to fail spends this long on saying why, and ten times what it has taken so far."""


@dataclass(frozen=True)
class SetAside:
    """The triples and the assertions of the conflicts, without which the rest is consistent."""

    triples: Triples = field(default_factory=Triples)
    statements: Sequence[Statement] = ()


@dataclass(frozen=True)
class Problem:
    """A compiled knowledge base, and the premises to run it on."""

    base: KnowledgeBase
    reasoner: Reasoner
    premises: Premises
    set_aside: SetAside = field(default_factory=SetAside)
    inference: Inference | None = None
    """What follows, if OWL Full has made it necessary to find that out already."""
    lacks_conclusions: bool = False
    """Whether a contradiction has kept the conclusions of OWL Full from being drawn to the end."""
    goal: Goal | None = None


def compiled(base: KnowledgeBase, job: Job, run: Run, goal: Goal | None = None) -> Problem:
    """Reads the triples that the axioms can use, and compiles the axioms that those can reach."""

    def one_round(vocabulary: set[str]) -> tuple[Reasoner, Premises]:
        run.begin("read data")
        usage = base.read_data(vocabulary, set(goal.vocabulary() if goal else ()))
        if goal:
            base.read_objects()
        premises = premises_of(base.triples(), usage, base.terms)
        found = warnings(base, premises, has_data=job.store is not None)
        found += () if job.tbox else unfollowed_imports(base)
        add_warnings(run.report, found)
        run.begin("compile")
        reasoner = Reasoner(usage, base.terms, premises.members, premises.links, job.method)
        add_warnings(run.report, literal_warnings(base, reasoner, premises))
        if reasoner.touches_everyone():
            run.begin("read data")
            premises.individuals.append(base.read_everyone())
        return reasoner, premises

    last = last_round(base, one_round, lambda: run.begin("evaluate"))
    if last.inference:
        add_warnings(run.report, pun_warnings(base, last.inference.triples))
    return Problem(base, last.reasoner, last.premises, SetAside(), last.inference, last.is_cut_short, goal)


def inferred(problem: Problem, job: Job, run: Run) -> tuple[Inference, SetAside] | None:
    """Gives what follows, or None if the data is inconsistent and is to stay so."""
    run.begin("evaluate")
    inference: Inference | None
    try:
        inference = problem.inference or problem.reasoner.infer(problem.premises)
        run.report.consistent = True
    except InconsistentError:
        problem, inference = without_conflicts(problem, job, run, to_the_end=job.skip_conflicts)
    if inference is None or not (run.report.consistent or job.skip_conflicts):
        return None
    add_shortfalls(run.report, problem.base, problem.reasoner, problem.premises)
    return _with_what_equals_share(problem, inference), problem.set_aside


def _with_what_equals_share(problem: Problem, inference: Inference) -> Inference:
    """Where individuals may be equal by cases, asks again with the triples that the engine was spared."""
    if not (possible := inference.equalities_in_models):
        return inference
    base, earlier, set_aside = problem.base, problem.reasoner, problem.set_aside.triples
    individuals = distinct(joined(equalities.individuals for equalities in possible))
    around = (base.source.read_around(base.terms, individuals) | base.triples()) - set_aside
    around.update(problem.premises.copies)
    if not (asked := hidden_gains(around, inference.equalities, possible, earlier.usage, base.terms)):
        return inference
    base.read_also(asked)
    usage = Usage(earlier.usage.statements, asked)
    premises = premises_of(base.triples() - set_aside, usage, base.terms)
    reasoner = Reasoner(usage, base.terms, premises.members, premises.links, earlier.method)
    return inference._replace(triples=inference.triples | reasoner.asking_for(asked).infer(premises).triples)


def checked(problem: Problem, job: Job, run: Run) -> Problem:
    """Gives the problem without its conflicts, all of which the report then lists."""
    run.begin("evaluate")
    try:
        require_consistency(problem)
        run.report.consistent = True
    except InconsistentError:
        problem, _ = without_conflicts(problem, job, run, to_the_end=True)
    add_shortfalls(run.report, problem.base, problem.reasoner, problem.premises)
    return problem


def require_consistency(problem: Problem) -> None:
    """Raises `InconsistentError` unless all the triples have a model."""
    base, reasoner = problem.base, problem.reasoner
    if problem.inference is None:
        reasoner.asking_for(set()).check(premises_of(base.triples(), reasoner.usage, base.terms))


def without_conflicts(
    problem: Problem, job: Job, run: Run, to_the_end: bool
) -> tuple[Problem, Inference | None]:
    """Gives the rest, and what follows from it if it is consistent and the search got that far."""
    report = run.report
    report.consistent = False
    run.begin("find conflicts")
    allowed = math.inf if to_the_end else _DIAGNOSIS_SECONDS + 10 * sum(report.seconds.values())
    finder = ConflictFinder(problem.base, problem.reasoner, time.monotonic() + allowed)
    try:
        if rest := finder.run():
            finder.name_overlaps()
    except OutOfTimeError:
        report.warnings.append("the search for conflicts was cut short; `rdfreason check` finishes it")
        rest = None
    report.conflicts = sorted([*report.conflicts, *finder.conflicts()])
    set_aside = SetAside(
        finder.set_aside() | problem.base.withheld, [*problem.set_aside.statements, *finder.dropped]
    )
    if job.skip_conflicts and rest:
        report.set_aside = sorted(triple for conflict in report.conflicts for triple in conflict.triples)
        report.set_aside_axioms = list(cited_axioms(list(set_aside.statements)))
    if rest and to_the_end and problem.lacks_conclusions:
        return _concluded_again(problem, set_aside, job, run)
    return Problem(problem.base, finder.reasoner, finder.premises, set_aside), rest


def _concluded_again(
    problem: Problem, set_aside: SetAside, job: Job, run: Run
) -> tuple[Problem, Inference | None]:
    """Draws the conclusions of OWL Full afresh, since some may rest on a triple that is now set aside."""
    base = problem.base
    base.withhold(set_aside.triples, set_aside.statements)
    again = compiled(base, job, run, problem.goal)
    again = replace(again, set_aside=SetAside(base.withheld, set_aside.statements))
    if again.lacks_conclusions:
        return without_conflicts(again, job, run, to_the_end=True)
    return again, again.inference or again.reasoner.infer(again.premises)


def classified(
    base: KnowledgeBase, set_aside: SetAside, job: Job, run: Run, facts: Triples | None = None
) -> Taxonomy:
    """Gives the taxonomy, whose unsatisfiable classes the report then lists."""
    run.begin("classify")
    kept = [statement for statement in base.ontology.statements if statement not in set_aside.statements]
    if depends_on_data(kept):
        base.read_also(base.ontology.classes | base.ontology.properties)
    known = (base.triples() - set_aside.triples) | (facts or Triples())
    taxonomy = Taxonomy(replace(base.ontology, statements=kept), base.terms, known, job.method)
    run.report.unsatisfiable = taxonomy.unsatisfiable()
    add_gaps(run.report, weakened(kept, taxonomy.caveats))
    return taxonomy


def add_shortfalls(report: Report, base: KnowledgeBase, reasoner: Reasoner, premises: Premises) -> None:
    """Notes what a reasoner that has been run could not use, and which of its built-ins failed."""
    gaps = approximations(base, reasoner, premises)
    add_gaps(report, gaps, doubtful_kinds(reasoner.usage, gaps) if gaps else ())
    add_warnings(report, builtin_warnings(reasoner))


def add_warnings(report: Report, found: Iterable[str]) -> None:
    report.warnings = list(dict.fromkeys([*report.warnings, *found]))


def add_gaps(report: Report, gaps: Iterable[Approximation], doubtful: Iterable[str] = KINDS_OF_FACT) -> None:
    """Lists each axiom once, and settles whether the run is complete, and what it may lack."""
    if gaps := list(gaps):
        kinds = {*report.may_be_missing, *doubtful}
        report.may_be_missing = [kind for kind in KINDS_OF_FACT if kind in kinds]
    first = {(gap.axiom, gap.file): gap for gap in reversed([*report.approximated, *gaps])}
    report.approximated = sorted(first.values(), key=lambda gap: (gap.kind, gap.file, gap.axiom))
    report.complete = not report.approximated
