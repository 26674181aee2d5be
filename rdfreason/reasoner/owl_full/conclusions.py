"""From what the reasoner has found to the types, equalities and axioms that it stands for."""

from collections.abc import Iterator

from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Triples
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.graph import Triple
from rdfreason.reasoner.conclusions import Conclusions
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.reasoner.owl_full.puns import equivalences
from rdfreason.reasoner.shortcuts.sharing import Equalities


def concluded(base: KnowledgeBase, entailed: Triples, equalities: Equalities) -> Conclusions:
    """Gives each triple of a stand-in under its word, unless it was mirrored from there."""
    terms, about_individuals, schema = base.terms, Triples(), Triples()
    for stand_in, subjects, objects in (entailed - base.conclusions.premises).by_predicate():
        word = v.WORDS_OF_STAND_INS.get(stand_in)
        if word in (v.TYPE, v.SAME_AS, v.DIFFERENT_FROM):
            rows = terms.are_individuals(objects)
            about_individuals.add(word, subjects[rows], objects[rows])
        elif word:
            schema.add(word, subjects, objects)
    about_individuals, schema = about_individuals - base.set_aside.triples, schema - base.set_aside.triples

    facts = schema - base.source.read(predicates=schema.predicates())
    for number, members in about_individuals.by_object(v.TYPE):
        if (name := terms.name(number)) != v.THING and not v.is_blank(name):
            facts.add(v.TYPE, members, number)
    axioms = {*_as_nodes(schema, terms), *_typings(entailed | about_individuals, terms)}
    return Conclusions(about_individuals, facts, frozenset({*axioms, *equivalences(base, equalities)}))


def _typings(triples: Triples, terms: Terms) -> Iterator[Triple]:
    """Gives the types that are axioms: characteristics, owl:Nothing and class expressions."""
    for number, members in triples.by_object(v.TYPE):
        if (name := terms.name(number)) in v.TRAITS or name == v.NOTHING or v.is_blank(name):
            # A blank node is no property, whatever class it falls into.
            subjects = (terms.name(member) for member in members.tolist())
            yield from ((s, v.TYPE, name) for s in subjects if name not in v.TRAITS or not v.is_blank(s))


def _as_nodes(triples: Triples, terms: Terms) -> Iterator[Triple]:
    for subject, predicate, target in triples.rows():
        yield terms.name(subject), predicate, terms.literal(target) or terms.name(target)
