"""The public functions that need no store."""

import os
from typing import IO, TYPE_CHECKING

from rdfreason.api.arguments import (
    About,
    Files,
    Graphs,
    Inputs,
    Kinds,
    Names,
    OnConflict,
    job_of,
    refuse,
    selection_of,
)
from rdfreason.commands import infer as inferring
from rdfreason.commands.job import Output
from rdfreason.interpreter import tuned_interpreter
from rdfreason.progress import Run
from rdfreason.reading.files.overwriting import guarded_output
from rdfreason.reading.given_files import File
from rdfreason.reasoner.inference.compilation import Engine
from rdfreason.report import Report
from rdfreason.sources.tables.syntaxes import syntax_for

if TYPE_CHECKING:
    import rdflib


@tuned_interpreter()
def infer(
    data: Inputs,
    tbox: Inputs = None,
    *,
    output: File | IO[bytes],
    format: str | None = None,
    with_asserted: bool = False,
    rules: Files = None,
    schema: bool = False,
    direct: bool = False,
    relations: Names = None,
    only: Kinds = None,
    about: About = "all",
    on_conflict: OnConflict = "fail",
    trust: Graphs = None,
    require_complete: bool = False,
    fetch_imports: bool = False,
    ignore_imports: Names = None,
    engine: Engine = "scaled",
    unique_names: bool = False,
) -> Report:
    """Writes every entailed fact that the `data` files lack to `output`, a path or a file open for bytes.

    `format` is a name such as "turtle" or "ntriples". Without it the path's extension decides.
    """
    job = job_of(
        None,
        tbox,
        rules,
        data,
        None,
        on_conflict,
        fetch_imports,
        0,
        engine,
        unique_names,
        trust=trust,
        ignore_imports=ignore_imports,
    )
    wanted = Output(
        require_complete=require_complete,
        selection=selection_of(only, about, schema, direct=direct, relations=relations),
    )
    if not job.data:
        refuse("infer needs a file to read")
    is_path = isinstance(output, str | os.PathLike)
    if not is_path and (not hasattr(output, "write") or hasattr(output, "encoding")):
        refuse("the output must be a path, or a file that is open for bytes")
    with (run := Run()).going() as report:
        if not isinstance(output, str | os.PathLike):
            stream = inferring.Destination(output, syntax_for(None, format), with_asserted)
            return inferring.infer(job, wanted, stream, run)
        syntax = syntax_for(name := os.fspath(output), format)
        with guarded_output(name, "the result", job.named_files()) as file, file.draft() as draft:
            inferring.infer(job, wanted, inferring.Destination(draft, syntax, with_asserted), run)
            if report.published:
                report.published = False
                file.keep(draft)
                report.published = True
    return report


@tuned_interpreter()
def expand(
    graph: "rdflib.Graph",
    tbox: Inputs = None,
    *,
    rules: Files = None,
    schema: bool = False,
    direct: bool = False,
    only: Kinds = None,
    about: About = "all",
    on_conflict: OnConflict = "fail",
    trust: Graphs = None,
    require_complete: bool = False,
    fetch_imports: bool = False,
    ignore_imports: Names = None,
    engine: Engine = "scaled",
    unique_names: bool = False,
) -> Report:
    """Adds every entailed fact to an rdflib graph, in place. Its own axioms count like those of `tbox`.

    Inconsistent data is no error: the graph stays as it was, and the report has `consistent=False`.
    """
    job = job_of(
        None,
        tbox,
        rules,
        None,
        None,
        on_conflict,
        fetch_imports,
        0,
        engine,
        unique_names,
        trust=trust,
        ignore_imports=ignore_imports,
    )
    wanted = Output(
        require_complete=require_complete, selection=selection_of(only, about, schema, direct=direct)
    )
    return inferring.expand(graph, job, wanted, Run())
