"""`query --entailment`: answer SPARQL under the OWL 2 Direct Semantics regime, and write nothing."""

from collections.abc import Callable
from typing import Any

import pyoxigraph as ox

from rdfreason.errors import InputError
from rdfreason.questions.answering import matches_for
from rdfreason.questions.query_blocks import UnanswerableError
from rdfreason.questions.rewriting import Rewriting
from rdfreason.questions.variables import in_order_of
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.reasoner.reasoner import Reasoner
from rdfreason.report import Answer, Report
from rdfreason.sources.store.query_text import Query


def query(
    reasoner: Reasoner, text: str, name: str, take: Callable[[Any, Query], Any], report: Report
) -> Answer:
    """Gives the answer to the query, which has no results if the data is inconsistent.

    `take` makes the answer's results from Oxigraph's, which can be read only once.
    """
    asked = Query.knowing(report.prefixes, text, name)
    if (evaluate := evaluation(reasoner, asked, report)) is None:
        return Answer(None, report)
    try:
        results = evaluate()
        return Answer(take(results, asked), report, _variables(results, asked))
    except RuntimeError as error:  # such as a function that Oxigraph does not know
        raise InputError(f"{name}: {error}") from None


def evaluation(reasoner: Reasoner, asked: Query, report: Report) -> Callable[[], Any] | None:
    """Does all the reasoning, and gives what computes the results without the reasoner."""
    rewriting = _rewritten(asked, reasoner.base)
    report.warnings += dict.fromkeys(rewriting.warnings)
    matches = matches_for(rewriting.lookups(), rewriting.definitions, reasoner, report)
    return None if matches is None else rewriting.evaluation(matches.of, reasoner.base.terms)


def _variables(results: Any, asked: Query) -> list[str]:
    if isinstance(results, ox.QuerySolutions):
        return in_order_of(asked.text, [variable.value for variable in results.variables])
    return [] if isinstance(results, ox.QueryBoolean) else ["subject", "predicate", "object"]


def _rewritten(asked: Query, base: KnowledgeBase) -> Rewriting:
    try:
        return Rewriting(asked.text, base.ontology.sorts)
    except UnanswerableError as error:
        raise InputError(f"{asked.name}: --entailment cannot answer {error}") from None
    except RecursionError:
        raise InputError(f"{asked.name}: is nested too deeply") from None
