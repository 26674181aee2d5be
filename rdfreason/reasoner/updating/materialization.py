"""All that follows from a table of data. An edit gives a new one, and the old one stays as it was."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import NamedTuple

from rdfreason.columns.arrays import distinct, factorize, is_in, joined
from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Triples
from rdfreason.evaluation.facts import NotLocalError
from rdfreason.progress import begin
from rdfreason.reasoner.citing import label_names
from rdfreason.reasoner.classification.taxonomy import depends_on_data
from rdfreason.reasoner.counts import Sizes, count, sizes_of
from rdfreason.reasoner.findings import Findings, Qualified
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.reasoner.reasoner import Entailment, Reasoner
from rdfreason.reasoner.selection import Selection, Sieve, reported_result
from rdfreason.reasoner.updating.conditions import (
    enters_or_leaves,
    may_change_axioms,
    ontology_beside,
    steady_name_warnings,
)
from rdfreason.reasoner.updating.follower import Follower
from rdfreason.reasoner.updating.rounding import Rounding
from rdfreason.report import Report
from rdfreason.sources.tables.source import TableSource
from rdfreason.sources.tables.table import (
    FILE,
    GRAPH,
    OBJECT,
    SUBJECT,
    Rows,
    Table,
    are_among,
    as_rows,
    as_triples,
    stacked,
)

LEAST_FOLLOWED: float = 200
ROWS_PER_FOLLOWED = 400
"""An edit of so many rows, and one for so many of the data, is followed. A larger one is quicker afresh."""

_LEAST_WEAR, _ROWS_PER_WEAR = 4_000, 32
"""Each edit leaves a little in the engine's graph, and perhaps a term. After so many, both are made anew."""


class InferredFacts:
    """Some triples in two forms: by predicate for a whole run, and as a table for an edit."""

    def __init__(self, terms: Terms, given: Triples | Table) -> None:
        self._terms, self._given = terms, given

    @cached_property
    def triples(self) -> Triples:
        return (
            self._given if isinstance(self._given, Triples) else as_triples(self._given.rows(), self._terms)
        )

    @cached_property
    def table(self) -> Table:
        return (
            self._given
            if isinstance(self._given, Table)
            else Table(self._terms, as_rows(self._given, self._terms))
        )


class Outcome(NamedTuple):
    after: "Materialization"
    came: Triples
    went: Triples
    why_afresh: str | None
    """The reason why the edit was not followed, if it was not."""


@dataclass
class _Run:
    """What the last run on all the data has left for the edits that follow it."""

    entailment: Entailment
    sieve: Sieve | None
    make_follower: Callable[[], Follower] | None
    rounding: Rounding | None = None
    obstacle: str = "some facts follow only by cases, or there is no model"
    follower: Follower | None = None
    wear: int = 0

    def take_follower(self) -> Follower:
        """The caller puts it back once it has followed an edit to the end."""
        follower, make, self.follower, self.make_follower = self.follower, self.make_follower, None, None
        if follower is None and make is None:
            raise NotLocalError(self.obstacle)
        try:
            self.obstacle = "the engine's graph is that of other data"
            return follower or make()  # type: ignore[misc]
        except NotLocalError as error:
            self.obstacle = str(error)
            raise


