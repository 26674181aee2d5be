"""The reasoner that stays in a program, and follows its edits."""

import threading
from collections.abc import Callable, Iterable
from types import TracebackType
from typing import Any, Self, TypeVar

import pyoxigraph as ox

from rdfreason.api.arguments import (
    About,
    Files,
    Gates,
    Graphs,
    Inputs,
    Kinds,
    Names,
    OnConflict,
    Prefixes,
    gates_of,
    job_of,
    names,
    refuse,
    selection_of,
)
from rdfreason.api.questions import (
    Find,
    kept_results,
    require_find,
    require_text,
    text_of_class,
    text_of_term,
)
from rdfreason.api.triples import triples_given
from rdfreason.columns.triples import Triples
from rdfreason.commands.opening import opened_to_stay
from rdfreason.commands.update import report_of, updated
from rdfreason.diagnosis.check import check
from rdfreason.diagnosis.entails import claims_in, entails
from rdfreason.diagnosis.explain import explain, explain_axiom, typed_claims
from rdfreason.errors import Error
from rdfreason.interpreter import tuned_interpreter
from rdfreason.progress import Run
from rdfreason.questions.ask import ask
from rdfreason.questions.query import query
from rdfreason.questions.relations import relations
from rdfreason.reading.given_files import Input
from rdfreason.reasoner import reasoner as inner
from rdfreason.reasoner.inference.compilation import Engine
from rdfreason.reasoner.updating.materialization import Materialization
from rdfreason.report import Answer, Explanation, Report, UpdateReport, Verdict
from rdfreason.sources.store.opening import Location
from rdfreason.sources.tables.writing import rdf_triples

T = TypeVar("T")


