"""`explain`: find the axioms and triples that one fact needs."""

from rdfreason.columns.triples import Triples
from rdfreason.commands.citing import finished_explanation
from rdfreason.commands.job import Job
from rdfreason.commands.opening import opened_inputs
from rdfreason.commands.reasoning import (
    Problem,
    add_gaps,
    add_shortfalls,
    checked,
    compiled,
    require_consistency,
    without_conflicts,
)
from rdfreason.diagnosis.conflicts import cited_axioms
from rdfreason.diagnosis.explain import justify, supposing
from rdfreason.diagnosis.goals import Goal
from rdfreason.diagnosis.justify import Justification
from rdfreason.diagnosis.unrounded import unrounded
from rdfreason.evaluation.facts import InconsistentError
from rdfreason.progress import Run
from rdfreason.reading.owl.sorts import DATA
from rdfreason.reading.owl.vocabulary import SUB_PROPERTY
from rdfreason.reasoner.audit.data_hierarchy import data_hierarchy_gaps
from rdfreason.reasoner.audit.relevance import in_view_of
from rdfreason.reasoner.audit.warnings import unknown_names
from rdfreason.report import Explanation


def explain(job: Job, triple: tuple[str, str, str], run: Run) -> Explanation:
    with run.going() as report, opened_inputs(job, run) as (_, base):
        goal = Goal.typed_as(*triple, base.names)
        problem = compiled(base, job, run, goal)
        if job.skip_conflicts:
            problem = checked(problem, job, run)
        found = _justification(goal.as_concluded(base), problem, job, run)
        if found is None and (report.consistent or job.skip_conflicts):
            found = _justification_before_rounding(goal, problem, job, run)
        fact = base.cite(goal.row(base.terms))
        if found is None:
            report.warnings += unknown_names(base, goal)
            return finished_explanation(Explanation(fact, False, (), (), report), base)
        report.warnings = in_view_of(Triples.of_rows([goal.row(base.terms)]), report.warnings, base)
        axioms, triples = cited_axioms(found.statements), tuple(map(base.cite, found.rows))
        return finished_explanation(Explanation(fact, True, axioms, triples, report), base)


def _justification_before_rounding(goal: Goal, problem: Problem, job: Job, run: Run) -> Justification | None:
    if (exact := unrounded(goal, problem.reasoner, problem.premises, problem.base.triples())) is None:
        return None
    value = problem.base.terms.text(exact.row(problem.base.terms)[2])
    run.report.warnings.append(f"the value that follows is {value}, which is rounded in a store")
    return _justification(exact, problem, job, run)


def _justification(goal: Goal, problem: Problem, job: Job, run: Run) -> Justification | None:
    run.begin("explain")
    base, reasoner, premises, report = problem.base, problem.reasoner, problem.premises, run.report
    triples = base.triples() - problem.set_aside.triples
    if goal.is_of_schema():
        reasoner, premises = supposing(goal, reasoner, triples)
    try:
        found = justify(goal, reasoner, triples)
        if found is None and report.consistent is None:
            if goal.is_of_schema():  # The search took any contradiction for a proof.
                require_consistency(problem)
            report.consistent = True
    except InconsistentError:
        if report.consistent is None:
            without_conflicts(problem, job, run, to_the_end=False)
        return None
    add_shortfalls(report, base, reasoner, premises)
    if found is None and goal.predicate == SUB_PROPERTY and DATA in base.ontology.sorts.of(goal.subject):
        add_gaps(report, data_hierarchy_gaps(reasoner.usage.statements), doubtful=())
    return found
