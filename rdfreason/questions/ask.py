"""`ask`: list the instances, the subclasses or the superclasses of a class expression."""

import numpy as np
import pyoxigraph as ox

from rdfreason.columns.arrays import Column, is_in, joined, pack
from rdfreason.columns.triples import Triples
from rdfreason.questions.answering import matches_for
from rdfreason.questions.class_expressions import Definitions
from rdfreason.questions.class_text import read_class
from rdfreason.questions.lookups import Lookup
from rdfreason.questions.matches import Matches
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reasoner.citing import label_names
from rdfreason.reasoner.reasoner import Reasoner
from rdfreason.report import Answer, Report


def ask(
    reasoner: Reasoner, text: str, find: str, direct: bool, report: Report, with_labels: bool = False
) -> Answer:
    """Gives the sorted terms that `find` asks for: "instances", "subclasses" or "superclasses".

    `with_labels` puts their labels into the report, at the price of a lookup for each.
    """
    definitions, base, terms = Definitions(), reasoner.base, reasoner.base.terms
    variables = ["instance" if find == "instances" else "class"]
    asked = read_class(text, base, definitions)
    lookup = _lookup(asked, find, definitions)
    # The nearest classes leave aside those equal to the expression, so the other direction is needed too.
    converse = (
        [_lookup(asked, "subclasses" if find == "superclasses" else "superclasses", definitions)]
        if direct
        else []
    )
    if (matches := matches_for([lookup, *converse], definitions, reasoner, report)) is None:
        return Answer(None, report, variables)
    found = _ends(matches, lookup)
    if find != "instances":
        found = found[~np.isin(found, [terms.of_name(name) for name in (asked.value, v.THING, v.NOTHING)])]
    if direct:
        is_equal, hierarchy = (
            np.isin(found, _ends(matches, converse[0])),
            matches.of(Lookup(None, v.SUB_CLASS, None)),
        )
        found = joined([found[is_equal], _nearest(found[~is_equal], hierarchy, find == "superclasses")])
    results = terms.rdf_terms(sorted(found.tolist(), key=terms.text))
    if with_labels:
        label_names(report, base, (term.value for term in results if isinstance(term, ox.NamedNode)))
    return Answer(results, report, variables)


def _ends(matches: Matches, lookup: Lookup) -> Column:
    return matches.of(lookup).pairs(str(lookup.predicate))[lookup.target is None]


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
