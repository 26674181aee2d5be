"""Seeded walks of edits over generated knowledge bases, and what a fresh run makes of each step."""

import io
import random
import re
from dataclasses import asdict

import pyoxigraph as ox

import rdfreason
from tests.support.generated_turtle import PROPERTIES, lines_of, ontology_of, turtle
from tests.support.helpers import PREFIXES, write
from tests.support.knowledge_bases import CLASSES, DATA_PROPERTIES, NUMBERS, TEXTS, Generator, of_any_kind

ODD_LINES = [
    ":i0 owl:differentFrom :i1 .",
    ":i1 a :Unheard .",
    ":i2 :unheard :i0 .",
    ':i0 :unheard "text"@en .',
    ':i1 rdfs:label "one" .',
    ':i1 :r "not an individual" .',
    ":i1 :d :i2 .",
    ':i2 :d "x"^^xsd:integer .',
    ':i2 :f "x"^^:unknown .',
    ":A rdfs:subClassOf :B .",
    ":r rdfs:subPropertyOf :s .",
    ":u a owl:FunctionalProperty .",
    ":A owl:sameAs :B .",
    ":A :r :i0 .",
    ":i0 a owl:Thing .",
    ":j0 a owl:NamedIndividual .",
    ":i0 :unheard <<( :i1 :r :j1 )>> .",
]


_EXAMPLE = re.compile(r"(\w+|triple terms) such as .*|(?<=here, but has) .*|\(.*\)(?= does not hold, since)")
"""Which odd value a message gives for an example depends on the order of the triples, in a fresh run too."""


def parsed(lines):
    return {quad.triple for quad in ox.parse(PREFIXES + "\n".join(lines), ox.RdfFormat.TURTLE)}


class Walk:
    """`data` are the triples that hold now. A share `odd` of the additions changes more than plain facts."""

    def __init__(self, seed, folder, odd=0.1):
        self.chance, self.folder, self._odd = random.Random(seed), folder, odd
        base = of_any_kind(seed // 2) if seed % 2 else self._horn(seed)
        self.tbox, self.data = write(folder / "tbox.ttl", ontology_of(base)), parsed(lines_of(base))
        self._names = [f":i{node}" for node in range(base.size)] + [":j0", ":j1"]
        self._literals = [literal for _, _, literal in base.values] or NUMBERS + TEXTS
        self._has_values, self._gone = bool(base.values), []
        self._lasting = self._one_use_of_each_name() if not odd or seed % 3 else set()
        self.data |= self._lasting

    @staticmethod
    def _horn(seed):
        base = Generator(seed, beyond=True, counting=seed % 3 == 0, horn=True).small()
        if seed % 4 == 0:
            valued = Generator(seed, horn=True).valued()
            base.axioms, base.values = base.axioms + valued.axioms[:2], valued.values
        return base

    def _one_use_of_each_name(self):
        """An edit that brings a name or takes it away is seldom followed, and would hide the others."""
        lines = [f":k{name} a :{name} ." for name in CLASSES]
        lines += [f":k{name} :{name} :l{name} ." for name in PROPERTIES]
        lines += [f":k{name} :{name} {turtle(self._literals[0])} ." for name in DATA_PROPERTIES]
        return parsed([*lines, ":k owl:sameAs :l ."])

    def file(self, data=None):
        ox.serialize(sorted(self.data if data is None else data, key=str), self.folder / "data.nt")
        return self.folder / "data.nt"

    def inputs(self, data=None):
        return {"tbox": self.tbox, "data": self.file(data)}

    _parsed = staticmethod(parsed)

    def next_edit(self):
        """Gives triples to add, and triples to remove."""
        count, removable = self.chance.choice([0, 1, 1, 1, 2, 3]), sorted(self.data - self._lasting, key=str)
        remove = self.chance.sample(removable, min(count, len(removable)))
        add = self._parsed(self._line() for _ in range(self.chance.choice([0, 1, 1, 1, 2, 3])))
        if self._gone and self.chance.random() < 0.3:
            add.add(self.chance.choice(self._gone))
        self._gone += remove
        return sorted(add, key=str), remove

    def _line(self):
        choice, pick = self.chance.choice, self.chance.random()
        one, other = choice(self._names), choice(self._names)
        if self.chance.random() < self._odd:
            return choice(ODD_LINES)
        if pick < 0.3:
            return f"{one} a :{choice(CLASSES)} ."
        if pick < (0.6 if self._has_values else 0.35):
            return f"{one} :{choice(DATA_PROPERTIES)} {turtle(choice(self._literals))} ."
        return f"{one} owl:sameAs {other} ." if pick > 0.92 else f"{one} :{choice(PROPERTIES)} {other} ."

    def afresh(self, data=None, **options):
        """Gives the report and the triples of `infer`."""
        output = io.BytesIO()
        report = rdfreason.infer(**self.inputs(data), output=output, format="ntriples", **options)
        return report, {quad.triple for quad in ox.parse(output.getvalue(), ox.RdfFormat.N_TRIPLES)}


def verdict(report):
    """Gives all that a report says of the data, and nothing of the run or of where a triple came from."""
    said = asdict(rdfreason.Report(**{key: getattr(report, key) for key in vars(rdfreason.Report())}))
    for key in ("seconds", "added", "removed", "published", "labels", "prefixes"):
        del said[key]
    for key in ("by_class", "by_property"):
        said[key] = {name: count["inferred"] for name, count in said[key].items() if count["inferred"]}
    return _without_sources(said)


def _without_sources(part):
    if isinstance(part, dict):
        return {key: _without_sources(value) for key, value in part.items() if key not in ("sources", "file")}
    if isinstance(part, str):
        return _EXAMPLE.sub("", part)
    return list(map(_without_sources, part)) if isinstance(part, list | tuple) else part
