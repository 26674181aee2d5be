"""The whole of a run: `materialize`, and `check` and `explain`, which share its first stages."""

from dataclasses import dataclass

from rdfreason.diagnosis.conflicts import cited_axioms
from rdfreason.diagnosis.goals import Goal
from rdfreason.errors import LimitError
from rdfreason.knowledge.hints import unknown_names
from rdfreason.progress import Run
from rdfreason.report import Explanation, Report
from rdfreason.stages import Job, Stages, started
from rdfreason.store.names import INFERRED
from rdfreason.store.publish import target_named


@dataclass(frozen=True)
class Output:
    """What `materialize` writes, and where."""

    graph: str = INFERRED
    schema: bool = False
    dry_run: bool = False
    require_complete: bool = False


def materialize(job: Job, output: Output, run: Run) -> Report:
    with run.going() as report:
        report.graph = graph = target_named(output.graph)
        with started(job, run, graph, writes=not output.dry_run) as stages:
            stages.read_and_compile()
            if (facts := stages.entailed_facts()) is None:
                return report
            if output.schema:
                facts.update(stages.schema_triples(facts))
            publication = stages.compare(graph, facts)
            if output.require_complete and not report.complete:
                raise LimitError("facts may be missing, and completeness was required; nothing was published")
            if output.dry_run:
                report.would_add, report.would_remove = publication.as_lines()
            else:
                stages.publish(publication)
        return report


def check(job: Job, run: Run) -> Report:
    with run.going() as report, started(job, run) as stages:
        stages.read_and_compile()
        stages.check_data()
        stages.classify()
        return report


def explain(job: Job, triple: tuple[str, str, str], run: Run) -> Explanation:
    with run.going() as report, started(job, run) as stages:
        goal = Goal.typed_as(*triple, stages.base.names)
        stages.read_and_compile(goal)
        if job.skip_conflicts:
            stages.check_data()
        return _explanation(goal, stages, report)


def _explanation(goal: Goal, stages: Stages, report: Report) -> Explanation:
    found, base = stages.justify(goal), stages.base
    fact = base.cite(goal.row(base.terms))
    if found is None:
        report.warnings += unknown_names(base, goal)
        return Explanation(fact, False, (), (), report)
    return Explanation(fact, True, cited_axioms(found.statements), tuple(map(base.cite, found.rows)), report)