@dataclass(frozen=True, eq=False)
class Materialization:
    reasoner: Reasoner
    source: TableSource
    selection: Selection
    report: Report
    """That of a fresh run on this data. Nobody may change it."""
    facts: InferredFacts
    hierarchies: Triples
    sizes: Sizes
    findings: Findings
    """Those of the entailment, before any selection."""
    terms_in_use: int
    _run: _Run = field(repr=False)

    @staticmethod
    def of(reasoner: Reasoner, selection: Selection, terms_in_use: int | None = None) -> "Materialization":
        """Reasons on all the data, which must be a table."""
        base, report = reasoner.base, Report(prefixes=reasoner.base.stated.prefixes)
        assert isinstance(base.source, TableSource)
        qualified = reasoner.entailment()
        result, entailment = reported_result(qualified, selection, report), qualified.into(Report())
        facts, hierarchies = (result.facts, result.hierarchies.triples) if result else (Triples(), Triples())
        count(report, sizes := sizes_of(facts | hierarchies, base.terms), ({}, {}), ({}, {}))
        inference = entailment.inference
        make = (lambda: Follower(entailment.base, inference)) if inference else None
        run = _Run(
            replace(entailment, facts=entailment.facts and Triples(), inference=None),
            result.sieve if result else None,
            make,
            Rounding(entailment) if selection.for_a_store and entailment.origins else None,
        )
        parts = report, InferredFacts(base.terms, facts), hierarchies, sizes, qualified.findings
        return Materialization(reasoner, base.source, selection, *parts, terms_in_use or len(base.terms), run)

    def prepare_for_edits(self) -> None:
        """Does now what the first edit would have to."""
        for table in (self.source.table, self.facts.table):
            table.index(SUBJECT), table.index(OBJECT)
        try:
            self._run.follower = self._run.take_follower()
        except NotLocalError:
            return

    @property
    def entailed_base(self) -> KnowledgeBase:
        """Gives that of the last whole run, with its conclusions. Its axioms are still those in force."""
        return self._run.entailment.base

    def is_ready_to_follow(self) -> bool:
        return bool(self._run.follower or self._run.make_follower)

    def triples(self) -> Triples:
        return self.facts.triples | self.hierarchies

    @cached_property
    def informed(self) -> Reasoner:
        """Gives a reasoner that answers from the facts which are kept, where those are all the facts."""
        if self.selection.only or self.selection.about != "all" or self._run.rounding:
            return self.reasoner.knowing(cache(self.reasoner.entailment))
        entailment = self._run.entailment
        base = entailment.base if entailment.base.source is self.source else self.reasoner.base
        facts = self.facts.triples if self.report.has_result() else None
        return self.reasoner.knowing(
            lambda: Qualified(replace(entailment, base=base, facts=facts), self.findings)
        )

    def renewed(self) -> "Materialization":
        """Gives it without the terms that nothing uses any more, once those may be many."""
        if len(self.source.terms) - self.terms_in_use <= _LEAST_WEAR + self.terms_in_use // 8:
            return self
        self._run.follower = self._run.make_follower = None
        base, source = self.reasoner.base, TableSource(self.source.table.with_only_its_terms())
        base.workshop.forget_results()
        base = replace(base, source=source, stated=ontology_beside(source, base, Triples()))
        return Materialization.of(self.reasoner.over(base), self.selection)

    def cold(self) -> "Materialization":
        """Gives it without any cache, since an interrupted step may have left one half changed."""
        run = _Run(
            self._run.entailment, self._run.sieve, None, self._run.rounding, "the last call was interrupted"
        )
        base = self.reasoner.base.from_scratch()
        run.entailment = replace(run.entailment, base=replace(run.entailment.base, workshop=base.workshop))
        return replace(self, reasoner=self.reasoner.over(base), _run=run)

    def edited(self, add: Rows, remove: Rows) -> Outcome:
        """Gives what follows once the triples of `remove` are gone, and then those of `add` have come."""
        table = self.source.table
        removed = table.matching(remove) if remove.size else remove
        if add.size:
            removed = removed.compress(~are_among(removed, add), 1)
            add = add.take(factorize(*add[:GRAPH])[1], 1)
            add = add.compress(~are_among(add, table.matching(add)), 1)
        return self._after(stacked([add, removed]), add, removed)

    def with_quads(self, added: Rows, removed: Rows) -> Outcome:
        """Takes quads that the data lacks, and quads that it has. A triple stays while any graph has it."""
        touched = self.source.table.matching(removed) if removed.size else removed
        staying = touched.compress(~are_among(touched, removed, FILE), 1)
        return self._after(stacked([added, removed]), stacked([added, staying]), touched)

    def _after(self, edit: Rows, add: Rows, removed: Rows) -> Outcome:
        if not edit.size:
            return Outcome(self, Triples(), Triples(), None)
        source = self.source.edited(add, removed)
        try:
            return self._followed(edit, source)
        except NotLocalError as error:
            reason = str(error)
        self._run.follower = self._run.make_follower = None
        base = self.reasoner.base
        begin("read axioms")
        base = replace(
            base, source=source, stated=ontology_beside(source, base, as_triples(edit, base.terms))
        )
        after = Materialization.of(self.reasoner.over(base), self.selection, self.terms_in_use)
        old, new = self.triples(), after.triples()
        return Outcome(after, new - old, old - new, reason)

    def _followed(self, edit: Rows, source: TableSource) -> Outcome:
        run, terms, size = self._run, source.terms, len(source.table)
        if edit.shape[1] > LEAST_FOLLOWED + size // ROWS_PER_FOLLOWED:
            raise NotLocalError("the edit is large")
        if run.wear > _LEAST_WEAR + size // _ROWS_PER_WEAR:
            raise NotLocalError("the engine's graph is worn")
        if may_change_axioms(as_triples(edit, terms), self.reasoner.base, source):
            raise NotLocalError("the edit may change the axioms")
        follower, base = run.take_follower(), replace(self.reasoner.base, source=source)
        assert run.sieve is not None
        findings = self._findings_for(base, follower)
        self._require_the_same_selection(edit, source, follower)
        scope, stated, facts = follower.follow(edit, base, self.facts.table)
        before = as_triples(scope.rows_in(self.facts.table), terms)
        if run.rounding:
            facts = run.rounding.of(facts, stated, before, edit)
        facts, about_ontology = run.sieve.kept(facts, stated | facts, source)
        came, went = facts - before, before - facts

        report = replace(self.report)
        if self.selection.about == "all":
            report.about_ontology += about_ontology - run.sieve.count_about_ontology(before, source)
        if findings is not self.findings:
            others = (warning for warning in report.warnings if warning not in self.findings.of_names)
            report.warnings = [*findings.of_names, *others]
        sizes = _changed(self.sizes, sizes_of(came, terms), sizes_of(went, terms))
        described = set(map(terms.name, edit[SUBJECT].tolist()))
        new = came.vocabulary(terms) - self.sizes[0].keys() - self.sizes[1].keys()
        if names := new.union(*(described & kind.keys() for kind in sizes)):
            report.labels = {name: label for name, label in report.labels.items() if name not in names}
            label_names(report, base, names)
        table = self.facts.table.edited(as_rows(came, terms), as_rows(went, terms))
        following = replace(
            run, follower=follower, wear=run.wear + edit.shape[1] + (len(came) + len(went)) // 8
        )
        after = replace(
            self,
            reasoner=self.reasoner.over(base),
            source=source,
            report=report,
            facts=InferredFacts(terms, table),
            sizes=sizes,
            findings=findings,
            _run=following,
        )
        return Outcome(after, came, went, None)

    def _findings_for(self, base: KnowledgeBase, follower: Follower) -> Findings:
        """Gives the findings for the names that the data now has, if the compiled axioms still serve."""
        source, origin = base.source, follower.base
        if source.survey is self.source.survey:
            return self.findings
        assert isinstance(source, TableSource)
        if not source.has_the_predicates_of(self.source):
            raise NotLocalError("a property has come or gone")
        if len(self.findings.gaps) > len(base.files.missing) or base.stated.typed_names:
            raise NotLocalError("a class has come or gone, which the gaps or the rules may depend on")
        if self.selection.schema or self.selection.takes_direct_types():
            raise NotLocalError("a class has come or gone, which the hierarchy depends on")
        if not origin.module.covers(origin.vocabulary_with(source.survey)):
            raise NotLocalError("a new class reaches further axioms")
        return replace(self.findings, of_names=steady_name_warnings(base))

    def _require_the_same_selection(self, edit: Rows, source: TableSource, follower: Follower) -> None:
        assert self._run.sieve is not None
        if (self.selection.schema or self.selection.takes_direct_types()) and self._is_tied(follower.base):
            raise NotLocalError("the hierarchy depends on the data")
        named = self._run.sieve.in_the_ontology
        ends = distinct(joined([edit[SUBJECT], edit[OBJECT]]))
        if enters_or_leaves(ends[is_in(ends, named)], self.source, source):
            raise NotLocalError("an individual of the ontology has entered or left the data")

    @staticmethod
    def _is_tied(base: KnowledgeBase) -> bool:
        return base.workshop.made("tied", (base.statements,), lambda: depends_on_data(base.statements))


def _changed(sizes: Sizes, came: Sizes, went: Sizes) -> Sizes:
    kinds = []
    for before, more, fewer in zip(sizes, came, went, strict=True):
        kinds.append(after := dict(before))
        for name in more.keys() | fewer.keys():
            after[name] = after.get(name, 0) + more.get(name, 0) - fewer.get(name, 0)
            if not after[name]:
                del after[name]
    return kinds[0], kinds[1]
