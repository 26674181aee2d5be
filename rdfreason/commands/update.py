"""One edit of a reasoner that stays: whether it is accepted, and its report."""

import logging
from collections.abc import Sequence
from copy import copy
from dataclasses import fields

import numpy as np
import pyoxigraph as ox

from rdfreason.columns.triples import Triples
from rdfreason.errors import InputError, LimitError
from rdfreason.progress import begin
from rdfreason.reading.owl.vocabulary import OWL
from rdfreason.reasoner.counts import count, sizes_of
from rdfreason.reasoner.updating.materialization import Materialization
from rdfreason.report import Report, UpdateReport
from rdfreason.sources.tables.reading import rows_of_triples
from rdfreason.sources.tables.table import OBJECT, PREDICATE, Rows, are_among, as_triples
from rdfreason.sources.tables.writing import rdf_triples
from rdfreason.wording import counted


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
    is_there = are_among(removed, state.source.table.matching(removed)) if remove else np.ones(0, bool)
    _refuse_other_imports(state, added, removed[:, is_there])
    if not is_there.all():
        absent = as_triples(removed[:, ~is_there], terms)
        report.warnings.append(
            f"the data lacks {counted(len(absent), 'triple')} to be removed, "
            f"such as {rdf_triples(absent, terms)[0]}"
        )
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


def _refuse_other_imports(state: Materialization, added: Rows, removed: Rows) -> None:
    """The imports of data files are read on opening, and those of a store never are."""
    base, terms = state.reasoner.base, state.source.terms
    imports = terms.find([f"<{OWL}imports>".encode()])
    new, lost = (rows[:, rows[PREDICATE] == imports] for rows in (added, removed))
    if base.has_store or not (new.size or lost.size):
        return
    at_hand = {f"<{iri}>" for file in base.files.ontologies for iri in file.header}
    others = {*map(terms.text, new[OBJECT][~are_among(new, state.source.table.matching(new))].tolist())}
    others = (others - at_hand) | {*map(terms.text, lost[OBJECT][~are_among(lost, new)].tolist())}
    if others:
        raise InputError(f"the edit changes the import of {min(others)}; open a new Reasoner for that")


def report_of(
    state: Materialization, came: Triples, went: Triples, require_complete: bool, report: Report
) -> None:
    """Fills in the report of a run that has got to this state."""
    warnings, terms = report.warnings, state.source.terms
    its_own = "seconds", "by_class", "by_property", "state"
    for key in (each.name for each in fields(Report) if each.name not in its_own):
        setattr(report, key, copy(getattr(state.report, key)))
    report.warnings = list(dict.fromkeys([*warnings, *report.warnings]))
    count(report, state.sizes, sizes_of(came, terms), sizes_of(went, terms))
    if require_complete and report.has_result() and not report.complete:
        raise LimitError("facts may be missing, and completeness was required; nothing was changed")
