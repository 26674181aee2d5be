"""The status of one graph as lines for people."""

from collections.abc import Iterator, Mapping
from typing import Any

from rdfreason.wording import counted, graph_text, selection_note

_SOURCES_SHOWN = 8


def status_lines(run: Mapping[str, Any]) -> Iterator[str]:
    """A graph that no run has written has just its name and a failure."""
    if "time" not in run:
        state = "never written"
    elif run["unfinished"]:
        state = "partly cleared"
    else:
        state = f"{counted(run['triples'], 'triple')}, {'complete' if run['complete'] else 'incomplete'}"
    failure = run["failure"]
    yield f"<{run['graph']}>: {state}" + (", but the last run failed" if failure else "")
    yield from (f"  {line}" for line in _details(run)) if "time" in run else ()
    if failure:
        code = "" if failure["exit_code"] is None else f", with exit code {failure['exit_code']}"
        yield f"  failed: {failure['time']}{code}: {failure['error']}"


def _details(run: Mapping[str, Any]) -> Iterator[str]:
    if note := selection_note(run["only"], run["about"]):
        yield note
    yield f"last {'result' if run['failure'] else 'run'}: {run['time']}"
    yield f"ontology: sha256:{run['ontology_hash']}"
    if names := list(map(graph_text, run["sources"][:_SOURCES_SHOWN])):
        more = run["source_count"] - len(names)
        yield f"from: {', '.join(names)}" + (f" and {more:,} more" if more > 0 else "")
    if run["set_aside"]:
        yield f"the data was inconsistent: {run['set_aside']:,} set aside"
    if run["unfinished"]:
        yield "`clear` was stopped halfway; the next command that writes will finish it"
    elif run["triples_now"] != run["triples"]:
        yield f"changed by someone else since: it now has {counted(run['triples_now'], 'triple')}"
    elif run["changed_since"]:
        yield "the store has changed since, or another program has had it open for writing"
    elif run["changed_since"] is not None:
        yield "the store has not changed since"
