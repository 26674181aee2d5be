"""A graph that is kept up to date has the answers of a fresh run, without any RDF."""

import math
import random
from dataclasses import replace
from functools import partial
from itertools import product

import pytest

from rdfreason.clauses.program import NAMED, SAME, THING, Program, mirrored
from rdfreason.evaluation.facts import InconsistentError, NotLocalError
from rdfreason.evaluation.scaled import ScaledEngine
from rdfreason.evaluation.scaled.maintenance import amended_graph, maintainer
from rdfreason.model.concepts import Role
from rdfreason.reasoner.inference.compilation import Compilation, Method
from tests.support.knowledge_bases import CLASSES, NON_SIMPLE, SIMPLE, Generator, entailed, facts_of


class Kept:
    """The answers of a knowledge base, of which only those are looked at again that an update names."""

    def __init__(self, base):
        compilation = Compilation(base.axioms, CLASSES, map(Role, SIMPLE + NON_SIMPLE), Method())
        if not (make := compilation.evaluate(partial(facts_of, base), Program.answers).maintainer):
            raise NotLocalError
        self.program, self.graph = compilation.program, make(lambda _: False)
        if self.program.nominals:
            raise NotLocalError
        self.answers = entailed(base, ScaledEngine)

    def follow(self, base):
        program, nodes = self.program, range(base.size)
        types = {node: {THING, NAMED} for node in nodes}
        for name, node in base.types:
            types[node].add(program.classes[name])
        for atom, name in program.assertions.memberships:
            types[int(name)].add(atom)
        links = {(x, y): set() for x in nodes for y in nodes if x <= y}
        for name, x, y in base.links:
            role = [SAME if name == "=" else program.roles[Role(name)]]
            links[min(x, y), max(x, y)].update(role if x <= y else (), mirrored(role) if y <= x else ())
        changes = self.graph.restate(*({key: frozenset(s) for key, s in d.items()} for d in (types, links)))
        known = self.graph.known
        for x, (name, atom) in product(nodes, program.classes.items()):
            if known.find(x) in changes.nodes:
                self.note((name, x), atom in known.atoms(known.find(x)))
        for x, y in product(nodes, nodes):
            if known.find(x) in changes.regrouped:
                self.note(("=", x, y), x != y and known.find(x) == known.find(y))
            if (pair := (known.find(x), known.find(y))) in changes.pairs:
                for role, variable in program.roles.items():
                    self.note((role.name, x, y), variable in self.graph.roles_between(*pair))

    def note(self, fact, holds):
        (self.answers.add if holds else self.answers.discard)(fact)


def edited(base, chance):
    def some(facts):
        return [fact for fact in facts if chance.random() > 0.15]

    node = partial(chance.randrange, base.size)
    types = [(chance.choice(CLASSES), node()) for _ in range(chance.randrange(2))]
    links = [(chance.choice(SIMPLE + NON_SIMPLE + "="), node(), node()) for _ in range(chance.randrange(4))]
    return replace(base, types=some(base.types) + types, links=some(base.links) + links)


def walk(seed, steps=12):
    """Gives the number of edits that were followed."""
    chance, kept, followed = random.Random(seed), None, 0
    base = Generator(seed, beyond=seed % 2, counting=seed % 3 == 0, horn=seed % 4 > 0).small()
    for _ in range(steps):
        try:
            kept = kept or Kept(base)
            kept.follow(base := edited(base, chance))
        except (NotLocalError, InconsistentError):
            kept, base = None, edited(base, chance)
        else:
            assert kept.answers == entailed(base, ScaledEngine), base
            followed += 1
    return followed


@pytest.mark.parametrize("seed", range(0, 120, 8))
def test_a_walk_of_edits(seed, monkeypatch):
    monkeypatch.setattr(maintainer, "LEAST_BUDGET", math.inf)
    monkeypatch.setattr(amended_graph, "_HUB", 3)
    assert sum(map(walk, range(seed, seed + 8))) >= 12
