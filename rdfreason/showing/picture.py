"""An explanation as a Graphviz picture: its triples as a graph, the fact dashed, and the axioms in a note."""

from collections.abc import Iterator

from rdfreason.report import Explanation
from rdfreason.wording import asked_text, labeller, plain, term_text


def picture(explanation: Explanation) -> Iterator[str]:
    report, fact = explanation.report, explanation.fact
    verdict = "follows" if explanation.follows else "does not follow"
    if explanation.is_moot():
        verdict = "cannot be explained, since the data is inconsistent"
    yield "digraph explanation {"
    yield f'  label="{_escaped(asked_text(explanation))} {verdict}"; labelloc=t; rankdir=LR;'
    all_grounds = explanation.all_grounds()
    triples = [
        *dict.fromkeys(t for grounds in all_grounds for t in grounds.triples),
        *([fact] if fact else []),
    ]
    nodes = {
        term: f"n{i}"
        for i, term in enumerate(dict.fromkeys(t for x in triples for t in (x.subject, x.object)))
    }
    yield from (f'  {node} [label="{_escaped(term_text(term, report))}"];' for term, node in nodes.items())
    for triple in triples:
        colour = "darkgreen" if explanation.follows else "red"
        style = f", style=dashed, color={colour}, fontcolor={colour}" if triple is fact else ""
        label = "\\n".join(
            map(_escaped, (term_text(triple.predicate, report), *(f"[{s}]" for s in triple.sources)))
        )
        yield f'  {nodes[triple.subject]} -> {nodes[triple.object]} [label="{label}"{style}];'
    for number, grounds in enumerate(grounds for grounds in all_grounds if grounds.axioms):
        labelled = labeller(report)
        cited = (f"{labelled(axiom.axiom)}  [{axiom.file}]" for axiom in grounds.axioms)
        lines = "".join(_escaped(line) + "\\l" for line in cited)
        yield f'  axioms{number or ""} [shape=note, label="{lines}"];'
    yield "}"


def _escaped(text: str) -> str:
    return plain(text).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;").replace("\n", " ")
