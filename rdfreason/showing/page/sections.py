"""The parts of the page. Each piece of the user's text passes through `_text`, and none goes in a script."""

import html
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from rdfreason.report import Approximation, Breach, CitedAxiom, CitedTriple, Conflict, Count, Report
from rdfreason.wording import counted, labeller, plain, selection_note, term_text, triple_text

_LONGEST_TEXT = 400
_BARS, _ROWS, _GROUPS, _LINES, _UNFOLDED = 15, 200, 100, 20, 5
_CONFLICT_CHARACTERS = 600_000
"""Shared evenly among the groups, so that a large one cannot crowd the others out."""


def headline(report: Report) -> str:
    if report.error:
        return "The run failed"
    if not report.consistent:
        return f"Inconsistent: {counted(len(report.conflicts), 'conflict')}"
    if report.failed:
        return f"Failed: {', '.join(report.failed)}"
    return "Consistent and complete" if report.complete else "Consistent, but perhaps incomplete"


def verdict(report: Report) -> Iterator[str]:
    tone = (
        "bad"
        if report.error or report.failed or not report.consistent
        else "good"
        if report.complete
        else "unsure"
    )
    yield f'<header class="{tone}"><h1>{headline(report)}</h1>'
    if report.error:
        yield f"<p>{_text(report.error)}</p>"
    if set_aside := len(report.set_aside) + len(report.set_aside_axioms):
        yield f"<p>Set aside: {counted(set_aside, 'record')}. The result follows from the rest.</p>"
    if note := selection_note(report.only, report.about):
        yield f"<p>The result is {_text(note.replace('`', ''))}.</p>"
    if report.graph:
        outcome = "was written" if report.published else "was left as it was"
        yield f"<p>The graph <code>{_text(report.graph)}</code> {outcome}.</p>"
    yield "</header>"
    figures = {"gaps": len(report.approximated), "warnings": len(report.warnings)}
    if report.has_result() and (report.graph or report.inferred):
        figures = {"inferred": report.inferred, "added": report.added, "removed": report.removed} | figures
    tiles = "".join(f"<div><dd>{number:,}</dd><dt>{name}</dt></div>" for name, number in figures.items())
    yield f"<dl>{tiles}<div><dd>{report.seconds.get('total', 0):,.1f}</dd><dt>seconds</dt></div></dl>"


def conflicts(report: Report) -> Iterator[str]:
    if not (groups := report.conflict_groups()):
        return
    yield '<section id="conflicts"><h2>Conflicts</h2>'
    yield "<p>Under the axioms of its group, the lines of a conflict cannot all be true. Mend one.</p>"
    yield '<input id="filter" type="search" aria-label="Filter" placeholder="Filter by name, file or axiom">'
    yield '<p id="matches" class="note" role="status"></p>'
    labelled = labeller(report)
    for place, group in enumerate(groups[:_GROUPS]):
        yield "<details open>" if place < _UNFOLDED else "<details>"
        yield f"<summary><b>{counted(len(group), 'conflict')}</b>"
        axioms = list(_axioms(group[0].axioms[:_LINES], labelled))
        yield f"{_lines(axioms, len(group[0].axioms))}</summary><ol>"
        room, shown = _CONFLICT_CHARACTERS // min(len(groups), _GROUPS), 0
        while shown < len(group) and room > 0:
            yield (item := f"<li>{_conflict(group[shown], report)}</li>")
            room, shown = room - len(item), shown + 1
        yield f"</ol>{_left_out(len(group) - shown, 'conflict')}</details>"
    yield f"{_left_out(len(groups) - _GROUPS, 'group')}</section>"


def roots(report: Report) -> Iterator[str]:
    if not report.roots:
        return
    yield "<section><h2>Classes that can have no instance</h2>"
    yield "<p>Each root has none for the reason shown, and leaves the classes under it without one.</p>"
    labelled = labeller(report)
    for place, root in enumerate(report.roots[:_GROUPS]):
        yield "<details open>" if place < _UNFOLDED else "<details>"
        lines = [*_axioms(root.axioms, labelled), *_triples(root.triples, report)]
        yield f"<summary><b>{_name(root.name, report)}</b>{_lines(lines[:_ROWS], len(lines))}</summary><ul>"
        yield from (f"<li>{_names([name], report)}</li>" for name in root.derived[:_LINES])
        yield f"</ul>{_left_out(len(root.derived) - _LINES, 'line')}</details>"
    yield f"{_left_out(len(report.roots) - _GROUPS, 'root')}</section>"


def breaches(report: Report) -> Iterator[str]:
    return _by_kind("<h2>Not in OWL 2 DL</h2>", report.profile, "line", report)


def gaps(report: Report) -> Iterator[str]:
    heading = "<h2>Gaps</h2><p>These were used only in part, so facts may be missing.</p>"
    return _by_kind(heading, report.approximated, "gap", report)


