"""What the commands that reason share: the job from the options, its supervisor, and its report."""

import os
import time
from collections.abc import Callable, Container, Iterable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from rdfreason.cli import signals
from rdfreason.cli.display import after_the_change, say
from rdfreason.cli.report_file import ReportFiles
from rdfreason.cli.supervisor import InternalError, Supervisor
from rdfreason.errors import Error, InputError, LimitError
from rdfreason.progress import Run
from rdfreason.report import Report
from rdfreason.showing import summary

if TYPE_CHECKING:
    from rdfreason.commands.job import Job
    from rdfreason.reasoner.selection import Selection

Options = dict[str, Any]

_LOOK_SECONDS = 5
"""The server that held a run up until it was stopped must not hold up its end."""


def job_of(given: Options) -> "Job":
    from rdfreason.commands.job import Job
    from rdfreason.reasoner.inference.compilation import Method

    keys = "store", "tbox", "rules", "data", "sources", "fetch_imports", "wait", "unique_names", "prefixes"
    shared = {key: given[key] for key in (*keys, "patches", "fresh", "ignore_imports") if key in given}
    method = Method(given["engine"], budget_of(given))
    skips, trust = given.get("on_conflict") == "skip", given.get("trust", ())
    if trust and not skips:
        raise InputError("--trust needs --on-conflict skip")
    return Job(**shared, skip_conflicts=skips, method=method, trust=trust)


def selection_of(given: Options) -> "Selection":
    from rdfreason.reasoner.selection import Selection

    if given["direct"] and not (given["schema"] or given["relations"]):
        raise InputError("--direct needs --schema or --relations")
    wanted = {key: given[key] for key in ("only", "about", "schema", "direct", "relations")}
    return Selection(**wanted, for_a_store="store" in given)


def budget_of(given: Options) -> float:
    from rdfreason.elimination.ahead import DEFAULT_BUDGET

    return DEFAULT_BUDGET if given["budget"] is None else given["budget"]


def supervisor_of(given: Options) -> Supervisor:
    return Supervisor(given["timeout"], given["max_memory"], given["quiet"])


def inputs_of(given: Options) -> list[str]:
    return [*given["tbox"], *given["rules"], *given["data"], *given.get("patches", ())]


def reported(
    work: Callable[[Run], Report],
    given: Options,
    finish: Callable[[Report], None] = lambda _: None,
    prepare: Callable[[], None] = lambda: None,
) -> Report:
    """Runs `prepare`, the work and `finish`, and writes the report however they end."""
    supervisor, start = supervisor_of(given), time.monotonic()
    with signals.held(), ReportFiles() as files:
        try:
            _open_reports(files, given)
            prepare()
            report = supervisor.report = _run_to_the_switch(work, supervisor, given, start)
            finish(report)
        except Error as error:
            report = supervisor.report
            report.seconds["total"], report.error = round(time.monotonic() - start, 3), str(error)
            report.published = signals.has_published()
            warn(report.warnings, supervisor.shown_warnings)
            files.write_failure(report, error)
            summarize(summary.completeness(report) if report.approximated else (), given)
            raise
        files.write(report)
        with after_the_change(report.published):
            warn(report.warnings, supervisor.shown_warnings)
    return report


def _run_to_the_switch(
    work: Callable[[Run], Report], supervisor: Supervisor, given: Options, start: float
) -> Report:
    """Gives the report of work that has ended well, or was stopped only after it had changed the store."""
    try:
        report = supervisor.run(work)
    except Error as error:
        report = supervisor.report
        was_publishing = was_cut_short(supervisor, error) and supervisor.stage == "publish"
        report.published = report.published or (was_publishing and has_landed(supervisor, given["store"]))
        if not report.published:
            if was_publishing and supervisor.was_killed and "://" in given["store"]:
                error.args = (f"{error}. The server may yet finish the switch; `status` says if it has",)
            raise
        report.seconds["total"], report.error = round(time.monotonic() - start, 3), None
    if report.published and given.get("output", "-") == "-":  # A file is published only when it is kept.
        signals.note_published()
    return report


def _open_reports(files: ReportFiles, given: Options) -> None:
    """Opens the reports, except at a place that two outputs share, which it refuses."""
    outputs = {"output": "--output", "report_file": "--report", "html": "--html", "changes": "--changes"}
    flags_at: dict[str, list[str]] = {}
    for key, flag in outputs.items():
        if name := given.get(key):
            flags_at.setdefault("standard output" if name == "-" else os.path.realpath(name), []).append(flag)
    shared = {place: flags for place, flags in flags_at.items() if len(flags) > 1 and place != os.devnull}
    refused = {flag for flags in shared.values() for flag in flags}
    names = {key: given.get(key) for key, flag in outputs.items() if flag not in refused}
    files.open(names.get("report_file"), names.get("html"), inputs_of(given))
    for place, flags in shared.items():
        raise InputError(f"{flags[0]} and {flags[1]} cannot both go to {place}")


def was_cut_short(supervisor: Supervisor, error: Error) -> bool:
    return supervisor.was_killed or isinstance(error, InternalError | LimitError)


def has_landed(stopped: Supervisor, location: str, is_load: bool = False) -> bool:
    """Says whether a run that was stopped as it published, or loaded, had already got past the switch."""

    def look(_: Run) -> bool:
        from rdfreason.sources.store.directory import Access
        from rdfreason.sources.store.opening import opened
        from rdfreason.sources.store.records import LastPatch, Load, Prefixes

        with opened(location, Access.READ) as store:
            loads = (entry for kind in (Load, Prefixes, LastPatch) for entry in store.entries(kind))
            entries = loads if is_load else store.records()
            return any(stopped.run_id in entry.iri for entry in entries)

    with suppress(Error):
        return bool(stopped.run_id) and Supervisor(_LOOK_SECONDS, heeds_signals=False).run(look)
    return False


def summarize(lines: Iterable[str], given: Options) -> None:
    say(lines, err="-" in map(given.get, ("output", "report_file", "html")))


def warn(warnings: list[str], shown: Container[str] = ()) -> None:
    warnings = [warning for warning in warnings if warning not in shown]
    more = [f"… and {len(warnings) - 20:,} more, which the report lists"] if len(warnings) > 20 else []
    say((f"warning: {warning}" for warning in warnings[:20] + more), err=True)
