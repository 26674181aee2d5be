"""What goes into an engine, and what comes out."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from types import MappingProxyType
from typing import Any, NamedTuple

from rdfreason import limits
from rdfreason.clauses.program import Atoms, Call
from rdfreason.columns.arrays import NO_NODES, Column, Pairs
from rdfreason.evaluation.value_index import ValueIndex
from rdfreason.values import builtins
from rdfreason.values.spaces import Value


@dataclass
class FailedCalls:
    undecided: dict[str, str] = field(default_factory=dict)
    """For each built-in that left some call unanswered, the reason."""
    unanswered: dict[tuple[str, str], str] = field(default_factory=dict)
    """For a built-in and a reason why it did not hold, one such call as text."""

    def update(self, other: "FailedCalls") -> None:
        self.undecided |= other.undecided
        self.unanswered = other.unanswered | self.unanswered

    def __bool__(self) -> bool:
        return bool(self.undecided or self.unanswered)


class ValueNodes:
    """One node for each data value. Built-ins add more as they compute them, after all other nodes."""

    def __init__(self, size: int, atoms_of_value: Callable[[Value], Atoms]) -> None:
        self.size = size
        self.nodes: dict[Value, int] = {}
        self.values: dict[int, Value] = {}
        self.failed_calls = FailedCalls()
        self._atoms_of_value = atoms_of_value
        self._depths: dict[int, int] = {}
        self.index = cache(partial(ValueIndex, values=self.values))

    def node(self, value: Value, free: int | None = None) -> int:
        """Gives the node of the value. One that has no node yet takes the `free` one, or else a new one."""
        if value not in self.nodes:
            if free is None:
                free, self.size = self.size, self.size + 1
            self.nodes[value], self.values[free] = free, value
        return self.nodes[value]

    def spare_node(self) -> int:
        """Gives a new node that is no value's, for an individual that is supposed, or arrives after a run."""
        self.size += 1
        return self.size - 1

    def atoms(self, node: int) -> Atoms:
        return self._atoms_of_value(self.values[node])

    def one_of_each_space(self, nodes: Column) -> list[int]:
        spaces = {self.values[node].space: node for node in nodes[::-1].tolist() if node in self.values}
        return sorted(spaces.values())

    def call(self, call: Call, nodes: Sequence[int]) -> list[int]:
        """Gives the nodes that the call computes, a 0 for a test that holds, and nothing for a call that
        fails. `nodes` are those of its input variables."""
        if not all(node in self.values for node in nodes):
            return []
        given = iter(nodes)
        values = [a if isinstance(a, Value) else self.values[next(given)] for a in _own_arguments(call)]
        try:
            if not call.binds:
                return [0] if builtins.holds(call.name, values) else []
            return [self._computed(result, nodes) for result in builtins.solve(call.name, values)]
        except builtins.UndecidableError as error:
            self.failed_calls.undecided[call.name] = str(error)
        except builtins.NoAnswerError as error:
            if (call.name, str(error)) not in self.failed_calls.unanswered:
                self.failed_calls.unanswered[call.name, str(error)] = builtins.call_text(call.name, values)
        return []

    def _computed(self, value: Value, inputs: Sequence[int]) -> int:
        if value not in self.nodes:
            depth = 1 + max((self._depths.get(node, 0) for node in inputs), default=0)
            if depth > limits.COMPUTED_DEPTH or len(self._depths) >= limits.COMPUTED_VALUES:
                raise builtins.UndecidableError(
                    f"it goes on computing new values, past the limit of {limits.COMPUTED_DEPTH:,} steps "
                    f"or {limits.COMPUTED_VALUES:,} values"
                )
            self._depths[self.node(value)] = depth
        return self.nodes[value]


def inputs_of(call: Call) -> list[int]:
    """Gives the variables that must be bound before the call."""
    return [argument for argument in _own_arguments(call) if not isinstance(argument, Value)]


def equated_by(call: Call) -> list[tuple[int, int]]:
    """Gives the two variables of a test that a rule can join by, both ways round, or else nothing."""
    if call.binds or not builtins.BUILTINS[call.name].join_key or len(inputs := inputs_of(call)) != 2:
        return []
    return [(inputs[0], inputs[1]), (inputs[1], inputs[0])]


def _own_arguments(call: Call) -> tuple[int | Value, ...]:
    """Gives the arguments of the built-in itself, without the variable that takes its results."""
    return call.arguments[1:] if call.binds else call.arguments


@dataclass
class Facts:
    """The input of an engine. `different` has pairs of a group's number and a node, and the nodes of one
    group all differ."""

    values: ValueNodes
    types: list[tuple[Atoms, Column]] = field(default_factory=list)
    links: list[tuple[int, Column, Column]] = field(default_factory=list)
    same: Pairs = (NO_NODES, NO_NODES)
    different: Pairs = (NO_NODES, NO_NODES)
    asked: Column | None = None
    """If it is given, an engine may leave out equalities, and what is about none of these nodes."""
    before: "Facts | None" = None
    """The facts that `types` and `links` begin with. An engine may go on from what it has of those."""

    def supposing(
        self,
        nodes: Column,
        types: Sequence[tuple[Atoms, Column]] = (),
        links: Sequence[tuple[int, Column, Column]] = (),
    ) -> "Facts":
        """Gives these facts with more about some spare nodes, and asks about just those."""
        more = replace(self, types=[*self.types, *types], links=[*self.links, *links])
        return replace(more, asked=nodes, before=self)


class Consequences(NamedTuple):
    """All entailed facts, stated of one representative for each set of equal nodes."""

    representative: Column
    members: dict[int, Column]
    links: dict[int, Pairs]
    merged_in_models: Sequence[Pairs] = ((NO_NODES, NO_NODES),)
    """For each of these, there is a model in which no nodes are equal but by it and `representative`."""
    known_of_nominals: Mapping[int, Atoms] = MappingProxyType({})
    """Atoms that the program's `nominals` have in every model, if the engine can tell."""
    types_in_a_model: Sequence[Atoms] = ()
    """Types that one model has, if some nodes were `asked` about and the engine can tell."""
    maintainer: Callable[..., Any] | None = None
    """Makes what keeps these facts up to date, if the engine can. It holds on to the engine's whole graph."""


Checkpoint = Callable[[Mapping[int, Atoms]], None]
"""Is told what is known so far of the nominals, in the middle of a run."""


class InconsistentError(Exception):
    """The facts have no model. `sites` are nodes at which that showed, if the engine can tell."""

    def __init__(self, sites: Column = NO_NODES) -> None:
        self.sites = sites


class NotLocalError(Exception):
    """An update cannot be worked out around the facts that changed, for the reason given. A whole run can."""
