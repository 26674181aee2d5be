"""Usage: resident.py TASK SETTINGS  Times a reasoner that stays, within one process, and prints JSON.

SETTINGS is JSON too, with the files `tbox` and `data`, the number of `edits`, and a `seed`.
"""

import gzip
import io
import json
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random
from typing import Any

import psutil
import pyoxigraph as ox

import rdfreason

TYPE = ox.NamedNode("http://www.w3.org/1999/02/22-rdf-syntax-ns#type")
W3C = "http://www.w3.org/"
SAME_AS = ox.NamedNode(W3C + "2002/07/owl#sameAs")


def timed(work: Callable[..., object], *arguments: Any, **options: Any) -> float:
    start = time.perf_counter()
    work(*arguments, **options)
    return time.perf_counter() - start


def triples_in(files: list[str]) -> Iterator[ox.Triple]:
    for file in map(Path, files):
        ending = Path(file.name.removesuffix(".gz")).suffix[1:].replace("owl", "rdf")
        with (gzip.open if file.suffix == ".gz" else open)(file, "rb") as stream:
            parsed = ox.parse(stream, ox.RdfFormat.from_extension(ending), base_iri=file.as_uri())
            yield from (quad.triple for quad in parsed)


def is_a_fact(triple: ox.Triple) -> bool:
    if any(isinstance(term, ox.BlankNode) for term in triple):
        return False
    name = triple.object if triple.predicate == TYPE else triple.predicate
    return name == SAME_AS or not name.value.startswith(W3C)


def sampled(triples: Iterator[ox.Triple], size: int, seed: int) -> list[ox.Triple]:
    """Gives facts from all over the files, without holding the others."""
    chance, sample = Random(seed), []
    for seen, triple in enumerate(filter(is_a_fact, triples)):
        if seen < size:
            sample.append(triple)
        elif (place := chance.randrange(seen + 1)) < size:
            sample[place] = triple
    chance.shuffle(sample)
    return sample


def infer(tbox: list[str], data: list[str], **_: Any) -> float:
    function = rdfreason.infer  # The imports are not timed.
    return timed(function, data or tbox, tbox if data else None, output=io.BytesIO(), format="ntriples")


def edits(tbox: list[str], data: list[str], edits: int, seed: int, batch: int = 1) -> list[float]:
    """Removes facts of the data and puts them back. Without data, it adds members of classes first."""
    sides = ["remove", "add"]
    if data:
        facts = sampled(triples_in(data), edits // 2 * batch, seed)
    else:
        typings = sampled((t for t in triples_in(tbox) if t.predicate == TYPE), edits // 2 * batch, seed)
        facts = [ox.Triple(ox.NamedNode(f"urn:new:{i}"), TYPE, t.object) for i, t in enumerate(typings)]
        sides.reverse()
    with rdfreason.Reasoner(tbox=tbox, data=data) as reasoner:
        batches = [facts[start : start + batch] for start in range(0, len(facts), batch)]
        return [timed(reasoner.update, **{side: each}) for side in sides for each in batches]


def questions(tbox: list[str], data: list[str], edits: int, seed: int) -> dict[str, list[float]]:
    """Asks for classes of the data, and for expressions that the reasoner has not met."""
    facts = sampled(triples_in(data), 50 * edits, seed)
    classes = sorted({str(t.object) for t in facts if t.predicate == TYPE})
    links = sorted(
        {str(t.predicate) for t in facts if t.predicate != TYPE and type(t.object) is ox.NamedNode}
    )
    choice = Random(seed).choice
    expressions = [f"{choice(classes)} and {choice(links)} some {choice(classes)}" for _ in range(edits)]
    with rdfreason.Reasoner(tbox=tbox, data=data) as reasoner:
        return {
            "a named class": [timed(reasoner.ask, choice(classes)) for _ in range(edits)],
            "a new expression": [timed(reasoner.ask, text) for text in dict.fromkeys(expressions)],
        }


def memory(tbox: list[str], data: list[str], edits: int, seed: int) -> list[float]:
    """Gives the megabytes after a hundredth of the edits, and at the end. Each edit brings a new name."""
    facts, sizes = sampled(triples_in(data), 1000, seed), []
    with rdfreason.Reasoner(tbox=tbox, data=data) as reasoner:
        for number in range(1, edits + 1):
            old = facts[place := number % len(facts)]
            facts[place] = ox.Triple(ox.NamedNode(f"urn:new:{number}"), old.predicate, old.object)
            reasoner.update(add=[facts[place]], remove=[old])
            if number in (edits // 100, edits):
                sizes.append(psutil.Process().memory_info().rss / 1e6)
    return sizes


def reasonable(tbox: list[str], data: list[str], edits: int, seed: int) -> list[float]:
    """Its `update_graph` takes the whole new graph, and `reason` gives the whole result."""
    import rdflib
    from reasonable import PyReasoner

    def graph_of(triples: Any) -> rdflib.Graph:
        return rdflib.Graph().parse(data=ox.serialize(triples, format=ox.RdfFormat.N_TRIPLES), format="nt")

    graph, reasoner, seconds = graph_of(triples_in(tbox + data)), PyReasoner(), []
    reasoner.from_graph(graph)
    reasoner.reason()
    facts = list(graph_of(sampled(triples_in(data), edits // 2, seed)))
    for change, fact in ((change, fact) for change in (graph.remove, graph.add) for fact in facts):
        change(fact)
        seconds.append(timed(reasoner.update_graph, graph) + timed(reasoner.reason))
    return seconds


if __name__ == "__main__":
    task, settings = sys.argv[1:]
    tasks = {each.__name__: each for each in (infer, edits, questions, memory, reasonable)}
    print(json.dumps(tasks[task](**json.loads(settings))))
