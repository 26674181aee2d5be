"""Which of the entailed facts are wanted, and how many there are of each class and property."""

from dataclasses import replace

import numpy as np

from rdfreason.columns.arrays import Column, Mask, distinct, joined, matching, pack
from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Triples
from rdfreason.commands.job import Job, Selection
from rdfreason.commands.reasoning import SetAside, add_gaps
from rdfreason.progress import Run
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.ontology import axioms_of, reachable_statements
from rdfreason.reasoner.audit.gaps import weakened
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.reasoner.shortcuts.usage import constants_of
from rdfreason.reasoner.taxonomy import Taxonomy
from rdfreason.report import Count, Report


def selected(
    facts: Triples, selection: Selection, base: KnowledgeBase, set_aside: SetAside, job: Job, run: Run
) -> Triples:
    """Gives the facts that `--only` and `--about` leave."""
    run.report.only, run.report.about = sorted(set(selection.only)), selection.about
    if selection.only:
        if "direct-types" in selection.only and "types" not in selection.only:
            facts = facts - _indirect_types(facts, base, set_aside, job, run)
        facts = facts.where(lambda name, _, objects: _is_of_kind(name, objects, selection, base.terms))
    outsiders = _only_in_the_ontology(facts, base)
    about_ontology = facts.where(lambda _, subjects, __: np.isin(subjects, outsiders))
    if selection.about == "data":
        if not job.tbox and not len(about_ontology):
            run.report.warnings.append(
                "--about data left nothing out, since an ontology that comes with the data counts as data; "
                "give it with --tbox"
            )
        return facts - about_ontology
    run.report.about_ontology = len(about_ontology)
    return facts


def count_by_name(report: Report, terms: Terms, triples: Triples, added: Triples, removed: Triples) -> None:
    """Gives the report the sizes of a result and of its change, for each class and each other property."""
    sides = triples, added, removed
    of_classes = [{terms.name(n): len(members) for n, members in side.by_object(v.TYPE)} for side in sides]
    of_properties = [{p: len(side.keys(p)) for p in side.predicates() if p != v.TYPE} for side in sides]
    report.by_class, report.by_property = _largest_first(of_classes), _largest_first(of_properties)


def _largest_first(sides: list[dict[str, int]]) -> dict[str, Count]:
    counts = {name: Count(*(side.get(name, 0) for side in sides)) for side in sides for name in side}
    return dict(sorted(counts.items(), key=lambda item: (-item[1].inferred, item[0])))


def _is_of_kind(predicate: str, objects: Column, selection: Selection, terms: Terms) -> Mask:
    only = set(selection.only)
    if predicate == v.TYPE:
        return np.full(len(objects), not only.isdisjoint({"types", "direct-types"}))
    if predicate == v.SAME_AS:
        return np.full(len(objects), "same-as" in only)
    return np.where(terms.are_individuals(objects), "links" in only, "values" in only)


def _indirect_types(facts: Triples, base: KnowledgeBase, set_aside: SetAside, job: Job, run: Run) -> Triples:
    """Gives each `x a C` for which x is also in a class strictly below C, by the data or by inference."""
    run.begin("classify")
    terms, ontology = base.terms, base.ontology
    stated = base.source.read(terms, {name for name in base.survey.classes if not v.is_built_in(name)})
    known = (base.triples() | stated) - set_aside.triples | facts
    members, classes = known.pairs(v.TYPE)
    names = {name for name in map(terms.name, distinct(classes).tolist()) if not v.is_blank(name)}
    names -= v.ANY_INDIVIDUAL
    # Every class above one with a member has that member too, so the other classes need no place.
    statements = reachable_statements(
        [s for s in ontology.statements if s not in set_aside.statements], names
    )
    inhabited = replace(ontology, statements=statements, classes=names, properties=set())
    taxonomy = Taxonomy(inhabited, terms, known, job.method)
    add_gaps(run.report, weakened(statements, taxonomy.caveats))
    hierarchy = taxonomy.triples()
    lower, upper = hierarchy.pairs(v.SUB_CLASS)
    is_strict = ~np.isin(pack(lower, upper), hierarchy.keys(v.EQUIVALENT_CLASS))
    order = np.argsort(lower[is_strict])
    rows, places = matching(lower[is_strict][order], classes)
    indirect = Triples()
    indirect.add(v.TYPE, members[rows], upper[is_strict][order][places])
    return indirect


def _only_in_the_ontology(facts: Triples, base: KnowledgeBase) -> Column:
    """Gives the subjects of facts that no triple of the data has, other than as a class or a predicate."""
    terms, ontology = base.terms, base.ontology
    names = {end for triple in (*ontology.facts, *ontology.declarations) for end in (triple[0], triple[2])}
    names.update(constant for axiom in axioms_of(ontology.statements) for constant in constants_of(axiom))
    candidates = np.array([terms.of_name(name) for name in names if isinstance(name, str)], np.int32)
    if not len(candidates):
        return candidates
    is_open = np.zeros(len(terms), bool)
    is_open[joined(subjects for _, subjects, _ in facts.by_predicate())] = True
    for name, subjects, objects in base.stored.by_predicate():
        is_open[subjects] = False
        if name != v.TYPE:
            is_open[objects] = False
    candidates = candidates[is_open[candidates]]
    if not base.survey.predicates:
        return candidates

    def is_in_data(node: object) -> bool:
        links = (quad for quad in base.source.quads(None, None, node) if quad.predicate.value != v.TYPE)
        return any(True for _ in base.source.quads(node, None, None)) or any(True for _ in links)

    return candidates[~np.array(list(map(is_in_data, terms.rdf_terms(candidates.tolist()))), bool)]
