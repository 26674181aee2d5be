"""The time to explain one fact, against the time to infer them all."""

import re
from collections import defaultdict
from collections.abc import Iterable
from random import Random

from benchmarks.answers import TYPE, NamedTriple, facts, read_ntriples
from benchmarks.product import dump_inferred, run_command
from benchmarks.table import cost_cells, print_header, print_row
from benchmarks.workspace import Dataset, Workspace


def explain(workspace: Workspace, dataset: Dataset, count: int, seed: int) -> None:
    print_header("run", "seconds", "ratio to materialize", "peak MB")
    with workspace.fresh_store(dataset.data) as store:
        baseline = run_command(workspace, dataset, "materialize", store)
        print_row(f"materialize {dataset.name}", *cost_cells(baseline, baseline))
        if baseline.failure:
            return
        for fact in _sample(facts(read_ntriples(dump_inferred(store))), count, Random(seed)):
            run = run_command(workspace, dataset, "explain", store, *(f"<{iri}>" for iri in fact))
            local_names = " ".join(re.split("[#/]", iri)[-1] for iri in fact)
            print_row(f"explain `{local_names}`", *cost_cells(run, baseline))


def _sample(inferred: Iterable[NamedTriple], count: int, random: Random) -> list[NamedTriple]:
    """At most one fact for each class or property, or the sample would hold only the commonest."""
    facts_by_term = defaultdict(list)
    for fact in inferred:
        _, predicate, target = fact
        facts_by_term[target if predicate == TYPE else predicate].append(fact)
    terms = random.sample(sorted(facts_by_term), min(count, len(facts_by_term)))
    return [random.choice(sorted(facts_by_term[term])) for term in terms]
