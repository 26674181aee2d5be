"""How a report cites axioms and triples: with the graph and the file of each, and labels for opaque names."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain

import pyoxigraph as ox

from rdfreason.columns.triples import Row
from rdfreason.model.manchester import Manchester
from rdfreason.model.nodes import Node, Triple
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.axioms import AxiomReader
from rdfreason.reading.owl.graph import MalformedError
from rdfreason.reading.owl.ontology import Statement
from rdfreason.reasoner.audit.imports import ignored_imports
from rdfreason.reasoner.conclusions import CONCLUDED
from rdfreason.reasoner.gathering.ontology import graph_label
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.report import Approximation, CitedAxiom, CitedTriple, Conflict, Explanation, Grounds, Report
from rdfreason.wording import names_in


def cited_axioms(statements: Iterable[Statement]) -> tuple[CitedAxiom, ...]:
    return tuple(sorted(CitedAxiom(statement.text(), statement.source) for statement in statements))


def cited_triple(row: Row, base: KnowledgeBase) -> CitedTriple:
    terms, is_concluded = base.terms, row in base.conclusions.premises
    subject, predicate, target = row = row[0], v.WORDS_OF_STAND_INS.get(row[1], row[1]), row[2]
    pattern = terms.rdf_terms([subject, terms.of_name(predicate), target])
    quads = base.source.quads(*pattern) if isinstance(pattern[0], ox.NamedNode | ox.BlankNode) else ()
    sources = sorted({graph_label(quad.graph_name) for quad in quads})
    sources += [base.filed.files[row]] if row in base.filed.files else []
    if is_concluded and not sources:
        triple = terms.name(subject), predicate, terms.literal(target) or terms.name(target)
        sources = [base.ontology.graph.sources.get(triple, CONCLUDED)]
    return CitedTriple(terms.text(subject), f"<{predicate}>", terms.text(target), tuple(sources))


def finish_report(report: Report, base: KnowledgeBase, names: Iterable[str] = ()) -> None:
    """Adds the data files and the labels to what the report cites.

    `names` are further IRIs that the report is going to show.
    """
    report.warnings = list(dict.fromkeys([*report.warnings, *base.names.take_warnings()]))
    axioms = [*(a for conflict in report.conflicts for a in conflict.axioms), *report.set_aside_axioms]
    triples = [t for conflict in report.conflicts for t in (*conflict.triples, *conflict.also)]
    axioms += (axiom for root in report.roots for axiom in root.axioms)
    triples += (triple for root in report.roots for triple in root.triples)
    origins = _Origins(base, [*axioms, *_axioms_of_gaps(report)], triples)
    report.approximated, report.ignored_imports = origins.gaps(report.approximated), ignored_imports(base)
    report.roots = [
        replace(root, axioms=origins.axioms(root.axioms), triples=origins.triples(root.triples))
        for root in report.roots
    ]
    report.conflicts = [
        Conflict(origins.axioms(c.axioms), origins.triples(c.triples), origins.triples(c.also))
        for c in report.conflicts
    ]
    report.set_aside = list(origins.triples(report.set_aside))
    report.set_aside_axioms = list(origins.axioms(report.set_aside_axioms))
    texts = [axiom.axiom for axiom in axioms]
    texts += (text for gap in report.approximated for text in (gap.axiom, gap.reason))
    texts += (text for breach in report.profile for text in (breach.axiom, breach.reason))
    names = [*names, *report.unsatisfiable, *report.unsatisfiable_properties, *chain(*report.equivalent)]
    _add_labels(report, base, texts, triples, names)


def finished_explanation(
    explanation: Explanation, found: Sequence[Grounds], base: KnowledgeBase
) -> Explanation:
    """Gives the explanation with what was found, if anything was."""
    axioms = [axiom for grounds in found for axiom in grounds.axioms]
    triples = [triple for grounds in found for triple in grounds.triples]
    texts = [explanation.axiom or "", *(axiom.axiom for axiom in axioms)]
    _add_labels(explanation.report, base, texts, filter(None, [*triples, explanation.fact]))
    origins = _Origins(base, [*axioms, *_axioms_of_gaps(explanation.report)], triples)
    explanation.report.approximated = origins.gaps(explanation.report.approximated)
    found = [Grounds(origins.axioms(each.axioms), origins.triples(each.triples)) for each in found]
    return (
        replace(explanation, follows=True, **vars(found[0]), others=tuple(found[1:]))
        if found
        else explanation
    )


def _axioms_of_gaps(report: Report) -> list[CitedAxiom]:
    return [CitedAxiom(gap.axiom, gap.file) for gap in report.approximated]


def _add_labels(
    report: Report,
    base: KnowledgeBase,
    texts: Iterable[str],
    triples: Iterable[CitedTriple],
    names: Iterable[str] = (),
) -> None:
    terms = {term for triple in triples for term in (triple.subject, triple.predicate, triple.object)}
    iris = {*names, *(term[1:-1] for term in terms if term[0] == "<")}
    for name in {name for text in set(texts) for name in names_in(text)}:
        # An axiom shows only the local name, so a label beside one that two IRIs share could mislead.
        if len(found := base.names.with_local_name(name)) == 1:
            iris.update(found)
    label_names(report, base, iris)


def label_names(report: Report, base: KnowledgeBase, iris: Iterable[str]) -> None:
    """Gives the report a label for each of the IRIs that is opaque."""
    report.labels |= {iri: label for iri in sorted(iris) if (label := base.names.labels.to_show(iri))}


class _Origins:
    """Finds the data files that hold some triples and axioms. The store does not keep that, so the files
    are read once more, and only when there is something to cite."""

    def __init__(
        self, base: KnowledgeBase, axioms: Sequence[CitedAxiom], triples: Sequence[CitedTriple]
    ) -> None:
        self._base = base
        has_files = base.source.has_files()
        plain = {triple: self._plain(triple) for triple in triples if has_files}
        roots = self._roots(axioms) if has_files else {}
        files = base.source.files_holding({*plain.values(), *roots})
        self._of_triple = {cited: files.get(triple, []) for cited, triple in plain.items()}
        self._of_axiom = {axiom: files[root][0] for root, axiom in roots.items() if root in files}

    def axioms(self, cited: Iterable[CitedAxiom]) -> tuple[CitedAxiom, ...]:
        return tuple(replace(axiom, file=self._of_axiom.get(axiom, axiom.file)) for axiom in cited)

    def gaps(self, gaps: Iterable[Approximation]) -> list[Approximation]:
        placed = (replace(g, file=self._of_axiom.get(CitedAxiom(g.axiom, g.file), g.file)) for g in gaps)
        return sorted(placed, key=lambda gap: (gap.kind, gap.file, gap.axiom))

    def triples(self, cited: Iterable[CitedTriple]) -> tuple[CitedTriple, ...]:
        return tuple(
            replace(triple, sources=tuple(dict.fromkeys([*triple.sources, *files])))
            if (files := self._of_triple.get(triple))
            else triple
            for triple in cited
        )

    def _plain(self, triple: CitedTriple) -> Triple:
        terms = self._base.terms
        subject, target = terms.numbers([triple.subject.encode(), triple.object.encode()]).tolist()
        value: Node = terms.literal(target) or terms.name(target)
        return terms.name(subject), triple.predicate[1:-1], value

    def _roots(self, axioms: Sequence[CitedAxiom]) -> dict[Triple, CitedAxiom]:
        """Gives the stored triple that states each of the axioms which come from the store."""
        graph, wanted = self._base.ontology.graph, set(axioms)
        reader, writer = AxiomReader(graph, self._base.ontology.sorts), Manchester()
        places, roots = {axiom.file for axiom in wanted}, {}
        for triple in filter(_can_be_an_axiom, (t for t in graph.stored if graph.sources[t] in places)):
            with suppress(MalformedError):  # Such a triple was never read as an axiom.
                for axiom in reader.axioms(triple):
                    if (cited := CitedAxiom(writer.axiom(axiom), graph.sources[triple])) in wanted:
                        roots[triple] = cited
        return roots


def _can_be_an_axiom(triple: Triple) -> bool:
    _, predicate, value = triple
    if predicate != v.TYPE:
        return predicate in v.LOGICAL
    return v.is_blank(value) or value in v.TRAITS or value == v.NOTHING
