"""SWRL rules, from their triples."""

from collections.abc import Iterator, Mapping, Set
from dataclasses import replace

from rdfreason.model.axioms import (
    Argument,
    BuiltinAtom,
    ConceptAtom,
    DifferentAtom,
    RoleAtom,
    Rule,
    RuleAtom,
    SameAtom,
    Variable,
    arguments,
)
from rdfreason.model.concepts import Literal, Role
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.expressions import Expressions
from rdfreason.reading.owl.graph import Node, OntologyGraph, UnreadableError
from rdfreason.reading.owl.sorts import DATA, OBJECT, Sorts, choices
from rdfreason.reading.owl.stored_lists import with_stored_lists
from rdfreason.reading.owl.vocabulary import SWRL
from rdfreason.values.builtins import LIST

_PROPERTY, _FIRST, _SECOND = (SWRL + name for name in ("propertyPredicate", "argument1", "argument2"))
_SQWRL = "http://sqwrl.stanford.edu/"
_EQUALITIES: dict[Node, type[SameAtom] | type[DifferentAtom]] = {
    **dict.fromkeys((SWRL + "SameIndividualAtom", v.SAME_AS), SameAtom),
    **dict.fromkeys((SWRL + "DifferentIndividualsAtom", v.DIFFERENT_FROM), DifferentAtom),
}


class RuleReader:
    def __init__(self, graph: OntologyGraph, sorts: Sorts, expressions: Expressions) -> None:
        self._graph, self._sorts, self._expressions = graph, sorts, expressions

    def is_enabled(self, node: str) -> bool:
        flags = self._graph.objects(node, v.RULE_ENABLED)
        return not any(isinstance(flag, Literal) and flag.lexical in ("false", "0") for flag in flags)

    def rules(self, node: str) -> list[Rule]:
        """Gives one for each sort that its variables take, and none for a SQWRL query."""
        body, head = (
            self._graph.items(self._expressions.only(node, SWRL + side)) for side in ("body", "head")
        )
        conclusions = [atom for atom in head if not self._is_of_a_query(atom)]
        if head and not conclusions:
            return []
        lists: dict[Node, Variable] = {}
        written = Rule(
            tuple(a for atom in body for a in self._atoms(atom, lists)),
            tuple(a for atom in conclusions for a in self._atoms(atom, lists)),
        )
        ranges = filter(self._is_of_a_range, body + conclusions)
        in_ranges = {self._argument(self._expressions.only(atom, _FIRST)) for atom in ranges}
        return [
            replace(
                rule,
                body=tuple(_of_sort(atom, sorts) for atom in rule.body),
                head=tuple(_of_sort(atom, sorts) for atom in rule.head),
            )
            for rule in with_stored_lists(written)
            for sorts in self._argument_sorts(rule.body + rule.head, in_ranges)
        ]

    def _is_of_a_query(self, atom: Node) -> bool:
        return any(str(name).startswith(_SQWRL) for name in self._graph.objects(atom, SWRL + "builtin"))

    def _is_of_a_range(self, atom: Node) -> bool:
        classes = self._graph.objects(atom, SWRL + "classPredicate")
        return SWRL + "dataRange" in self._graph.about(atom) or any(map(self._sorts.is_data_range, classes))

    def _argument_sorts(
        self, atoms: tuple[RuleAtom, ...], in_ranges: Set[Argument]
    ) -> list[dict[Argument, bool]]:
        """Says whether each argument is a value: by its other uses, or else by its property."""
        found: dict[Argument, bool] = {}
        for atom in atoms:
            match atom:
                case BuiltinAtom():
                    found = dict.fromkeys(atom.arguments, DATA) | found
                case RoleAtom(role, subject, target):
                    found |= {subject: OBJECT} | ({target: DATA} if role == Role(v.LIST_LENGTH) else {})
                case ConceptAtom(_, argument):
                    found[argument] = argument in in_ranges
                case _:
                    found |= dict.fromkeys(arguments(atom), OBJECT)
        links = [(_name_of(atom), atom.target) for atom in atoms if isinstance(atom, RoleAtom)]
        free: dict[Argument, list[bool]] = {}
        for name, target in sorted(links, key=lambda link: len(self._sorts.of(link[0]))):
            if not isinstance(target, Variable):
                found[target] = isinstance(target, Literal)
            elif target not in found and target not in free:
                free[target] = [OBJECT] if name in ("", v.LIST_CELL) else self._sorts.likely(name)
        return [found | dict(zip(free, sorts, strict=True)) for sorts in choices(free.values())]

    def _atoms(self, node: Node, lists: dict[Node, Variable]) -> Iterator[RuleAtom]:
        """Gives the atom, with any property as an object property, after one for each list that it has."""
        about, only = self._graph.about(node), self._expressions.only
        if SWRL + "builtin" in about:
            name, given = only(node, SWRL + "builtin"), self._graph.items(only(node, SWRL + "arguments"))
            for head in filter(self._is_list, given):
                lists.setdefault(head, Variable(f"urn:swrl:_list{len(lists) + 1}"))
                yield BuiltinAtom(LIST, (lists[head], *map(self._argument, self._graph.items(head))))
            used = tuple(lists.get(each) or self._argument(each) for each in given)
            is_equality = name in _EQUALITIES and len(used) == 2
            yield _EQUALITIES[name](*used) if is_equality else BuiltinAtom(str(name), used)
            return
        first = self._argument(only(node, _FIRST))
        if _SECOND not in about:
            concept = only(node, SWRL + "classPredicate", SWRL + "dataRange")
            yield ConceptAtom(self._expressions.concept(concept, self._is_of_a_range(node)), first)
            return
        second = self._argument(only(node, _SECOND))
        if isinstance(first, Literal):
            raise UnreadableError("a literal stands where an individual should")
        marks = [*self._graph.types(node), *about.get(_PROPERTY, ())]
        if equality := next(filter(None, map(_EQUALITIES.get, marks)), None):
            yield equality(first, second)
        else:
            yield RoleAtom(self._expressions.role(only(node, _PROPERTY)), first, second)

    def _is_list(self, node: Node) -> bool:
        return node == v.NIL or bool(self._graph.objects(node, v.FIRST))

    def _argument(self, node: Node) -> Argument:
        if isinstance(node, str) and (
            SWRL + "Variable" in self._graph.types(node) or node.startswith("urn:swrl")
        ):
            return Variable(node)
        return node


def _name_of(atom: RoleAtom) -> str:
    """Gives the property as it was written, or the empty string for an expression."""
    if not isinstance(atom.role, Role) or atom.role.inverse:
        return ""
    return v.WORDS_OF_STAND_INS.get(atom.role.name, atom.role.name)


def _of_sort(atom: RuleAtom, sorts: Mapping[Argument, bool]) -> RuleAtom:
    if isinstance(atom, RoleAtom) and isinstance(atom.role, Role) and not atom.role.inverse:
        return replace(atom, role=atom.role._replace(data=sorts[atom.target]))
    return atom
