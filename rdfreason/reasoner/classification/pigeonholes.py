"""Classes that are unsatisfiable since an instance would need more elements than an enumeration has.

Bending sees that only after it has named the neighbours of each nominal, and theirs in turn. It is far
quicker to *unfold* the instance: to give it the neighbours that it must have, as individuals of a run.

    ontology:  A ⊑ {o},  A ⊑ ∃r.B,  A ⊑ ∃r.C,  B ⊑ ∃s.A,  C ⊑ ∃s.A,  B and C disjoint,  s⁻ functional
    unfolded:  an A, its B and its C, and their two As, which cannot both be o

Those neighbours exist in every model, so a contradiction is a true one. To find none shows nothing.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Set
from itertools import count, product

import numpy as np

from rdfreason.clauses.nominals.named import names_an_individual
from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Row, Triples
from rdfreason.evaluation.facts import InconsistentError
from rdfreason.model.axioms import Axiom, EquivalentClasses, SubClassOf, basic_names, parts_of
from rdfreason.model.concepts import BOTTOM, Class, OneOf, Or, Role, parts
from rdfreason.model.hierarchy import RoleHierarchy, reachable
from rdfreason.reading.owl.ontology import Statement, reachable_statements
from rdfreason.reading.owl.vocabulary import TYPE
from rdfreason.reasoner.inference.compilation import Method
from rdfreason.reasoner.inference.compiled_axioms import NO_FACTS, CompiledAxioms
from rdfreason.reasoner.shortcuts.premises import premises_of
from rdfreason.reasoner.shortcuts.usage import Usage

_MOST_UNFOLDED, _MOST_MEMBERS = 64, 6

Needs = dict[str, list[tuple[Role, str]]]
"""For each class, the neighbours that its instances must have and cannot share."""


def overfull(names: Iterable[str], whole: CompiledAxioms) -> set[str]:
    """Gives some of these classes that can have no instance.

    Only a cycle of neighbours that cannot be shared makes bending go on and on, so no other is unfolded.
    """
    if not (small := set(_small_enumerations(whole.usage.axioms))):
        return set()
    hierarchy, needs, rest = (
        RoleHierarchy(whole.usage.axioms),
        defaultdict[str, list[tuple[Role, str]]](list),
        [],
    )
    steps = defaultdict[str, list[str]](list)
    for statement in whole.usage.statements:
        match basic_names(statement.axioms[0]) if len(statement.axioms) == 1 else None:
            case sub, filler, role if not hierarchy.functional.isdisjoint(hierarchy.above(role.inverted())):
                needs[sub.name].append((role, filler.name))
                steps[sub.name].append(filler.name)
            case _:
                rest.append(statement)
    cyclic = {name for name in needs if name in reachable(steps[name], steps.__getitem__)}
    found = set()
    for name in (name for name in names if not cyclic.isdisjoint(reachable([name], steps.__getitem__))):
        if _is_refuted(name, dict(needs), rest, small, whole.method):
            found.add(name)
            rest.append(Statement((SubClassOf(Class(name), BOTTOM),), ""))
    return found


def _is_refuted(name: str, needs: Needs, rest: list[Statement], small: Set[str], method: Method) -> bool:
    """Unfolds without the nominals, which would have each round decide equalities, and then tries them."""
    classes = {*needs, *(filler for each in needs.values() for _, filler in each)}
    roles = sorted({Role(role.name) for each in needs.values() for role, _ in each}, key=str)
    vocabulary, terms = classes | {role.name for role in roles}, Terms()
    wanted = vocabulary | small
    statements = reachable_statements(rest, vocabulary)
    nominal = {s for s in statements if any(names_an_individual(p) for a in s.axioms for p in parts_of(a))}
    fresh = (terms.of_name(f"_:supposed {number}") for number in count())
    nodes = [next(fresh)]
    rows: list[Row] = [(nodes[0], TYPE, terms.of_name(name))]

    def compiled(used: list[Statement], how: Method) -> CompiledAxioms:
        return CompiledAxioms(Usage(used, vocabulary), classes, roles, how, supposing=True)

    def inferred(axioms: CompiledAxioms, wanted: Set[str]) -> Triples:
        premises = premises_of(Triples.of_rows(rows), axioms.usage, terms)
        return axioms.infer(premises, wanted, np.array(nodes, np.int32)).triples | premises.triples

    try:
        free = compiled([s for s in statements if s not in nominal], method)
        while unmet := list(_unmet(nodes, needs, known := inferred(free, wanted), terms)):
            if len(nodes) + len(unmet) > _MOST_UNFOLDED:
                if not small.isdisjoint(known.vocabulary(terms)):
                    # All is choice here, at which clingo is far quicker than a search by regions.
                    inferred(compiled(statements, Method("plain")), NO_FACTS)
                break
            for node, role, filler in unmet:
                nodes.append(child := next(fresh))
                rows += _link(node, role, child), (child, TYPE, terms.of_name(filler))
    except InconsistentError:
        return True
    return False


def _small_enumerations(axioms: Iterable[Axiom]) -> Iterator[str]:
    """Gives the classes that are stated to be within a few individuals."""
    for axiom in axioms:
        match axiom:
            case SubClassOf(Class(name), OneOf() | Or() as bound) | EquivalentClasses(
                Class(name), OneOf() | Or() as bound
            ):
                listed = [*parts(bound)]
                size = sum(len(part.members) for part in listed if isinstance(part, OneOf))
                if all(isinstance(part, OneOf | Or) for part in listed) and 0 < size <= _MOST_MEMBERS:
                    yield name


def _unmet(nodes: list[int], needs: Needs, known: Triples, terms: Terms) -> Iterator[tuple[int, Role, str]]:
    for node, name in product(nodes, needs):
        for role, filler in needs[name] if _is_a(node, name, known, terms) else ():
            if not any(_link(node, role, x) in known and _is_a(x, filler, known, terms) for x in nodes):
                yield node, role, filler


def _is_a(node: int, name: str, known: Triples, terms: Terms) -> bool:
    return (node, TYPE, terms.of_name(name)) in known


def _link(node: int, role: Role, other: int) -> Row:
    return (other, role.name, node) if role.inverse else (node, role.name, other)
