"""A night on which nothing has changed needs no reasoning, and need not even parse the ontology.

That is exact if the store's seal holds and no load has come since the last run, and the options, the release
and all that was seen of the files are as they were then. The last report is then given again.
"""

import hashlib
import json
import os
import sys
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import pyoxigraph as ox

from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Triples
from rdfreason.commands.job import Job, Output
from rdfreason.commands.opening import opened_store
from rdfreason.commands.publishing import publish, write_changes
from rdfreason.errors import InputError
from rdfreason.progress import Run
from rdfreason.reading.files.folders import files_in
from rdfreason.reading.files.witness import Witness
from rdfreason.report import Approximation, CitedAxiom, CitedTriple, Conflict, Count, Report
from rdfreason.sources.store.base import Store
from rdfreason.sources.store.change import Change, Part
from rdfreason.sources.store.kept.state import State
from rdfreason.sources.store.kept.traces import now
from rdfreason.sources.store.opening import is_url
from rdfreason.sources.store.patch import previous_id
from rdfreason.sources.store.records import Record, entry_iri

Memo = dict[str, Any]

_OF_THE_RUN = [
    "added",
    "removed",
    "published",
    "left_behind",
    "seconds",
    "replaced",
    "patched",
    "state",
    "would_add",
    "would_remove",
]


class Inputs:
    """The options of a run, and a witness to the files of its ontology and to those of its data."""

    def __init__(self, job: Job, graph: str, output: Output) -> None:
        self._job, self._graph, self._output = job, graph, output
        self.of_ontology, self.of_data = Witness(), Witness()
        self._data = self._data_given()

    def memo(self, report: Report, of_the_data: list[str], of_the_store: list[str]) -> Memo | None:
        """Gives what the next run needs, apart from the warnings that are not about the result."""
        if (ontology := self.of_ontology.testimony()) is None:
            return None
        said = {key: value for key, value in json.loads(report.to_json()).items() if key not in _OF_THE_RUN}
        said["warnings"] = [w for w in report.warnings if w not in of_the_data and w not in of_the_store]
        data = {"given": self._data, "seen": self.of_data.testimony(), "warnings": of_the_data}
        data |= {"replaced": list(report.replaced)}
        return {"options": self._options(), "ontology": ontology, "data": data, "report": said}

    def are_as_last_time(self, run: Run) -> bool:
        """If they are, it records that the graph is still the result, and fills in the report."""
        job, output = self._job, self._output
        if job.fresh or job.patches or output.dry_run or not isinstance(job.store, str | os.PathLike):
            return False
        # This first look is without the lock, which a run takes only once it has read its files.
        if is_url(job.store) or not (memo := State(Path(job.store)).memos.get(self._graph)):
            return False
        run.begin("read files")
        if not self._fit(memo):
            return False
        with opened_store(job, self._graph, output, False, run) as store:
            if store.state.memos.get(self._graph) != memo:
                return False
            _fill(run.report, memo, bool(job.data))
            run.report.warnings += store.warnings()
            _renew(store, self._graph, output, run)
        return True

    def _fit(self, memo: Memo) -> bool:
        data, said = memo["data"], memo["report"]
        if memo["options"] != self._options() or not self.of_ontology.finds(memo["ontology"]):
            return False
        if self._job.data:
            if self._data is None or data["given"] != self._data or data["seen"] is None:
                return False
            # A file can leave a folder between the two listings of one run.
            return data["seen"].keys() >= {*self._data[1]} and self.of_data.finds(data["seen"])
        # A report names the data files behind what it cites.
        return data["given"] == [] or not (said["conflicts"] or said["approximated"] or said["warnings"])

    def _options(self) -> str:
        job, output = self._job, self._output
        names = [
            [os.fspath(f) if isinstance(f, str | os.PathLike) else None for f in fs]
            for fs in (job.tbox, job.rules)
        ]
        others = replace(job, store=None, tbox=(), rules=(), data=(), patches=(), wait=0, fresh=False)
        return repr([_release(), os.getcwd(), names, others, output.selection, output.require_complete])

    def _data_given(self) -> list[Any] | None:
        """Gives the files that the folders stand for, or None if the data is not just files."""
        job, warnings = self._job, list[str]()
        paths = [each for each in job.data if isinstance(each, str | os.PathLike)]
        if job.patches or len(paths) < len(job.data):
            return None
        try:
            return (
                [self._output.replace, files_in(paths, warnings.append, whole=self._output.replace), warnings]
                if paths
                else []
            )
        except InputError:
            return None


@cache
def _release() -> str:
    """Two checkouts can have one version, so it takes the source itself."""
    digest = hashlib.sha256(f"{ox.__version__} {sys.version}".encode())
    for path in sorted(Path(__file__).parent.parent.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()


def _renew(store: Store, graph: str, output: Output, run: Run) -> None:
    earlier = [record for record in store.records() if graph in (record.graph, record.part_of)]
    latest = sorted({record.graph: record for record in earlier}.values(), key=lambda record: record.graph)
    iri, nothing = entry_iri(Record, run.id), [Part(ox.NamedNode(graph), Terms(), Triples())]
    entries = [replace(r, iri=iri + r.graph[len(graph) :], number=r.number + 1, time=now()) for r in latest]
    change = Change(nothing, nothing, entries, earlier)
    write_changes(change, previous_id(latest[0], str(latest[0].loads)), output, run)
    publish(store, change, run)


def _fill(report: Report, memo: Memo, has_data: bool) -> None:
    def axioms(items: list[Any]) -> tuple[CitedAxiom, ...]:
        return tuple(CitedAxiom(**item) for item in items)

    def triples(items: list[Any]) -> tuple[CitedTriple, ...]:
        return tuple(CitedTriple(**item | {"sources": tuple(item["sources"])}) for item in items)

    vars(report).update(said := json.loads(json.dumps(memo["report"])), state="unchanged")
    report.approximated = [Approximation(**gap) for gap in said["approximated"]]
    report.conflicts = [
        Conflict(axioms(c["axioms"]), triples(c["triples"]), triples(c["also"])) for c in said["conflicts"]
    ]
    report.set_aside, report.set_aside_axioms = (
        [*triples(said["set_aside"])],
        [*axioms(said["set_aside_axioms"])],
    )
    report.by_class, report.by_property = (
        {name: Count(count["inferred"], 0, 0) for name, count in said[key].items() if count["inferred"]}
        for key in ("by_class", "by_property")
    )
    if has_data:
        report.warnings[:0] = memo["data"]["warnings"]
        report.replaced = {name: {"added": 0, "removed": 0} for name in memo["data"]["replaced"]}
