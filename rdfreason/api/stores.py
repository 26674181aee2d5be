"""The public functions that write to a store, check it, or explain a fact of it."""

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
    refuse,
    selection_of,
)
from rdfreason.api.questions import text_of_term
from rdfreason.commands import load as loading
from rdfreason.commands import materialize as materializing
from rdfreason.commands import questions
from rdfreason.commands.changes_file import ChangesFile
from rdfreason.commands.job import Output
from rdfreason.interpreter import tuned_interpreter
from rdfreason.progress import Run
from rdfreason.reading.given_files import File
from rdfreason.reasoner.inference.compilation import Engine
from rdfreason.report import Explanation, Report
from rdfreason.sources.store.names import INFERRED
from rdfreason.sources.store.opening import Location


@tuned_interpreter()
def materialize(
    store: Location,
    tbox: Inputs = None,
    *,
    rules: Files = None,
    data: Inputs = None,
    graph: str = INFERRED,
    sources: Graphs = None,
    schema: bool = False,
    direct: bool = False,
    relations: Names = None,
    only: Kinds = None,
    about: About = "all",
    on_conflict: OnConflict = "fail",
    trust: Graphs = None,
    require_complete: bool = False,
    dry_run: bool = False,
    fetch_imports: bool = False,
    ignore_imports: Names = None,
    wait: float = 0,
    engine: Engine = "scaled",
    unique_names: bool = False,
    replace: bool = False,
    force: bool = False,
    changes: File | None = None,
    patch: Files = None,
    fresh: bool = False,
    overwrite: bool = False,
) -> Report:
    """Writes every entailed fact that the source graphs lack to `graph`.

    `store` is a directory, the URL of a server, or an open `pyoxigraph.Store`. `tbox` is a path, an
    `rdflib.Graph`, or several. Inconsistent data is no error: the report has `consistent=False`.
    """
    if store is None:
        refuse("materialize needs a store to write to")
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
        trust=trust,
        fresh=fresh,
        ignore_imports=ignore_imports,
        patch=patch,
    )
    selection, run = selection_of(only, about, schema, True, direct=direct, relations=relations), Run()
    wanted = str(graph), dry_run, require_complete, selection
    with run.going() as report, ChangesFile(changes, job.named_files()) as file:
        file.open()
        try:
            materializing.materialize(job, Output(*wanted, replace, force, file.draft, overwrite), run)
        except KeyboardInterrupt:
            if report.published:  # The patch belongs to the graph, which is already the new one.
                file.keep(report)
            raise
        file.keep(report)
    return report


@tuned_interpreter()
def load(
    store: Location,
    data: Inputs = None,
    *,
    graph: str | None = None,
    replace: bool = False,
    force: bool = False,
    fetch_imports: bool = False,
    wait: float = 0,
    patch: Files = None,
    fresh: bool = False,
) -> Report:
    """Loads files into a store, and makes it if need be. The report counts the triples `added` and `removed`.

    With `replace`, the graphs that the files go into hold just those files afterwards.
    """
    job = job_of(
        store, None, None, data, None, "fail", fetch_imports, wait, "scaled", False, fresh=fresh, patch=patch
    )
    if store is None or not (job.data or job.patches):
        refuse("load needs a store, and at least one file")
    loading.load(job, None if graph is None else str(graph), replace, force, run := Run())
    return run.report


@tuned_interpreter()
def check(
    store: Location | None = None,
    tbox: Inputs = None,
    *,
    fail_on: Gates = None,
    rules: Files = None,
    data: Inputs = None,
    sources: Graphs = None,
    fetch_imports: bool = False,
    ignore_imports: Names = None,
    wait: float = 0,
    engine: Engine = "scaled",
    unique_names: bool = False,
    fresh: bool = False,
) -> Report:
    """Finds the conflicts in the data and the unsatisfiable classes. It writes nothing.

    The report lists under `failed` those gates of `fail_on` that the ontology does not pass.
    """
    job = job_of(
        store,
        tbox,
        rules,
        data,
        sources,
        "fail",
        fetch_imports,
        wait,
        engine,
        unique_names,
        fresh=fresh,
        ignore_imports=ignore_imports,
    )
    return questions.check(job, gates_of(fail_on), Run())


@tuned_interpreter()
def explain(
    store: Location | None,
    subject: object,
    predicate: object,
    object: object,
    tbox: Inputs = None,
    *,
    rules: Files = None,
    data: Inputs = None,
    sources: Graphs = None,
    on_conflict: OnConflict = "fail",
    trust: Graphs = None,
    fetch_imports: bool = False,
    ignore_imports: Names = None,
    wait: float = 0,
    engine: Engine = "scaled",
    unique_names: bool = False,
    prefixes: Prefixes = None,
    fresh: bool = False,
) -> Explanation:
    """Finds a minimal set of axioms and triples from which a triple follows. It writes nothing.

    Each term is a pyoxigraph or rdflib term, or text such as `ex:ann`, `a`, `<http://…>` or `"5"^^xsd:int`.
    """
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
    return questions.explain(job, [text_of_term(term) for term in (subject, predicate, object)], Run())
