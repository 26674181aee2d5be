"""An explanation as a Graphviz picture: its triples as a graph, the fact dashed, and the axioms in a note."""

from collections.abc import Iterator

from rdfreason.report import Explanation
from rdfreason.wording import labeller, plain, term_text, triple_text


def picture(explanation: Explanation) -> Iterator[str]:
    report, fact = explanation.report, explanation.fact
    verdict = "follows" if explanation.follows else "does not follow"
    if explanation.is_moot():
        verdict = "cannot be explained, since the data is inconsistent"
    yield "digraph explanation {"
    yield f'  label="{_escaped(triple_text(fact, report))} {verdict}"; labelloc=t; rankdir=LR;'
    triples = [*explanation.triples, fact]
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
    if explanation.axioms:
        labelled = labeller(report)
        cited = (f"{labelled(axiom.axiom)}  [{axiom.file}]" for axiom in explanation.axioms)
        lines = "".join(_escaped(line) + "\\l" for line in cited)
        yield f'  axioms [shape=note, label="{lines}"];'
    yield "}"


def _escaped(text: str) -> str:
    return plain(text).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;").replace("\n", " ")
