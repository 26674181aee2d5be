"""Usage: rule_reasoners.py NAME INPUT OUTPUT  Closes an N-Triples file under OWL RL and keeps the result."""

import sys
from collections.abc import Iterable
from pathlib import Path


def run_owlrl(source: Path, output: Path) -> None:
    import owlrl
    import rdflib

    graph = rdflib.Graph().parse(source, format="nt")
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(graph)
    write_named_triples(graph, output)


def run_reasonable(source: Path, output: Path) -> None:
    import reasonable

    reasoner = reasonable.PyReasoner()
    reasoner.load_file(str(source))
    write_named_triples(reasoner.reason(), output)


def run_sparq(source: Path, output: Path) -> None:
    import sparq

    graph = sparq.Graph.load(source, format="ntriples")
    graph.reason("owl")
    # Saving in its own format spares it the cost of a Python object for each term.
    graph.save(str(output))


def write_named_triples(triples: Iterable[tuple[object, object, object]], output: Path) -> None:
    from rdflib import URIRef

    with output.open("w", encoding="utf-8") as lines:
        for subject, predicate, target in triples:
            if type(subject) is type(predicate) is type(target) is URIRef:
                lines.write(f"<{subject}> <{predicate}> <{target}> .\n")


if __name__ == "__main__":
    name, source, output = sys.argv[1:]
    {"owlrl": run_owlrl, "reasonable": run_reasonable, "sparq": run_sparq}[name](Path(source), Path(output))
