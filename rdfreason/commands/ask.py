"""`ask`: list the instances, the subclasses or the superclasses of a class expression."""

import numpy as np
import pyoxigraph as ox

from rdfreason.columns.arrays import Column, is_in, pack
from rdfreason.columns.triples import Triples
from rdfreason.commands.answering import matcher_for
from rdfreason.commands.citing import label_names
from rdfreason.commands.job import Job
from rdfreason.commands.opening import opened_inputs
from rdfreason.progress import Run
from rdfreason.questions.class_expressions import Definitions
from rdfreason.questions.class_text import read_class
from rdfreason.questions.lookups import Lookup
from rdfreason.reading.owl import vocabulary as v
from rdfreason.report import Answer


def ask(job: Job, text: str, find: str, direct: bool, run: Run, with_labels: bool = False) -> Answer:
    """Gives the sorted terms that `find` asks for: "instances", "subclasses" or "superclasses".

    `with_labels` puts their labels into the report, at the price of a lookup for each.
    """
    with run.going() as report, opened_inputs(job, run) as (_, base):
        definitions, terms = Definitions(), base.terms
        lookup = _lookup(asked := read_class(text, base, definitions), find, definitions)
        if (matcher := matcher_for([lookup], definitions, base, job, run)) is None:
            return Answer(None, report)
        subjects, objects = matcher.matches(lookup).pairs(str(lookup.predicate))
        found = objects if find == "superclasses" else subjects
        if find != "instances":
            found = found[
                ~np.isin(found, [terms.of_name(name) for name in (asked.value, v.THING, v.NOTHING)])
            ]
        if direct:
            found = _nearest(found, matcher.matches(Lookup(None, v.SUB_CLASS, None)), find == "superclasses")
        results = terms.rdf_terms(sorted(found.tolist(), key=terms.text))
        if with_labels:
            label_names(report, base, (term.value for term in results if isinstance(term, ox.NamedNode)))
        return Answer(results, report)


def _lookup(asked: ox.NamedNode | ox.BlankNode, find: str, definitions: Definitions) -> Lookup:
    if find == "superclasses":
        return Lookup(
            asked if isinstance(asked, ox.NamedNode) else definitions.below(asked), v.SUB_CLASS, None
        )
    name = asked if isinstance(asked, ox.NamedNode) else definitions.above(asked)
    return Lookup(None, v.TYPE if find == "instances" else v.SUB_CLASS, name)


def _nearest(classes: Column, hierarchy: Triples, lowest: bool) -> Column:
    """Gives those of the classes that have no other of them strictly below, or else strictly above."""
    lower, upper = hierarchy.pairs(v.SUB_CLASS)
    is_strict = ~is_in(pack(lower, upper), hierarchy.keys(v.SUB_CLASS))
    rows = is_strict & np.isin(lower, classes) & np.isin(upper, classes)
    return classes[~np.isin(classes, (upper if lowest else lower)[rows])]
