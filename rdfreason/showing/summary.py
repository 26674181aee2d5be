"""Reports and explanations as lines for people."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from rdfreason.report import KINDS_OF_FACT, CitedAxiom, CitedTriple, Explanation, Report, UpdateReport
from rdfreason.wording import counted, graph_text, labeller, selection_note, term_text, triple_text

_EXAMPLES, _GROUPS, _LISTED, _WIDTH = 3, 10, 20, 160
_OF_THE_STATE = {
    "unchanged": "Nothing has changed since the last run.",
    "stale": "The store was read afresh, since another program or a killed run has had it open for writing.",
    "damaged": "The store was read afresh, since the state beside it was damaged.",
}


def of_its_command(report: Report) -> Iterator[str]:
    match report.command:
        case "check":
            yield from checked(report)
        case "load":
            yield f"Loaded {counted(report.added, 'new triple')}."
            yield from (*replaced(report), *left_behind(report.left_behind))
        case "open" if not report.has_result():
            yield from _verdict(report)
            yield f"Nothing is inferred until the conflicts are mended. {_time(report)}"
        case "question":
            yield from _verdict(report) if report.consistent is not None else ()
            yield from completeness(report, "answers") if report.complete or report.approximated else ()
        case _:
            yield from materialized(report, list_all=False) if report.graph else inferred(report)


def updated(report: UpdateReport) -> Iterator[str]:
    for sign, triples in (("+", report.came), ("-", report.went)):
        shown = (triple_text(CitedTriple(str(s), str(p), str(o)), report) for s, p, o in triples[:_LISTED])
        yield from (f"{sign} {text}" for text in shown)
        yield from [f"{sign} and {len(triples) - _LISTED:,} more"] if len(triples) > _LISTED else ()
    yield from _verdict(report)
    if not report.published:
        yield f"The edit was refused, since it would leave the data inconsistent. {_time(report)}"
    elif report.has_result():
        yield from _qualifications(report)
        changes = f"{report.added:,} added, {report.removed:,} removed"
        yield f"Inferred {counted(report.inferred, 'triple')} ({changes}). {_time(report)}"
    else:
        yield f"The edit was made, but nothing is inferred until the conflicts are mended. {_time(report)}"


def materialized(report: Report, list_all: bool) -> Iterator[str]:
    """Gives the summary of `materialize`. With `list_all` it has every change of a dry run."""
    for sign, lines in (("+", report.would_add), ("-", report.would_remove)):
        yield from _some([f"{sign} {line}" for line in lines], len(lines) if list_all else _LISTED)
    yield from _verdict(report)
    yield from left_behind(report.left_behind)
    if not report.has_result():
        yield f"Nothing was published.{_hint_at_skipping(report, 'publishes')} {_time(report)}"
        return
    yield from _qualifications(report, ", still in the store")
    yield from replaced(report)
    yield from [_OF_THE_STATE[report.state]] if report.state in _OF_THE_STATE else ()
    changes = f"{report.added:,} added, {report.removed:,} removed"
    if not report.published:
        changes = f"{report.added:,} would be added, {report.removed:,} removed; nothing was written"
    yield f"Inferred {counted(report.inferred, 'triple')} for <{report.graph}> ({changes}). {_time(report)}"


def replaced(report: Report) -> Iterator[str]:
    """Gives what `--replace` or `--patch` has done to each graph."""
    verbs = ("Replaced", "Would replace") if report.replaced else ("Patched", "Would patch")
    lines = [
        f"{verbs[not report.published]} the data of {graph_text(graph)} "
        f"({counts['added']:,} added, {counts['removed']:,} removed)."
        for graph, counts in (report.replaced or report.patched).items()
    ]
    yield from _some(lines, _LISTED)


def left_behind(graphs: Sequence[str]) -> Iterator[str]:
    if graphs:
        yield f"{counted(len(graphs), 'staging graph')} left behind, unless another run is still going:"
        yield from _some([f"  <{graph}>" for graph in graphs], _LISTED)
        yield "  SPARQL's DROP GRAPH removes one, and `rdfreason clear` removes all with the inferred graphs."


def inferred(report: Report) -> Iterator[str]:
    yield from _verdict(report)
    if report.has_result():
        yield from _qualifications(report)
        yield f"Inferred {counted(report.inferred, 'triple')}. {_time(report)}"
    else:
        yield f"Nothing was written.{_hint_at_skipping(report, 'writes')} {_time(report)}"


def _hint_at_skipping(report: Report, verb: str) -> str:
    can_be_skipped = all(conflict.triples for conflict in report.conflicts)
    return f" `--on-conflict skip` {verb} what follows from the rest." if can_be_skipped else ""


def _qualifications(report: Report, whereabouts: str = "") -> Iterator[str]:
    """Gives what the reader of a result must know: what it leaves out, and what it may lack."""
    if report.set_aside:
        yield f"Set aside {counted(len(report.set_aside), 'triple')}{whereabouts}:"
        yield from _some([f"  {triple_text(triple, report)}" for triple in report.set_aside], _LISTED)
    if report.set_aside_axioms:
        yield f"Set aside {counted(len(report.set_aside_axioms), 'assertion')}:"
        yield from _some(list(_cited(report.set_aside_axioms, (), report, "  ")), _LISTED)
    yield from _unsatisfiable(report) if report.unsatisfiable else ()
    yield from completeness(report)
    if note := selection_note(report.only, report.about):
        yield f"The result is {note}."
    # If all are about the ontology's individuals, those are most likely the data.
    if report.inferred / 2 < report.about_ontology < report.inferred:
        yield (
            f"{math.floor(100 * report.about_ontology / report.inferred)}% of the inferred triples are about "
            "nodes that only the ontology has; `--about data` leaves those out."
        )


def checked(report: Report) -> Iterator[str]:
    yield from _verdict(report)
    yield from _unsatisfiable(report)
    yield from completeness(report, "findings")
    yield _time(report)


def explained(explanation: Explanation) -> Iterator[str]:
    report = explanation.report
    fact = triple_text(explanation.fact, report)
    if explanation.follows:
        has_premises = explanation.axioms or explanation.triples
        yield f"{fact} follows from" + (":" if has_premises else " OWL itself: it always holds.")
        yield from _cited(explanation.axioms, explanation.triples, report, "  ")
    elif explanation.is_moot():
        yield from _verdict(report)
        yield "Everything follows from a contradiction. Mend the data, or use `--on-conflict skip`."
    elif report.complete:
        yield f"{fact} does not follow."
    else:
        yield f"{fact} does not follow from what could be used."
        yield from completeness(report)


def answered(report: Report) -> Iterator[str]:
    """Gives what qualifies the answer to a question, which is nothing if all is well."""
    if not report.has_result():
        yield from _verdict(report)
        yield "Everything follows from a contradiction. Mend the data, or use `--on-conflict skip`."
        return
    if count := len(report.set_aside) + len(report.set_aside_axioms):
        yield f"Inconsistent: the answer does without {counted(count, 'record')}, which `check` lists."
    if report.approximated:
        yield from completeness(report, "answers", listed_by="`check --report FILE`")


def completeness(report: Report, missing: str = "facts", listed_by: str = "`--report FILE`") -> Iterator[str]:
    if not (gaps := report.approximated):
        yield f"Complete: no {missing} are missing."
        return
    kinds, labelled = Counter(gap.kind for gap in gaps), labeller(report)
    yield f"Incomplete: {missing} may be missing. Used only in part:"
    for kind, count in kinds.most_common():
        yield f"  {kind}: {count:,}"
        examples = [gap for gap in gaps if gap.kind == kind][:_EXAMPLES]
        for reason in dict.fromkeys(gap.reason for gap in examples):
            alike = (gap for gap in examples if gap.reason == reason)
            yield from (f"    {labelled(_cut(gap.axiom))}  [{gap.file}]" for gap in alike)
            yield f"      ({labelled(reason)})"
    if kinds.most_common(1)[0][1] > _EXAMPLES:
        yield f"  {listed_by} lists them all."
    if doubtful := report.may_be_missing:
        whole = [kind for kind in KINDS_OF_FACT if kind not in doubtful]
        yield f"  Every fact found is sure. These kinds may be missing: {', '.join(doubtful)}." + (
            f" These are all there: {', '.join(whole)}." if whole else ""
        )


def _verdict(report: Report) -> Iterator[str]:
    if report.consistent:
        yield "Consistent."
        return
    groups = report.conflict_groups()
    yield f"Inconsistent: {counted(len(report.conflicts), 'conflict')}."
    for group in groups[:_GROUPS]:
        yield (
            f"  {counted(len(group), 'conflict')} with:"
            if group[0].axioms
            else f"  {counted(len(group), 'conflict')}:"
        )
        yield from _cited(group[0].axioms, (), report, "    ")
        for conflict in (conflict for conflict in group[:_EXAMPLES] if conflict.triples):
            lines = list(_some(list(_cited((), conflict.triples, report, "")), _LISTED))
            yield from (f"    {'  ' if i else '* '}{line}" for i, line in enumerate(lines))
            if conflict.also:
                example = triple_text(conflict.also[0], report)
                yield f"      ({len(conflict.also):,} more can stand in for these, such as {example})"
    if len(groups) > _GROUPS or any(len(group) > _EXAMPLES for group in groups):
        yield "  `--report FILE` lists them all."


def _unsatisfiable(report: Report) -> Iterator[str]:
    names = [f"  {term_text(f'<{name}>', report)}" for name in report.unsatisfiable]
    yield (
        f"{counted(len(names), 'class', 'classes')} can have no instance:"
        if names
        else "No class is unsatisfiable."
    )
    yield from _some(names, _LISTED)


def _cited(
    axioms: Sequence[CitedAxiom], triples: Iterable[CitedTriple], report: Report, indent: str
) -> Iterator[str]:
    labelled = labeller(report) if axioms else str
    yield from (f"{indent}{labelled(axiom.axiom)}  [{axiom.file}]" for axiom in axioms)
    for triple in triples:
        yield f"{indent}{triple_text(triple, report)}" + (
            f"  [{', '.join(triple.sources)}]" if triple.sources else ""
        )


def _some(lines: list[str], most: int) -> Iterator[str]:
    yield from lines[:most]
    if len(lines) > most:
        yield f"  … and {len(lines) - most:,} more"


def _cut(text: str) -> str:
    return text if len(text) <= _WIDTH else text[: _WIDTH - 1] + "…"


def _time(report: Report) -> str:
    return f"Took {report.seconds.get('total', 0):.1f} s."