class Reasoner:
    """An ontology and its data, read once and kept in memory with all that follows from them.

    `store` is only read, and `data` are files or rdflib graphs. Calls from several threads take turns.
    """

    report: Report
    """That of the data as it is now."""

    def __init__(
        self,
        store: Location | None = None,
        tbox: Inputs = None,
        *,
        data: Inputs = None,
        rules: Files = None,
        sources: Graphs = None,
        schema: bool = False,
        direct: bool = False,
        only: Kinds = None,
        about: About = "all",
        on_conflict: OnConflict = "fail",
        trust: Graphs = None,
        require_complete: bool = False,
        fetch_imports: bool = False,
        ignore_imports: Names = None,
        wait: float = 0,
        engine: Engine = "scaled",
        unique_names: bool = False,
        prefixes: Prefixes = None,
        fresh: bool = False,
    ) -> None:
        job = job_of(
            store,
            tbox,
            rules,
            data,
            sources,
            on_conflict,
            fetch_imports,
            wait,
            engine,
            unique_names,
            prefixes,
            trust=trust,
            fresh=fresh,
            ignore_imports=ignore_imports,
        )
        self._lock, self._requires_completeness = threading.RLock(), require_complete
        self._is_spelt_as_stored = store is not None or bool(job.sources)
        selection, run = selection_of(only, about, schema, direct=direct), Run()
        with tuned_interpreter(), run.going() as report:
            state = Materialization.of(opened_to_stay(job, selection, run), selection)
            report_of(state, state.triples(), Triples(), require_complete, report)
            state.prepare_for_edits()
        report.command = "open"
        self._state: Materialization | None = state
        self.report = report

    def update(self, add: Iterable[Any] = (), remove: Iterable[Any] = ()) -> UpdateReport:
        """Removes some triples and then adds some, as one step. They are pyoxigraph's or rdflib's.

        An edit that would leave the data inconsistent is refused, and changes nothing.
        """
        added, removed = (triples_given(side, self._is_spelt_as_stored) for side in (add, remove))
        report = UpdateReport()

        def edit(state: Materialization) -> None:
            self._state = updated(state.renewed(), added, removed, self._requires_completeness, report)
            if report.published:
                self.report = report

        self._in_turn(Run(report=report), edit)
        return report

    def inferred(self) -> list[ox.Triple]:
        """Gives the entailed triples that the data lacks, in order. There are none if it is inconsistent."""
        return self._in_turn(Run(), lambda state: rdf_triples(state.triples(), state.source.terms))

    def ask(self, expression: object, *, find: Find = "instances", direct: bool = False) -> Answer:
        """Finds the instances of a class expression in Manchester syntax, or its sub- or superclasses."""
        require_find(find, direct)
        text = text_of_class(expression)
        return self._asked(text, lambda reasoner, report: ask(reasoner, text, find, direct, report))

    def query(self, sparql: str) -> Answer:
        """Answers SPARQL under the OWL 2 Direct Semantics regime."""
        text = require_text(sparql)
        return self._asked(
            text, lambda reasoner, report: query(reasoner, text, "the query", kept_results, report)
        )

    def explain(
        self,
        subject: object = None,
        predicate: object = None,
        object: object = None,
        *,
        axiom: str | None = None,
        max: int = 1,
    ) -> Explanation:
        """Finds a minimal set of axioms and triples from which a triple follows, or up to `max` such sets.

        An `axiom` in Manchester syntax can take the place of the triple.
        """
        terms = [text_of_term(term) for term in (subject, predicate, object) if term is not None]
        if len(terms) != (3 if axiom is None else 0):
            refuse("give either a subject, a predicate and an object, or axiom=")
        if not isinstance(max, int) or max < 1:
            refuse(f"max must be a whole number of 1 or more, and is {max!r}")
        if axiom is None:
            return self._asked(
                " ".join(terms), lambda reasoner, report: explain(reasoner, terms, report, max)
            )
        text = require_text(axiom)
        return self._asked(text, lambda reasoner, report: explain_axiom(reasoner, text, report, max))

    def entails(self, file: "Input | None" = None, *, axiom: str | None = None) -> Verdict:
        """Finds the axioms and facts of a file or an rdflib graph that do not follow.

        One `axiom` in Manchester syntax can take the place of the file.
        """
        if (file is None) == (axiom is None):
            refuse("give either a file, or axiom=")
        text = "" if axiom is None else require_text(axiom)

        def judge(reasoner: inner.Reasoner, report: Report) -> Verdict:
            base = reasoner.base
            claims = typed_claims(text, base, report) if file is None else claims_in(file, base, report)
            return entails(reasoner, claims, report)

        return self._asked(text, judge)

    def check(self, fail_on: Gates = None) -> Report:
        """Finds the conflicts in the data, the unsatisfiable classes, and the gates that have `failed`."""
        gates = gates_of(fail_on)
        return self._asked("", lambda reasoner, report: check(reasoner, report, gates))

    def relations(self, properties: Names = "all", *, direct: bool = False) -> Answer:
        """Finds the triples `A r B` for which `A SubClassOf r some B` is entailed."""
        typed = names(properties)
        return self._asked(
            " ".join(typed), lambda reasoner, report: relations(reasoner, typed, direct, report)
        )

    def close(self) -> None:
        """Frees its memory. Any further call is refused."""
        with self._lock:
            self._state = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self.close()

    def __repr__(self) -> str:
        if (state := self._state) is None:
            return "<rdfreason.Reasoner, closed>"
        return f"<rdfreason.Reasoner: {len(state.source.table):,} stated, {self.report.inferred:,} inferred>"

    def _asked(self, text: str, question: Callable[[inner.Reasoner, Report], T]) -> T:
        report = (run := Run()).report

        def answer(state: Materialization) -> T:
            base = state.reasoner.base
            report.command, report.prefixes = "question", dict(base.stated.prefixes)
            report.warnings += base.files.doubts_about(report.prefixes, text)
            return question(state.informed, report)

        return self._in_turn(run, answer)

    def _in_turn(self, run: Run, work: Callable[[Materialization], T]) -> T:
        """Does the work once no other thread does any. If it raises, the reasoner is as it was."""
        with self._lock:
            state, report = self._state, self.report
            if state is None:
                refuse("the reasoner is closed")
            try:
                with tuned_interpreter(), run.going():
                    return work(state)
            except BaseException as error:
                self._state, self.report = state if isinstance(error, Error) else state.cold(), report
                raise
