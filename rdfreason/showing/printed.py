"""What a Python program gets back, as the commands would show it: in text, or in HTML for a notebook."""

import html
from collections.abc import Iterable, Iterator

from rdfreason.report import Answer, Explanation, Report, UpdateReport, Verdict
from rdfreason.showing import summary
from rdfreason.showing.table import cell, table_lines
from rdfreason.wording import counted, plain

_ROWS_IN_A_NOTEBOOK = 200

Result = Report | Answer | Explanation | Verdict


def as_text(result: Result) -> str:
    return plain("\n".join([*_results(result), *_remarks(result)]))


def as_html(result: Result) -> str:
    if not (isinstance(result, Answer) and isinstance(result.results, list)):
        return f"<pre>{_escaped(as_text(result))}</pre>"
    shown, size = _cells(result, _ROWS_IN_A_NOTEBOOK), len(result.results)
    rows = [_row("th", result.variables), *(_row("td", row) for row in shown)]
    count = counted(size, "row") if size == len(shown) else f"the first {len(shown)} of {size:,} rows"
    remarks = "\n".join([f"({count})", *_remarks(result)])
    return f"<table>{''.join(rows)}</table><pre>{_escaped(remarks)}</pre>"


def _results(result: Result) -> Iterator[str]:
    match result:
        case Explanation():
            yield from summary.explained(result)
        case Verdict():
            yield from summary.judged(result, list_all=False)
        case Answer(bool(verdict)):
            yield str(verdict).lower()
        case Answer(list(results)):
            yield from table_lines(result.variables, _cells(result, len(results)), None)
            yield f"({counted(len(results), 'row')})"
        case Report(error=str(error)):
            yield f"error: {error}"
        case UpdateReport():
            yield from summary.updated(result)
        case Report():
            yield from summary.of_its_command(result)


def _remarks(result: Result) -> Iterator[str]:
    report = result if isinstance(result, Report) else result.report
    if isinstance(result, Answer):
        yield from summary.answered(report)
    yield from (f"warning: {warning}" for warning in report.warnings)


def _cells(answer: Answer, most: int) -> list[list[str]]:
    first = Answer(answer.results[:most], answer.report, answer.variables)
    return [[cell(term, answer.report) for term in row.values()] for row in first.rows]


def _row(tag: str, texts: Iterable[str]) -> str:
    return f"<tr>{''.join(f'<{tag}>{_escaped(text)}</{tag}>' for text in texts)}</tr>"


def _escaped(text: str) -> str:
    """A notebook would typeset what stands between dollar signs, unless they are in separate elements."""
    safe = plain(text).encode(errors="backslashreplace").decode()
    return html.escape(safe).replace("$", "<span>$</span>")