def _by_kind(
    heading: str, findings: Sequence[Approximation | Breach], noun: str, report: Report
) -> Iterator[str]:
    if not findings:
        return
    kinds, labelled = defaultdict(list), labeller(report)
    for each in findings:
        kinds[each.kind].append(each)
    yield f"<section>{heading}"
    for kind, found in kinds.items():
        yield "<details open>" if len(found) <= _UNFOLDED else "<details>"
        yield f"<summary><b>{_text(kind)}: {len(found):,}</b></summary><ul>"
        for one in found[:_ROWS]:
            yield f"<li>{_cited(labelled(one.axiom), one.file)}<div>{_text(labelled(one.reason))}</div></li>"
        yield f"</ul>{_left_out(len(found) - _ROWS, noun)}</details>"
    yield "</section>"


def findings(report: Report) -> Iterator[str]:
    empty = "Not traced to a root" if report.roots else "Classes that can have no instance"
    for title, groups in {
        empty: [[name] for name in report.without_a_root()],
        "Properties that can link nothing": [[name] for name in report.unsatisfiable_properties],
        "Classes that are equivalent without being stated so": report.equivalent,
        "Imports that were ignored": [[iri] for iri in report.ignored_imports],
    }.items():
        yield from _listed(title, [_names(group, report) for group in groups[:_ROWS]], len(groups))
    yield from _listed("Warnings", list(map(_text, report.warnings[:_ROWS])), len(report.warnings))


def counts(title: str, by_name: Mapping[str, Count], report: Report) -> Iterator[str]:
    """Shows the largest counts and the largest changes, and folds the next ones away."""
    if not by_name:
        return
    changed = [name for name, count in by_name.items() if count.added or count.removed]
    changed.sort(key=lambda name: -by_name[name].added - by_name[name].removed)
    leading = {*list(by_name)[:_BARS], *changed[:_BARS]}
    others = [name for name in by_name if name not in leading]
    widest = max(count.inferred + count.removed for count in by_name.values())

    def table(names: Iterable[str]) -> str:
        return f"<table>{''.join(_bar(_name(n, report), by_name[n], widest) for n in names)}</table>"

    key = "".join(f'<i class="{part}"></i> {part} ' for part in ("kept", "added", "removed"))
    yield f'<section><h2>{title}</h2><p class="note key">{key}</p>{table(n for n in by_name if n in leading)}'
    if others:
        yield f"<details><summary>{len(others):,} more</summary>{table(others[:_ROWS])}"
        yield f"{_left_out(len(others) - _ROWS, 'row')}</details>"
    yield "</section>"


def _bar(name: str, count: Count, widest: int) -> str:
    parts = {"kept": count.inferred - count.added, "added": count.added, "removed": count.removed}
    bar = "".join(
        f'<i class="{part}" style="width:{100 * size / widest:.2f}%"></i>'
        for part, size in parts.items()
        if size
    )
    change = " ".join(f"{sign}{size:,}" for sign, size in (("+", count.added), ("−", count.removed)) if size)
    return f"<tr><th><code>{name}</code><td>{count.inferred:,}<td>{change}<td><div>{bar}</div>"


def _conflict(conflict: Conflict, report: Report) -> str:
    if not conflict.triples:
        return "These axioms contradict each other, whatever the data."
    text = _lines(list(_triples(conflict.triples[:_LINES], report)), len(conflict.triples))
    if conflict.also:
        others = _lines(list(_triples(conflict.also[:3], report)), len(conflict.also))
        text += f'<div class="note">These clash with them too:{others}</div>'
    return text


def _listed(title: str, items: Sequence[str], total: int) -> Iterator[str]:
    if items:
        yield f"<section><h2>{title}</h2><ul>{''.join(f'<li>{item}</li>' for item in items)}</ul>"
        yield f"{_left_out(total - len(items), 'line')}</section>"


def _axioms(axioms: Iterable[CitedAxiom], labelled: Callable[[str], str]) -> Iterator[str]:
    return (_cited(labelled(axiom.axiom), axiom.file) for axiom in axioms)


def _triples(triples: Iterable[CitedTriple], report: Report) -> Iterator[str]:
    return (_cited(triple_text(triple, report), ", ".join(triple.sources)) for triple in triples)


def _lines(lines: list[str], total: int) -> str:
    return "".join(lines) + (f"<div>… and {total - len(lines):,} more</div>" if total > len(lines) else "")


def _cited(text: str, source: str) -> str:
    return f"<div><code>{_text(text)}</code> <small>{_text(source)}</small></div>"


def _left_out(number: int, noun: str) -> str:
    text = f"Not on this page: {counted(number, 'more ' + noun)}. <code>--report FILE</code> lists them all."
    return f'<p class="note rest">{text}</p>' if number > 0 else ""


def _names(iris: Sequence[str], report: Report) -> str:
    shown = ", ".join(f"<code>{_name(iri, report)}</code>" for iri in iris[:_LINES])
    return shown + (f" and {len(iris) - _LINES:,} more" if len(iris) > _LINES else "")


def _name(iri: str, report: Report) -> str:
    return _text(term_text(f"<{iri}>", report))


def _text(text: str) -> str:
    cut = text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 1] + "…"
    return html.escape(plain(cut).encode(errors="backslashreplace").decode())
