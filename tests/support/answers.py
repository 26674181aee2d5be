"""What each public function says of one input, as sets of facts that can be compared."""

import io
import re
from fractions import Fraction
from typing import NamedTuple

import pyoxigraph as ox

import rdfreason
from tests.support.finite_models import value_of
from tests.support.generated_turtle import lines_of, ontology_of
from tests.support.helpers import INFERRED, NAMESPACES, store_with, write

HEAD = "".join(f"PREFIX {prefix}: <{iri}> " for prefix, iri in NAMESPACES.items())
_STANDARD = {"type": "rdf", "sameAs": "owl", "subClassOf": "rdfs", "subPropertyOf": "rdfs"}


class Said(NamedTuple):
    """`facts` is None for inconsistent data, from which everything follows."""

    facts: set | None
    complete: bool


class Input:
    def __init__(self, folder, ontology, data, rules=None):
        self.data, self.folder = data, folder
        self.files = {"tbox": write(folder / "tbox.ttl", ontology)}
        if rules:
            (folder / "rules.txt").write_text(rules)
            self.files["rules"] = folder / "rules.txt"
        self.stated = facts_of(store_with(data))

    @staticmethod
    def of(base, folder):
        return Input(folder, ontology_of(base), "\n".join(lines_of(base)))

    def materialize(self, **options):
        """Gives the stated facts too, as the other functions do."""
        store = store_with(self.data)
        report = rdfreason.materialize(store, **self.files, **options)
        return _said(report, self.stated | facts_of(store.quads_for_pattern(None, None, None, INFERRED)))

    def infer(self, **options):
        data, output = write(self.folder / "data.ttl", self.data), io.BytesIO()
        report = rdfreason.infer(data, **self.files, output=output, format="ntriples", **options)
        return _said(report, self.stated | facts_of(ox.parse(output.getvalue(), ox.RdfFormat.N_TRIPLES)))

    def ask(self, expression, **options):
        answer = rdfreason.ask(store_with(self.data), expression, **self.files, **options)
        return _said(answer.report, set(map(short, answer.results or ())))

    def query(self, pattern):
        answer = rdfreason.query(
            store_with(self.data), f"{HEAD} CONSTRUCT WHERE {{ {pattern} }}", **self.files
        )
        return _said(answer.report, facts_of(answer.results or ()))

    def instances(self, turtle):
        """Asks `query` for the instances of a class expression."""
        answer = rdfreason.query(store_with(self.data), f"{HEAD} SELECT ?x {{ ?x a {turtle} }}", **self.files)
        return _said(answer.report, {short(row[0]) for row in answer.results or ()})

    def check(self):
        """Gives the unsatisfiable classes."""
        report = rdfreason.check(store_with(self.data), **self.files)
        return _said(report, {short(ox.NamedNode(name)) for name in report.unsatisfiable})

    def explain(self, fact):
        why = rdfreason.explain(store_with(self.data), *map(_written, fact), **self.files)
        return Said({fact}, True) if why.follows else _said(why.report, set())


def short(term):
    if isinstance(term, ox.Literal):
        return value_of(term.value, term.datatype.value)
    return re.sub(".*[/#]", "", term.value)


def facts_of(triples):
    """Leaves out the differences, which are never written, and what holds of everything."""
    facts = {(short(t.subject), short(t.predicate), short(t.object)) for t in triples}
    return {
        (s, p, o)
        for s, p, o in facts
        if p != "differentFrom"
        and not (s == o and p in _STANDARD)
        and not any(re.fullmatch("Thing|Nothing|(top|bottom).*Property", str(end)) for end in (s, o))
    }


def _said(report, facts):
    return Said(facts if report.consistent else None, report.complete or report.consistent is False)


def _written(part):
    match part:
        case "number", Fraction() as number:
            return str(number if number.denominator == 1 else float(number))
        case "double", number:
            return f"{number:e}"
        case _, key:
            return ox.Literal(key)
    return f"<{NAMESPACES[_STANDARD.get(part, '')]}{part}>"
