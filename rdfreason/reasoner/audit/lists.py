"""What the list built-ins of a rule can meet among the lists of the data."""

from collections import defaultdict

import numpy as np

from rdfreason.columns.arrays import Column, joined
from rdfreason.evaluation.facts import InconsistentError
from rdfreason.model.axioms import Axiom, BuiltinAtom, RoleAtom, Rule, parts_of
from rdfreason.model.concepts import Role
from rdfreason.model.hierarchy import reachable
from rdfreason.model.manchester import local_name
from rdfreason.reading.owl.vocabulary import FIRST, NIL, REST, is_built_in
from rdfreason.reasoner.inference.compiled_axioms import NO_FACTS, CompiledAxioms
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.reasoner.shortcuts.premises import Premises
from rdfreason.values.builtins import SWRLB

_OF_WRITTEN_LISTS = {
    SWRLB + name for name in ("listConcat", "listIntersection", "listSubtraction", "sublist")
}


def builtin_for_written_lists(axiom: Axiom, role: Role) -> str | None:
    """Gives a built-in to which the rule hands the property's object, though it reads no list of the data."""
    body = axiom.body if isinstance(axiom, Rule) else ()
    objects = {atom.target for atom in body if isinstance(atom, RoleAtom) and atom.role == role}
    calls = (atom for atom in body if isinstance(atom, BuiltinAtom) and atom.name in _OF_WRITTEN_LISTS)
    return next((local_name(call.name) for call in calls if objects.intersection(call.arguments)), None)


def members_in_reach(
    axiom: Axiom, base: KnowledgeBase, compiled: CompiledAxioms, premises: Premises
) -> Column | None:
    """Gives the members of the lists that the rule's built-ins can read, or None if it may be any list."""
    if not isinstance(axiom, Rule) or axiom.as_written is None:
        return None
    axioms, terms, triples = compiled.usage.axioms, base.terms, premises.triples
    body = axiom.as_written.body
    calls = {argument for atom in body if isinstance(atom, BuiltinAtom) for argument in atom.arguments}
    sources = Rule(tuple(atom for atom in body if isinstance(atom, RoleAtom) and atom.target in calls), ())
    ties = [_properties(other) for other in axioms if not isinstance(other, Rule)]
    feeding = set(reachable(_properties(sources), lambda name: [n for t in ties if name in t for n in t]))
    concluded = {
        name for rule in axioms if isinstance(rule, Rule) for name in _properties(Rule((), rule.head))
    }
    is_open = not {FIRST, REST}.isdisjoint(concluded.union(_properties(axiom.as_written), *ties))
    if is_open or feeding & concluded or any(map(is_built_in, feeding)):
        return None
    try:
        inference = compiled.infer(premises, NO_FACTS)
    except InconsistentError:
        return None
    starts = [end for name in feeding for end in triples.pairs(name)]
    starts += (
        equalities.individuals for equalities in (inference.equalities, *inference.equalities_in_models)
    )
    named = [terms.of_name(name) for name in compiled.usage.individuals - {NIL}]
    onward = defaultdict(list)
    for name in FIRST, REST:
        for cell, following in zip(*(end.tolist() for end in triples.pairs(name)), strict=True):
            onward[cell].append(following)
    cells, members = triples.pairs(FIRST)
    return members[np.isin(cells, reachable([*joined(starts).tolist(), *named], onward.__getitem__))]


def _properties(axiom: Axiom) -> set[str]:
    return {part.name for part in parts_of(axiom) if isinstance(part, Role)}
