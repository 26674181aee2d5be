"""`compile`: the program for an ontology alone, whatever the data."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from rdfreason.clauses import clausify
from rdfreason.clauses.program import NOTHING
from rdfreason.elimination.ahead import eliminate
from rdfreason.model.axioms import parts_of, signature
from rdfreason.model.concepts import Role
from rdfreason.progress import Run
from rdfreason.reading.given_files import File, read_files
from rdfreason.reading.owl.full import SPECIAL_NAMES
from rdfreason.reading.owl.ontology import Ontology, axioms_of
from rdfreason.reasoner.audit.gaps import missing_imports, weakened
from rdfreason.reasoner.gathering.ontology import gather_ontology
from rdfreason.report import Approximation
from rdfreason.showing.program_text import datalog_text, shortfalls, whole_dot, whole_text
from rdfreason.sources.tables.source import TableSource


class Listing(NamedTuple):
    text: str
    notes: list[str]
    approximated: list[Approximation]


def compile_ontology(
    tbox: Sequence[File],
    rules: Sequence[File],
    fetch_imports: bool,
    ignore_imports: Sequence[str],
    form: Literal["clauses", "whole", "dot"],
    budget: float,
    run: Run,
) -> Listing:
    with run.going():
        run.begin("read files")
        files = read_files(tbox, rules, fetch_imports, ignore_imports)
        ontology = gather_ontology(files, TableSource())
        run.begin("compile")
        axioms = axioms_of(ontology.statements)
        # A property that shows no sort is taken for an object property.
        names = {part.name for axiom in axioms for part in parts_of(axiom) if isinstance(part, Role)}
        roles = [Role(name, data=ontology.sorts.likeliest(name)) for name in sorted(names)]
        program, caveats = clausify(axioms, sorted(ontology.classes), roles)
        if form == "clauses":
            # No data will call for more clauses, so no witness need stay open for the sake of a nominal.
            program = replace(
                eliminate(replace(program, nominals=NOTHING), budget), nominals=program.nominals
            )
            text, notes = datalog_text(program), shortfalls(program)
        else:
            text = (whole_text if form == "whole" else whole_dot)(program)
            notes = shortfalls(replace(program, witnesses=[]))
        gaps = [*missing_imports(files.missing), *weakened(ontology.statements, caveats)]
        gaps += _needing_rounds(ontology, {gap.axiom for gap in gaps})
        return Listing(text, [*ontology.warnings, *notes], gaps)


def _needing_rounds(ontology: Ontology, listed: set[str]) -> Iterator[Approximation]:
    """Gives the axioms of OWL Full that are not listed yet, since no single program can stand for them."""
    reason = "the program does not apply what it concludes about the words of OWL, as a run would"
    for statement in ontology.statements if SPECIAL_NAMES & (ontology.classes | ontology.properties) else ():
        if SPECIAL_NAMES & signature(statement.axioms[0]) and statement.text() not in listed:
            yield Approximation(statement.text(), "not OWL 2 DL", reason, statement.source)
