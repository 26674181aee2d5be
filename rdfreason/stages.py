"""The stages of a run. Each does its work on the knowledge base, and notes what it found in the report."""

import math
import os
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace

import pyoxigraph as ox

from rdfreason.data.premises import premises_of
from rdfreason.data.reasoner import Inference, Method, Reasoner
from rdfreason.data.triples import Triples
from rdfreason.diagnosis.conflicts import ConflictFinder, cited_axioms
from rdfreason.diagnosis.explain import justify, supposing
from rdfreason.diagnosis.goals import Goal
from rdfreason.diagnosis.justify import Justification, OutOfTimeError
from rdfreason.errors import InputError
from rdfreason.evaluation.facts import InconsistentError
from rdfreason.files.document import Document
from rdfreason.knowledge.base import KnowledgeBase
from rdfreason.knowledge.hints import unfollowed_imports, warnings
from rdfreason.knowledge.honesty import approximations, blank_nodes_left_out
from rdfreason.knowledge.inputs import File, Tbox, read_files
from rdfreason.knowledge.taxonomy import Taxonomy
from rdfreason.owl.ontology import Statement
from rdfreason.owl.vocabulary import EQUIVALENT_CLASS, SUB_CLASS, SUB_PROPERTY
from rdfreason.progress import Run
from rdfreason.report import Approximation
from rdfreason.store.base import Store, placed
from rdfreason.store.directory import Access
from rdfreason.store.opening import Location, opened
from rdfreason.store.publish import Publication, refuse_foreign
from rdfreason.store.source import Source

_DIAGNOSIS_SECONDS = 15
"""A run that is going to fail spends this long on saying why, and ten times what it has taken so far."""


@dataclass(frozen=True)
class Job:
    """What to reason over, and how."""

    store: Location | None
    tbox: Sequence[Tbox] = ()
    rules: Sequence[File] = ()
    data: Sequence[File] = ()
    sources: Sequence[str] = ()
    fetch_imports: bool = False
    wait: float = 0
    skip_conflicts: bool = False
    method: Method = field(default_factory=Method)


@contextmanager
def started(job: Job, run: Run, graph: str | None = None, writes: bool = False) -> Iterator["Stages"]:
    """Reads the files and opens the store. The data goes into it if the run `writes`, or else beside it."""
    run.begin("read files")
    files = read_files(job.tbox, job.rules, job.fetch_imports)
    documents = [Document(os.fspath(name)) for name in job.data]
    run.begin("open store")
    access = (Access.READ, Access.READ_IF_THERE, Access.WRITE, Access.CREATE)[2 * writes + bool(documents)]
    with (
        opened(ox.Store() if job.store is None else job.store, access, job.wait) as store,
        ExitStack() as stack,
    ):
        if graph:
            refuse_foreign(store, graph)
        ours, beside = store.own_graphs() | ({graph} if graph else set()), None
        if documents:
            run.begin("load data")
            if writes:
                store.insert(placed(documents, None, ours))
            else:
                beside = ox.Store(
                    stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
                )
                beside.bulk_extend(placed(documents, None, ours))
        run.begin("read axioms")
        source = Source(*store.sources(job.sources, ours, beside))
        stack.callback(source.close)
        yield Stages(job, run, store, KnowledgeBase(files, source))


