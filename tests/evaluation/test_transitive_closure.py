"""The three ways to the strong components give one closure."""

import random

import numpy as np
import pytest

from rdfreason.evaluation.scaled.shared import transitive_closure as closures
from rdfreason.model.hierarchy import reachable


@pytest.mark.parametrize("few_nodes", [0, 256])
@pytest.mark.parametrize("seed", range(8))
def test_the_closure_has_the_ends_of_all_paths(seed, few_nodes, monkeypatch):
    monkeypatch.setattr(closures, "_FEW_NODES", few_nodes)
    rng = random.Random(seed)
    links = sorted({(rng.randrange(30), rng.randrange(30)) for _ in range(10 + 5 * seed)})

    def after(node):
        return [target for source, target in links if source == node]

    sources, targets = closures.transitive_closure(*np.array(links, np.int32).T)
    expected = {(node, end) for node in range(30) for end in reachable(after(node), after)}
    assert set(zip(sources.tolist(), targets.tolist(), strict=True)) == expected
