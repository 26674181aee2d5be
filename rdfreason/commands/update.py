"""One edit of a reasoner that stays: whether it is accepted, and its report."""

import logging
from collections.abc import Sequence
from copy import copy
from dataclasses import fields

import pyoxigraph as ox

from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Triples
from rdfreason.errors import LimitError
from rdfreason.progress import begin
from rdfreason.reading.owl.vocabulary import OWL
from rdfreason.reasoner.counts import count, sizes_of
from rdfreason.reasoner.updating.materialization import Materialization
from rdfreason.report import Report, UpdateReport
from rdfreason.sources.tables.reading import rows_of_triples
from rdfreason.sources.tables.table import OBJECT, PREDICATE, Rows, stacked
from rdfreason.sources.tables.writing import rdf_triples

_IMPORTS = OWL + "imports"


def updated(
    state: Materialization,
    add: Sequence[ox.Triple],
    remove: Sequence[ox.Triple],
    require_complete: bool,
    report: UpdateReport,
) -> Materialization:
    """Gives what follows after the edit, or the same `state` if it is refused.

    Data that is inconsistent already may always lose triples, or it could not be mended one step at a time.
    """
    begin("update")
    terms = state.source.terms
    added, removed = rows_of_triples(add, terms), rows_of_triples(remove, terms)
    report.warnings += unread_imports(stacked([added, removed]), terms)
    after, came, went, why_afresh = state.edited(added, removed)
    if why_afresh:
        logging.getLogger("rdfreason").debug("reasoned on all the data, since %s", why_afresh)
    if not after.report.has_result() and (add or state.report.has_result()):
        report_of(after, Triples(), Triples(), False, report)
        count(report, state.sizes, ({}, {}), ({}, {}))
        return state
    report_of(after, came, went, require_complete, report)
    report.came, report.went, report.published = rdf_triples(came, terms), rdf_triples(went, terms), True
    return after


def unread_imports(edit: Rows, terms: Terms) -> list[str]:
    iris = {*map(terms.text, edit[OBJECT][edit[PREDICATE] == terms.of_name(_IMPORTS)].tolist())}
    return [
        f"imports are followed only on opening, so the edit neither reads nor drops {i}" for i in sorted(iris)
    ]


def report_of(
    state: Materialization, came: Triples, went: Triples, require_complete: bool, report: Report
) -> None:
    """Fills in the report of a run that has got to this state."""
    warnings, terms = report.warnings, state.source.terms
    for key in (
        each.name for each in fields(Report) if each.name not in ("seconds", "by_class", "by_property")
    ):
        setattr(report, key, copy(getattr(state.report, key)))
    report.warnings = list(dict.fromkeys([*warnings, *report.warnings]))
    count(report, state.sizes, sizes_of(came, terms), sizes_of(went, terms))
    if require_complete and report.has_result() and not report.complete:
        raise LimitError("facts may be missing, and completeness was required; nothing was changed")
