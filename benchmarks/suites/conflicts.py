"""What it costs to find, and to reason around, bad records in otherwise clean data."""

from dataclasses import replace
from pathlib import Path
from random import Random

from benchmarks.product import Report, run_with_report
from benchmarks.table import cost_cells, print_header, print_row
from benchmarks.university.vocabulary import NAMESPACE, individual, link, same, text, typed
from benchmarks.workspace import Workspace

ONE_REGISTRATION_NUMBER = (
    f"<{NAMESPACE}registrationNumber> a <http://www.w3.org/2002/07/owl#FunctionalProperty> .\n"
)
DONE_OR_INCONSISTENT = (0, 1)


def conflicts(workspace: Workspace, variant: str, triples: int, seed: int, bad: int) -> None:
    university = workspace.university(variant, triples, seed)
    records = [individual(f"bad/{number}") for number in range(bad)]
    functional = workspace.prepared("functional.ttl", lambda path: path.write_text(ONE_REGISTRATION_NUMBER))
    planted = workspace.prepared(
        f"{university.name}-bad{bad}.nt", lambda path: _plant(path, records, university.data[0], seed)
    )
    clean = replace(university, ontology=(*university.ontology, functional))
    dirty = replace(clean, data=(*clean.data, planted))

    print_header("run", "seconds", "ratio to clean run", "peak MB", "inferred", "conflicts", "records named")
    with workspace.fresh_store(clean.data) as store:
        baseline, report = run_with_report(workspace, clean, "materialize", store)
    print_row("materialize, clean data", *cost_cells(baseline, baseline), report.get("inferred"), None, None)
    for command in (["check"], ["materialize", "--on-conflict", "skip"]):
        with workspace.fresh_store(dirty.data) as store:
            run, report = run_with_report(
                workspace, dirty, *command, store, good_exit_codes=DONE_OR_INCONSISTENT
            )
        named = f"{len(_terms_in_conflicts(report).intersection(records)):,} of {bad:,}"
        found = (None, None) if run.failure else (len(report.get("conflicts", ())), named)
        print_row(" ".join(command), *cost_cells(run, baseline), report.get("inferred"), *found)


def bad_links(workspace: Workspace, variant: str, triples: int, seed: int, bad: int) -> None:
    clean = workspace.university(variant, triples, seed)
    planted = workspace.prepared(
        f"{clean.name}-links{bad}.trig", lambda path: _plant_links(path, bad, clean.data[0], seed)
    )
    dirty, baseline = replace(clean, data=(*clean.data, planted)), None
    print_header("run", "seconds", "ratio to the first", "peak MB", "inferred", "conflicts", "set aside")
    for trust in ([], ["--trust", "default"]):
        command = ["materialize", "--on-conflict", "skip", *trust]
        with workspace.fresh_store(dirty.data) as store:
            run, report = run_with_report(workspace, dirty, *command, store)
        found = (len(report.get(key, ())) for key in ("conflicts", "set_aside"))
        baseline = baseline or run
        print_row(" ".join(command), *cost_cells(run, baseline), report.get("inferred"), *found)


def _plant_links(output: Path, count: int, data: Path, seed: int) -> None:
    """Each link makes a student the same as a course, and lies in a graph apart from the clean data."""
    random, pairs = Random(seed), [line.split() for line in _enrolments(data)]
    links = (same(random.choice(pairs)[0], random.choice(pairs)[2]) for _ in range(count))
    output.write_text(f"<urn:links> {{\n{''.join(links)}}}\n", encoding="utf-8")


def _enrolments(data: Path) -> list[str]:
    with data.open(encoding="utf-8") as lines:
        return [line for line in lines if f"<{NAMESPACE}takes>" in line]


def _plant(output: Path, records: list[str], data: Path, seed: int) -> None:
    """Each record has one fault, and is linked to a student or a course of the clean data."""
    random, enrolments = Random(seed), _enrolments(data)
    with output.open("w", encoding="utf-8") as planted:
        for number, record in enumerate(records):
            student, _, course, _ = random.choice(enrolments).split()
            faults = _faults(record, student, course)
            planted.writelines(faults[number % len(faults)])


def _faults(record: str, student: str, course: str) -> list[list[str]]:
    enrolment = link(record, "takes", course)
    disjoint_types = [typed(record, "Lecturer"), typed(record, "FullProfessor"), enrolment]
    outside_domain = [typed(record, "Book"), enrolment]
    outside_range = [typed(record, "Department"), link(student, "assistsIn", record)]
    two_values = [*(text(record, "registrationNumber", value) for value in ("R1", "R2")), enrolment]
    return [disjoint_types, outside_domain, outside_range, two_values]


def _terms_in_conflicts(report: Report) -> set[str]:
    triples = [triple for conflict in report.get("conflicts", ()) for triple in conflict["triples"]]
    return {triple[position] for triple in triples for position in ("subject", "object")}
