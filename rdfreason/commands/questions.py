"""`ask`, `query`, `explain`, `entails` and `check`: each puts one question, and writes nothing."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from rdfreason.commands.job import Job
from rdfreason.commands.opening import opened_inputs
from rdfreason.diagnosis import check as checking
from rdfreason.diagnosis import entails as entailing
from rdfreason.diagnosis import explain as explaining
from rdfreason.progress import Run
from rdfreason.questions import ask as asking
from rdfreason.questions import query as querying
from rdfreason.reasoner.reasoner import Reasoner
from rdfreason.report import Answer, Explanation, Report, Verdict


def ask(job: Job, text: str, find: str, direct: bool, run: Run, with_labels: bool = False) -> Answer:
    with _asked(job, text, run) as reasoner:
        return asking.ask(reasoner, text, find, direct, run.report, with_labels)


def query(job: Job, text: str, name: str, take: Callable[..., Any], run: Run) -> Answer:
    with _asked(job, text, run) as reasoner:
        return querying.query(reasoner, text, name, take, run.report)


def explain(job: Job, triple: Sequence[str], run: Run, most: int = 1) -> Explanation:
    with _asked(job, " ".join(triple), run) as reasoner:
        return explaining.explain(reasoner, triple, run.report, most)


def explain_axiom(job: Job, text: str, run: Run, most: int = 1) -> Explanation:
    with _asked(job, text, run) as reasoner:
        return explaining.explain_axiom(reasoner, text, run.report, most)


def entails(job: Job, file: str, run: Run) -> Verdict:
    with _asked(job, "", run) as reasoner:
        claims = entailing.claims_in(file, reasoner.base, run.report, job.fetch_imports)
        return entailing.entails(reasoner, claims, run.report)


def check(job: Job, fail_on: Sequence[str], run: Run) -> Report:
    with _asked(job, "", run) as reasoner:
        return checking.check(reasoner, run.report, fail_on)


@contextmanager
def _asked(job: Job, question: str, run: Run) -> Iterator[Reasoner]:
    with run.going() as report, opened_inputs(job, run) as reasoner:
        report.command = "question"
        report.warnings += reasoner.base.files.doubts_about(report.prefixes, question)
        yield reasoner
