"""Which of the entailed facts are wanted."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from rdfreason.columns.arrays import Column, distinct, is_in, joined, matching, pack
from rdfreason.columns.rounding import rounded
from rdfreason.columns.triples import Triples
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.ontology import reachable_statements
from rdfreason.reasoner.audit.literals import unrounded_warnings
from rdfreason.reasoner.citing import finish_report
from rdfreason.reasoner.classification.direct import direct_hierarchies
from rdfreason.reasoner.classification.hierarchies import Hierarchies, entailed_hierarchies
from rdfreason.reasoner.classification.relations import entailed_relations
from rdfreason.reasoner.classification.taxonomy import Taxonomy, classified
from rdfreason.reasoner.findings import Findings, Qualified
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.reasoner.reasoner import Entailment
from rdfreason.reasoner.shortcuts.wanted import Wanted, wanted_among
from rdfreason.report import Report
from rdfreason.sources.source import Source


@dataclass(frozen=True)
class Selection:
    """The kinds of facts that are wanted, or none for all, and whether just those about the "data" are."""

    only: Sequence[str] = ()
    about: str = "all"
    schema: bool = False
    for_a_store: bool = False
    """Whether computed decimals are to be rounded, as a store needs them."""
    direct: bool = False
    """Whether the hierarchies and the relations are to have just the nearest names."""
    relations: Sequence[str] = ()
    """The properties of which `A SubClassOf r some B` is wanted, as a user names them."""

    def takes_direct_types(self) -> bool:
        return "direct-types" in self.only and "types" not in self.only

    def wanted(self) -> Wanted:
        return {kind.removeprefix("direct-") for kind in self.only} or None


@dataclass(frozen=True)
class Result:
    """What a run writes."""

    entailment: Entailment
    facts: Triples
    about_ontology: int
    """How many of the facts are about nodes that only the ontology has."""
    hierarchies: Hierarchies
    """The triples between names that the source graphs lack, if the selection has the schema."""
    sieve: "Sieve"
    relations: Triples = field(default_factory=Triples)

    def triples(self) -> Triples:
        return self.facts | self.hierarchies.triples


def reported_result(entailment: Qualified[Entailment], selection: Selection, report: Report) -> Result | None:
    """Gives what to write, or None for inconsistent data. The report gets all but the counts."""
    found = entailment.into(report)
    names: list[str] = []
    if result := _selected(found, selection).into(report):
        report.only, report.about = sorted(set(selection.only)), selection.about
        report.about_ontology, report.unsatisfiable = (
            result.about_ontology,
            list(result.hierarchies.unsatisfiable),
        )
        if selection.relations:
            relations, unsatisfiable = entailed_relations(
                found.base, found.facts or Triples(), selection.relations, selection.direct
            ).into(report)
            report.relations, report.unsatisfiable = len(relations), unsatisfiable
            result = replace(result, relations=relations)
        names += (*result.triples().vocabulary(found.base.terms), *result.relations.predicates())
    finish_report(report, found.base, names)
    return result


def _selected(entailment: Entailment, selection: Selection) -> Qualified[Result | None]:
    base, facts = entailment.base, entailment.facts
    if facts is None:
        return Qualified(None, Findings())

    def result(sieve: Sieve) -> Qualified[Result]:
        exact, whole = rounded(facts, origins, base.triples, base.terms)
        kept, about_ontology = sieve.kept(exact, known, base.source)
        warnings = list(unrounded_warnings(whole - (whole - kept), base.terms))
        if selection.about == "data" and not base.files.has_tbox and not about_ontology:
            warnings.append(
                "--about data left nothing out, since an ontology that comes with the data counts as data; "
                "give it with --tbox"
            )
        count = 0 if selection.about == "data" else about_ontology
        hierarchies = (
            _schema(base, facts, selection.direct)
            if selection.schema
            else Qualified(Hierarchies(Triples(), []), Findings())
        )
        return hierarchies.map(lambda found: Result(entailment, kept, count, found, sieve)).also(
            Findings(warnings=tuple(warnings))
        )

    origins, known = entailment.origins if selection.for_a_store else {}, Triples()
    if not selection.takes_direct_types():
        return result(Sieve(selection, base, Triples()))
    known = base.triples({name for name in base.survey.classes if not v.is_built_in(name)}) | facts
    names = {
        name
        for name in map(base.terms.name, distinct(known.pairs(v.TYPE)[1]).tolist())
        if not v.is_blank(name)
    }
    # Every class above one with a member has that member too, so the other classes need no place.
    reached = reachable_statements(base.statements, known.vocabulary(base.terms))
    taxonomy = classified(base, known, names - v.ANY_INDIVIDUAL, frozenset(), Taxonomy.triples, reached)
    return taxonomy.then(lambda hierarchy: result(Sieve(selection, base, hierarchy)))


def _schema(base: KnowledgeBase, facts: Triples, direct: bool) -> Qualified[Hierarchies]:
    stated = base.source.read(predicates=(v.SUB_CLASS, v.EQUIVALENT_CLASS, v.SUB_PROPERTY))
    hierarchies = entailed_hierarchies(base, facts)
    if direct:
        hierarchies = hierarchies.then(lambda whole: direct_hierarchies(whole, base, facts))
    return hierarchies.map(lambda found: found._replace(triples=found.triples - stated))


class Sieve:
    """Applies `--only` and `--about` to all the facts, or to those around a change."""

    def __init__(self, selection: Selection, base: KnowledgeBase, hierarchy: Triples) -> None:
        """`hierarchy` is that of the classes with a member, if just direct types are wanted."""
        self._selection, self._terms = selection, base.terms
        self._ontology, self._constants = base.ontology, base.constants
        self._made = base.workshop.made
        lower, upper = hierarchy.pairs(v.SUB_CLASS)
        is_strict = ~np.isin(pack(lower, upper), hierarchy.keys(v.EQUIVALENT_CLASS))
        order = np.argsort(lower[is_strict])
        self._lower, self._upper = lower[is_strict][order], upper[is_strict][order]

    @cached_property
    def in_the_ontology(self) -> Column:
        """Gives the individuals that the ontology names, in order."""
        ontology, terms = self._ontology, self._terms

        def make() -> Column:
            names = {
                end for triple in (*ontology.facts, *ontology.declarations) for end in (triple[0], triple[2])
            }
            return distinct(
                np.array([terms.of_name(n) for n in names | self._constants if isinstance(n, str)], np.int32)
            )

        return self._made(
            "individuals", (terms, ontology.facts, ontology.declarations, self._constants), make
        )

    def kept(self, facts: Triples, known: Triples, source: Source) -> tuple[Triples, int]:
        """Gives the wanted facts, and how many of their kinds are about nodes that only the ontology has.

        `known` has every stated and entailed type of their subjects, if just direct types are wanted.
        """
        if self._selection.takes_direct_types():
            members, classes = known.pairs(v.TYPE)
            rows, places = matching(self._lower, classes)
            (indirect := Triples()).add(v.TYPE, members[rows], self._upper[places])
            facts = facts - indirect
        facts = wanted_among(facts, self._selection.wanted(), self._terms)
        about_ontology = self._about_ontology(facts, source)
        return facts - about_ontology if self._selection.about == "data" else facts, len(about_ontology)

    def count_about_ontology(self, facts: Triples, source: Source) -> int:
        return len(self._about_ontology(facts, source))

    def _about_ontology(self, facts: Triples, source: Source) -> Triples:
        if not len(self.in_the_ontology):
            return Triples()
        named = distinct(joined(s[is_in(s, self.in_the_ontology)] for _, s, _ in facts.by_predicate()))
        outsiders = named[~source.mentions(named)] if len(named) else named
        return (
            facts.where(lambda _, subjects, __: is_in(subjects, outsiders)) if len(outsiders) else Triples()
        )
