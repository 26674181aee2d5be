"""The comment that opens a printed program: how to run it, and what it may miss."""

from collections.abc import Iterator

from rdfreason.clauses.program import Program
from rdfreason.evaluation.datalog import predicates
from rdfreason.showing.program_text.names import ProgramNames
from rdfreason.showing.program_text.syntax import comment, paragraph


def shortfalls(program: Program) -> list[str]:
    """Gives a sentence for each reason why stock clingo may miss facts that rdfreason finds.

    The witnesses of the program count as open. `whole_text` leaves none: for its shortfalls, pass
    `replace(program, witnesses=[])`.
    """
    found = []
    if count := len(program.witnesses):
        found.append(
            f"This program is incomplete alone: {count:,} {'witness is' if count == 1 else 'witnesses are'} "
            "open, being too large to eliminate ahead of the data. rdfreason checks open witnesses while "
            "it runs; clingo alone derives only true facts, but may miss some, or miss an inconsistency."
        )
    if program.nominals:
        found.append(
            "This program may be incomplete alone: an unnamed individual can fall under a nominal, and "
            "rdfreason adds clauses for that as the data calls for them."
        )
    if count := sum(bool(rule.calls) for rule in program.rules):
        found.append(
            f"This program is incomplete alone: {count:,} {'rule calls' if count == 1 else 'rules call'} "
            "built-ins, which stock clingo cannot evaluate. Such a rule is printed as a comment."
        )
    if any(program.meanings[predicate].kind in ("range", "among") for predicate in predicates(program)):
        found.append(
            "This program may be incomplete alone on data values: stock clingo knows no datatypes, so it "
            "cannot tell which data ranges hold a literal that the ontology does not mention."
        )
    return found


def header(title: str, program: Program, names: ProgramNames) -> Iterator[str]:
    yield from paragraph(title)
    yield comment("")
    yield from paragraph("Append facts, or put them in a file of their own:")
    yield from (comment(f"    {fact:40} {meaning}") for fact, meaning in _examples(program, names))
    yield from paragraph("Then run")
    yield comment("    clingo --enum-mode=cautious --quiet=1 program.lp facts.lp")
    yield from paragraph(
        "The last answer holds the facts that are true in every model, which are the entailed ones. "
        "UNSATISFIABLE means that the facts are inconsistent. Two names may denote one individual."
    )
    for sentence in shortfalls(program) or ["No witness is open: the program needs nothing but clingo."]:
        yield comment("")
        yield from paragraph(sentence)


def _examples(program: Program, names: ProgramNames) -> Iterator[tuple[str, str]]:
    classes = [names.predicate(atom) for atom in program.classes.values()]
    links, attributes = (
        [names.predicate(variable) for role, variable in program.roles.items() if role.data == data]
        for data in (False, True)
    )
    if classes:
        yield f"{min(classes)}(a).", "a class"
    if links:
        yield f"{min(links)}(a,b).", "an object property"
    if attributes:
        yield f'{min(attributes)}(a,"text").', 'or 7, typed("1.5","decimal"), tagged("chat","fr");'
        yield "", "spell each value in one way only"
    yield "sameAs(a,b).  differentFrom(a,c).", "equality and inequality"
    yield "thing(a).", "an individual with no class or property fact"
