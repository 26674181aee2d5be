"""SWRL rules, from their triples."""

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
)
from rdfreason.model.concepts import Literal
from rdfreason.owl import vocabulary as v
from rdfreason.owl.expressions import Expressions, UnreadableError
from rdfreason.owl.graph import Graph, Node
from rdfreason.owl.sorts import DATA, OBJECT, Sorts, choices
from rdfreason.owl.vocabulary import SWRL

_PROPERTY, _FIRST, _SECOND = (SWRL + name for name in ("propertyPredicate", "argument1", "argument2"))


class RuleReader:
    def __init__(self, graph: Graph, sorts: Sorts, expressions: Expressions) -> None:
        self._graph, self._sorts, self._expressions = graph, sorts, expressions

    def is_enabled(self, node: str) -> bool:
        flags = self._graph.objects(node, v.RULE_ENABLED)
        return not any(isinstance(flag, Literal) and flag.lexical in ("false", "0") for flag in flags)

    def rules(self, node: str) -> list[Rule]:
        """One for each sort that its variables take."""
        body, head = (
            self._graph.items(self._expressions.only(node, SWRL + side)) for side in ("body", "head")
        )
        return [
            Rule(*(tuple(self._atom(atom, sorts) for atom in side) for side in (body, head)))
            for sorts in self._variable_sorts(body + head)
        ]

    def _variable_sorts(self, atoms: list[Node]) -> list[dict[Node, bool]]:
        """Whether each second argument is a value: by its other uses, or else by its property."""
        objects, found = self._graph.objects, dict[Node, bool]()
        for atom in atoms:
            is_range = any(map(self._sorts.is_data_range, objects(atom, SWRL + "classPredicate")))
            found |= dict.fromkeys(objects(atom, _FIRST), is_range or bool(objects(atom, SWRL + "dataRange")))
            found |= dict.fromkeys(objects(atom, _SECOND) if not objects(atom, _PROPERTY) else (), OBJECT)
        for atom in atoms:
            for arguments in objects(atom, SWRL + "arguments"):
                found = dict.fromkeys(self._graph.items(arguments), DATA) | found
        links = [
            (p, second)
            for atom in atoms
            for p in objects(atom, _PROPERTY)
            for second in objects(atom, _SECOND)
        ]
        free: dict[Node, list[bool]] = {}
        for name, second in sorted(links, key=lambda link: len(self._sorts.of(link[0]))):
            if not isinstance(self._argument(second), Variable):
                found[second] = isinstance(second, Literal)
            elif second not in found and second not in free:
                free[second] = self._sorts.likely(name)
        return [found | dict(zip(free, sorts, strict=True)) for sorts in choices(free.values())]

    def _atom(self, node: Node, sorts: dict[Node, bool]) -> RuleAtom:
        about, only = self._graph.about(node), self._expressions.only
        if SWRL + "builtin" in about:
            arguments = self._graph.items(only(node, SWRL + "arguments"))
            return BuiltinAtom(str(only(node, SWRL + "builtin")), tuple(map(self._argument, arguments)))
        first = self._argument(only(node, _FIRST))
        if _SECOND not in about:
            concept = only(node, SWRL + "classPredicate", SWRL + "dataRange")
            sort = SWRL + "dataRange" in about or self._sorts.is_data_range(concept)
            return ConceptAtom(self._expressions.concept(concept, sort), first)
        second = only(node, _SECOND)
        if isinstance(first, Literal):
            raise UnreadableError("a literal stands where an individual should")
        marks = [*self._graph.types(node), *about.get(_PROPERTY, ())]
        if SWRL + "SameIndividualAtom" in marks or v.SAME_AS in marks:
            return SameAtom(first, self._argument(second))
        if SWRL + "DifferentIndividualsAtom" in marks or v.DIFFERENT_FROM in marks:
            return DifferentAtom(first, self._argument(second))
        return RoleAtom(
            self._expressions.role(only(node, _PROPERTY), sorts[second]), first, self._argument(second)
        )

    def _argument(self, node: Node) -> Argument:
        if isinstance(node, str) and (
            SWRL + "Variable" in self._graph.types(node) or node.startswith("urn:swrl")
        ):
            return Variable(node)
        return node
