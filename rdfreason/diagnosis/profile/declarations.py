"""The typing constraints (§5.8.1), the reserved vocabulary (§5.1 to §5.5), and owl:topDataProperty (§11.2).

One IRI may be a class, a property and an individual at once (§5.9).
"""

from collections.abc import Iterator, Sequence

from rdfreason.diagnosis.profile.uses import CLASS, DATATYPE, PROPERTY, Declarations, Fault, Use, is_reserved
from rdfreason.model.concepts import TOP_DATA_ROLE
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.graph import OntologyGraph


def typing_breaches(graph: OntologyGraph, declared: Declarations, uses: Sequence[Use]) -> Iterator[Fault]:
    """A name that is used wrongly in one way is cited with one of those uses."""
    for name, triples in declared.stated.items():
        for rivals in PROPERTY, CLASS | DATATYPE:
            if len(kinds := declared.of(name) & rivals) > 1:
                triple = min(triples[frozenset([kind])] for kind in kinds)
                yield triple, "illegal punning", f"<{name}> is declared as {' and as '.join(sorted(kinds))}"
    faults: dict[object, Fault] = {}
    for name, kinds, triple in uses:
        if name == TOP_DATA_ROLE.name and triple[1] != v.TYPE and triple[1:] != (v.SUB_PROPERTY, name):
            yield triple, "owl:topDataProperty", "it may stand only above another data property"
        if kinds.isdisjoint(own := declared.of(name)):
            used = f"<{name}> is used as {' or '.join(sorted(kinds))}"
            if is_reserved(name):
                faults.setdefault((name, kinds), (triple, "reserved vocabulary", f"{used}, but is reserved"))
            elif clashing := own & (PROPERTY if kinds <= PROPERTY else CLASS | DATATYPE):
                reason = f"{used}, but declared as {min(clashing)}"
                faults.setdefault((name, kinds), (triple, "wrong kind", reason))
            else:
                faults.setdefault(
                    (name, kinds <= PROPERTY), (triple, "undeclared", f"{used}, but not declared")
                )
    yield from faults.values()
    for triple in graph.having(v.TYPE):
        if triple[0] == TOP_DATA_ROLE.name and triple[2] in v.TRAITS:
            yield triple, "owl:topDataProperty", "it may stand only above another data property"
