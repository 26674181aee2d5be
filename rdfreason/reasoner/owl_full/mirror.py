"""Gives each stand-in that an axiom reads all the triples of its word."""

import numpy as np

from rdfreason.columns.arrays import joined
from rdfreason.columns.triples import Triples, numbered
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.full import stand_ins_read
from rdfreason.reasoner.conclusions import Conclusions
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.reasoner.owl_full.puns import classes_and_properties
from rdfreason.reasoner.owl_full.schema_rules import CLOSED_WORDS, closed_schema


def mirrored(base: KnowledgeBase, entailed: Triples) -> Conclusions:
    """Gives the stated and the entailed triples of the words, under the names of their stand-ins."""
    words, terms = {v.WORDS_OF_STAND_INS[name] for name in stand_ins_read(base.ontology)}, base.terms
    if not words:
        return Conclusions()
    graph = base.ontology.graph
    stated = list(graph.having(*sorted(words)))
    # The types of a file's lists and restrictions say nothing about the data.
    stated = [
        (s, p, o) for s, p, o in stated if not (p == v.TYPE and v.is_blank(s) and v.is_built_in(str(o)))
    ]
    stated += closed_schema(graph) if words & CLOSED_WORDS else ()
    known = entailed | Triples.of_rows(numbered(stated, terms)) | base.source.read(predicates=words)
    known -= base.set_aside.triples
    if v.SAME_AS in words:
        names = sorted(set.union(*classes_and_properties(base)))
        numbers = np.array([terms.of_name(name) for name in names if not v.is_built_in(name)], np.int32)
        ends = joined([*known.pairs(v.SAME_AS), *base.triples().pairs(v.DIFFERENT_FROM)])
        everyone = joined([base.everyone, numbers, ends[terms.are_individuals(ends)]])
        known.add(v.SAME_AS, everyone, everyone)
    for number, members in known.by_object(v.TYPE) if v.TYPE in words else ():
        if v.OWL + "Class" in graph.types(terms.name(number)):
            known.add(v.TYPE, members, terms.of_name(v.THING))
    premises = Triples()
    for word in words:
        premises.add(v.STAND_INS[word], *known.pairs(word))
    return Conclusions(premises - base.set_aside.triples)