class Stages:
    def __init__(self, job: Job, run: Run, store: Store, base: KnowledgeBase) -> None:
        self._job, self._run, self._report, self._store, self.base = job, run, run.report, store, base
        self._set_aside = Triples()
        self._dropped: list[Statement] = []
        self._report.prefixes = base.ontology.prefixes

    def read_and_compile(self, goal: Goal | None = None) -> None:
        base = self.base
        self._run.begin("read data")
        usage = base.read_data(goal.vocabulary() if goal else ())
        if goal:
            base.read_objects()
        self._premises = premises = premises_of(base.triples(), usage, base.terms)
        self._report.warnings += warnings(base, premises, has_data=self._job.store is not None)
        self._report.warnings += () if self._job.tbox else unfollowed_imports(base)
        self._run.begin("compile")
        self._reasoner = Reasoner(usage, base.terms, premises.members, premises.links, self._job.method)
        if self._reasoner.touches_everyone():
            self._run.begin("read data")
            premises.individuals.append(base.read_everyone())

    def entailed_facts(self) -> Triples | None:
        """Those that the source graphs do not hold. None if the data is inconsistent, and is to stay so."""
        self._run.begin("evaluate")
        inference: Inference | None
        try:
            inference = self._reasoner.infer(self._premises)
            self._report.consistent = True
        except InconsistentError:
            inference = self._find_conflicts(to_the_end=self._job.skip_conflicts)
        if inference is None or not (self._report.consistent or self._job.skip_conflicts):
            return None
        self._note_limits()
        del self._premises, self._reasoner
        return self.base.new_facts(inference, self._set_aside)

    def check_data(self) -> None:
        self._run.begin("evaluate")
        try:
            self._check()
        except InconsistentError:
            self._find_conflicts(to_the_end=True)
        self._note_limits()

    def classify(self, facts: Triples | None = None) -> Taxonomy:
        self._run.begin("classify")
        known = (self.base.triples() - self._set_aside) | (facts or Triples())
        kept = [statement for statement in self.base.ontology.statements if statement not in self._dropped]
        taxonomy = Taxonomy(
            replace(self.base.ontology, statements=kept), self.base.terms, known, self._job.method
        )
        self._report.unsatisfiable = taxonomy.unsatisfiable()
        self._add_gaps(taxonomy.approximated)
        return taxonomy

    def schema_triples(self, facts: Triples) -> Triples:
        triples = self.classify(facts).triples()
        return triples - self.base.source.read(
            self.base.terms, predicates=(SUB_CLASS, EQUIVALENT_CLASS, SUB_PROPERTY)
        )

    def justify(self, goal: Goal) -> Justification | None:
        self._run.begin("explain")
        reasoner, premises, triples = self._reasoner, self._premises, self.base.triples() - self._set_aside
        if goal.is_of_schema():
            reasoner, premises = supposing(goal, reasoner, triples)
        try:
            found = justify(goal, reasoner, triples)
            if found is None and self._report.consistent is None:
                if goal.is_of_schema():  # the search saw all the data, but not the rules
                    self._check()
                self._report.consistent = True
        except InconsistentError:
            if self._report.consistent is None:
                self._find_conflicts(to_the_end=False)
            return None
        self._add_gaps(approximations(self.base, reasoner, premises))
        return found

    def compare(self, graph: str, facts: Triples) -> Publication:
        self._run.begin("compare")
        report, publication = self._report, Publication(self._store, graph, self.base.terms, facts)
        report.inferred, report.added, report.removed = map(
            len, (publication.triples, publication.added, publication.removed)
        )
        ontology = self.base.ontology
        has_no_axioms = not (self._job.tbox or ontology.statements)
        if has_no_axioms and publication.empties_work_of_another(ontology.digest()):
            raise InputError(
                f"there is no --tbox, and no axiom in the source graphs, so this run would empty <{graph}>; "
                "if that is meant, use `rdfreason clear`"
            )
        if count := len(publication.left_out):
            self._add_gaps([blank_nodes_left_out(count, self._store.name)])
        return publication

    def publish(self, publication: Publication) -> None:
        self._run.begin("publish")
        report, digest = self._report, self.base.ontology.digest()
        set_aside = len(report.set_aside) + len(report.set_aside_axioms)
        self._store.switch(publication.change(self._run.id, digest, report.complete, set_aside))
        report.published = True

    def _check(self) -> None:
        premises = premises_of(self.base.triples(), self._reasoner.usage, self.base.terms)
        self._reasoner.asking_for(set()).check(premises)
        self._report.consistent = True

    def _find_conflicts(self, to_the_end: bool) -> Inference | None:
        """What follows from the rest, if there is a consistent rest and the search got that far."""
        self._report.consistent = False
        self._run.begin("find conflicts")
        allowed = math.inf if to_the_end else _DIAGNOSIS_SECONDS + 10 * sum(self._report.seconds.values())
        finder = ConflictFinder(self.base, self._reasoner, time.monotonic() + allowed)
        try:
            if rest := finder.run():
                finder.name_overlaps()
        except OutOfTimeError:
            self._report.warnings.append(
                "the search for conflicts was cut short; `rdfreason check` finishes it"
            )
            rest = None
        self._report.conflicts, self._set_aside = finder.conflicts(), finder.set_aside()
        self._reasoner, self._premises, self._dropped = finder.reasoner, finder.premises, finder.dropped
        if self._job.skip_conflicts and rest:
            self._report.set_aside = sorted(
                t for conflict in self._report.conflicts for t in conflict.triples
            )
            self._report.set_aside_axioms = list(cited_axioms(self._dropped))
        return rest

    def _note_limits(self) -> None:
        self._add_gaps(approximations(self.base, self._reasoner, self._premises))

    def _add_gaps(self, gaps: list[Approximation]) -> None:
        report = self._report
        first = {(gap.axiom, gap.file): gap for gap in reversed(report.approximated + gaps)}
        report.approximated = sorted(first.values(), key=lambda gap: (gap.kind, gap.file, gap.axiom))
        report.complete = not report.approximated
