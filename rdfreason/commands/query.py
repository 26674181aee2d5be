"""`query --entailment`: answer SPARQL under the OWL 2 Direct Semantics regime, and write nothing."""

from collections.abc import Callable
from typing import Any

from rdfreason.commands.answering import matcher_for
from rdfreason.commands.job import Job
from rdfreason.commands.opening import opened_inputs
from rdfreason.errors import InputError
from rdfreason.progress import Run
from rdfreason.questions.query_blocks import UnanswerableError
from rdfreason.questions.rewriting import Rewriting
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.report import Answer
from rdfreason.sources.store.query_text import Query


def query(job: Job, text: str, name: str, take: Callable[[Any, Query], Any], run: Run) -> Answer:
    """Gives the answer to the query, which has no results if the data is inconsistent.

    `take` makes the answer's results from Oxigraph's, which can be read only once.
    """
    with run.going() as report, opened_inputs(job, run) as (_, base):
        asked = Query.knowing(report.prefixes, text, name)
        rewriting = _rewritten(asked, base)
        report.warnings += dict.fromkeys(rewriting.warnings)
        if (matcher := matcher_for(rewriting.lookups(), rewriting.definitions, base, job, run)) is None:
            return Answer(None, report)
        try:
            return Answer(take(rewriting.results(matcher.matches, base.terms), asked), report)
        except RuntimeError as error:  # such as a function that Oxigraph does not know
            raise InputError(f"{name}: {error}") from None


def _rewritten(asked: Query, base: KnowledgeBase) -> Rewriting:
    try:
        return Rewriting(asked.text, base.ontology.sorts)
    except UnanswerableError as error:
        raise InputError(f"{asked.name}: --entailment cannot answer {error}") from None
    except RecursionError:
        raise InputError(f"{asked.name}: is nested too deeply") from None
