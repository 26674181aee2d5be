"""`check`: find the conflicts in the data and the unsatisfiable classes."""

from rdfreason.commands.job import Job
from rdfreason.commands.opening import opened_inputs
from rdfreason.commands.reasoning import checked, classified, compiled
from rdfreason.progress import Run
from rdfreason.report import Report


def check(job: Job, run: Run) -> Report:
    with run.going() as report, opened_inputs(job, run) as (_, base):
        set_aside = checked(compiled(base, job, run), job, run).set_aside
        classified(base, set_aside, job, run)
        return report
