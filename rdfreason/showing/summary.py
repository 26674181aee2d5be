"""Reports and explanations as lines for people."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from rdfreason.report import (
    KINDS_OF_FACT,
    Approximation,
    Breach,
    CitedAxiom,
    CitedTriple,
    Conflict,
    Explanation,
    Report,
    UpdateReport,
    Verdict,
)
from rdfreason.wording import (
    asked_text,
    counted,
    graph_text,
    labeller,
    selection_note,
    term_text,
    triple_text,
)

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
    if report.relations is not None:
        yield f"Inferred {counted(report.relations, 'relation')} for <{report.graph}:relations>."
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
        noun = "triple" if report.relations is None else "relation"
        yield f"Inferred {counted(report.inferred, noun)}. {_time(report)}"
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
    yield from _roots(report) if report.roots else _unsatisfiable(report)
    if empty := report.unsatisfiable_properties:
        yield f"{counted(len(empty), 'property', 'properties')} can link nothing:"
        yield from _some(_named(empty, report, "  "), _LISTED)
    yield from _equivalents(report) if "equivalent" in report.fail_on else ()
    if report.profile:
        yield f"Not in OWL 2 DL: {counted(len(report.profile), 'breach', 'breaches')}."
        yield from _by_kind(report.profile, report, _LISTED)
    elif "profile" in report.fail_on:
        yield "In OWL 2 DL."
    yield from completeness(report, "findings")
    if report.failed:
        yield f"Failed: {', '.join(report.failed)}."
    yield _time(report)


def explained(explanation: Explanation) -> Iterator[str]:
    report = explanation.report
    fact = asked_text(explanation)
    if explanation.follows:
        has_premises = explanation.axioms or explanation.triples
        yield f"{fact} follows from" + (":" if has_premises else " OWL itself: it always holds.")
        for place, grounds in enumerate(explanation.all_grounds()):
            yield from ["It also follows from:"] if place else ()
            yield from (*_cited((), grounds.triples, report, "  "), *_cited(grounds.axioms, (), report, "  "))
    elif explanation.is_moot():
        yield from answered(report)
    elif report.complete:
        yield f"{fact} does not follow."
    else:
        yield f"{fact} does not follow from what could be used."
        yield from completeness(report)


def judged(verdict: Verdict, list_all: bool) -> Iterator[str]:
    report, tested = verdict.report, counted(verdict.tested, "axiom or fact", "axioms and facts")
    for cited, heading in ((verdict.not_entailed, "Not entailed"), (verdict.undecided, "Undecided")):
        if cited:
            lines = list(_cited(cited, (), report, "  "))
            yield f"{heading}: {len(lines):,} of {tested}."
            yield from _some(lines, len(lines) if list_all else _LISTED)
    if verdict.follows:
        yield f"Entailed: {verdict.tested:,} of {tested}."
    gaps = report.approximated if verdict.undecided else []
    yield from answered(replace(report, approximated=gaps, may_be_missing=[]), "`--format json`")


def answered(report: Report, listed_by: str = "`check --report FILE`") -> Iterator[str]:
    """Gives what qualifies the answer to a question, which is nothing if all is well."""
    if not report.has_result():
        yield from _verdict(report)
        yield "Everything follows from a contradiction. Mend the data, or use `--on-conflict skip`."
        return
    if count := len(report.set_aside) + len(report.set_aside_axioms):
        yield f"Inconsistent: the answer does without {counted(count, 'record')}, which `check` lists."
    if report.approximated:
        yield from completeness(report, "answers", listed_by)


def completeness(report: Report, missing: str = "facts", listed_by: str = "`--report FILE`") -> Iterator[str]:
    if ignored := report.ignored_imports:
        yield f"Ignored {counted(len(ignored), 'import')}:"
        yield from _some([f"  <{iri}>" for iri in ignored], _LISTED)
    if not (gaps := report.approximated):
        yield f"Complete: no {missing} are missing."
        return
    yield f"Incomplete: {missing} may be missing. Used only in part:"
    yield from _by_kind(gaps, report, _EXAMPLES, listed_by)
    if doubtful := report.may_be_missing:
        whole = [kind for kind in KINDS_OF_FACT if kind not in doubtful]
        yield f"  Every fact found is sure. These kinds may be missing: {', '.join(doubtful)}." + (
            f" These are all there: {', '.join(whole)}." if whole else ""
        )


def foretold(conflict: Conflict | None, report: Report) -> Iterator[str]:
    """Gives the verdict, or else the first conflict, of a run that is still going."""
    if conflict is None:
        yield "Inconsistent. Looking for the conflicts."
    else:
        yield "The first conflict:"
        yield from _some(list(_cited(conflict.axioms, conflict.triples, report, "  ")), _LISTED)


def _by_kind(
    findings: Sequence[Approximation | Breach], report: Report, most: int, listed_by: str = "`--report FILE`"
) -> Iterator[str]:
    kinds, labelled = Counter(each.kind for each in findings), labeller(report)
    for kind, count in kinds.most_common():
        yield f"  {kind}: {count:,}"
        examples = [each for each in findings if each.kind == kind][:most]
        for reason in dict.fromkeys(each.reason for each in examples):
            alike = (each for each in examples if each.reason == reason)
            yield from (f"    {labelled(_cut(each.axiom))}  [{each.file}]" for each in alike)
            yield f"      ({labelled(reason)})"
    if kinds.most_common(1)[0][1] > most:
        yield f"  {listed_by} lists them all."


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
    names = _named(report.unsatisfiable, report, "  ")
    yield (
        f"{counted(len(names), 'class', 'classes')} can have no instance:"
        if names
        else "No class is unsatisfiable."
    )
    yield from _some(names, _LISTED)


def _roots(report: Report) -> Iterator[str]:
    classes = counted(len(report.unsatisfiable), "class", "classes")
    yield f"{classes} can have no instance, with {counted(len(report.roots), 'root')}:"
    for root in report.roots[:_LISTED]:
        yield f"  {term_text(f'<{root.name}>', report)}, because of:"
        yield from _cited(root.axioms, root.triples, report, "    ")
        if root.derived:
            yield f"    That leaves {counted(len(root.derived), 'other class', 'other classes')} without one:"
            yield from _some(_named(root.derived, report, "      "), _GROUPS, "      ")
    if len(report.roots) > _LISTED:
        yield "  `--report FILE` lists them all."
    if rest := report.without_a_root():
        yield "  Not traced to a root:"
        yield from _some(_named(rest, report, "    "), _LISTED, "    ")


def _equivalents(report: Report) -> Iterator[str]:
    if not report.equivalent:
        yield "No classes are equivalent without being stated so."
        return
    yield f"Equivalent without being stated so: {counted(len(report.equivalent), 'group')} of classes."
    yield from _some([f"  {', '.join(_named(group, report))}" for group in report.equivalent], _LISTED)


def _named(iris: Iterable[str], report: Report, indent: str = "") -> list[str]:
    return [indent + term_text(f"<{iri}>", report) for iri in iris]


def _cited(
    axioms: Sequence[CitedAxiom], triples: Iterable[CitedTriple], report: Report, indent: str
) -> Iterator[str]:
    labelled = labeller(report) if axioms else str
    yield from (f"{indent}{labelled(axiom.axiom)}  [{axiom.file}]" for axiom in axioms)
    for triple in triples:
        yield f"{indent}{triple_text(triple, report)}" + (
            f"  [{', '.join(triple.sources)}]" if triple.sources else ""
        )


def _some(lines: list[str], most: int, indent: str = "  ") -> Iterator[str]:
    yield from lines[:most]
    if len(lines) > most:
        yield f"{indent}… and {len(lines) - most:,} more"


def _cut(text: str) -> str:
    return text if len(text) <= _WIDTH else text[: _WIDTH - 1] + "…"


def _time(report: Report) -> str:
    return f"Took {report.seconds.get('total', 0):.1f} s."
