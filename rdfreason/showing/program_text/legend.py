"""What each predicate stands for, in Manchester syntax and a few words."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from rdfreason.clauses.program import BACKWARD, Meaning, place, predicate_of
from rdfreason.model.concepts import (
    And,
    AtLeast,
    AtMost,
    Concept,
    Datatype,
    Not,
    OneOf,
    Only,
    Or,
    Some,
)
from rdfreason.model.manchester import Manchester, local_name
from rdfreason.values.ranges import Elementary, Facet, OfType
from rdfreason.values.spaces import literal_of

_LONGEST_TEXT = 300
_MANCHESTER = Manchester()
_COMPARISONS = {">=": "from", "<=": "to", ">": "above", "<": "below"}
_BUILT_IN = {
    "thing": ("thing", "owl:Thing"),
    "named": ("named", "an individual that rules may bind"),
    "value": ("dataValue", "a data value"),
    "literal": ("literal", "a data value that differs from every other literal"),
    "same": ("sameAs", "owl:sameAs"),
    "clash": ("clash", "owl:Nothing"),
}
_OF_REDUCTIONS = {
    "tally": "has {2} or more values of {r} among its cells number {1}",
    "among": "a value among the cells number {1} of {r}",
    "stated": "a triple gives it a value of {r} among its cells number {1}",
    "capped": "triples give it no more than {2} values of {r} among its cells number {1}",
    "tallied": "the triples of {r} are counted cell by cell",
    "rival": "a property that is disjoint with {r}",
    "detour": "a path from here and back through unnamed elements takes state {0} to state {1}",
    "accepted": "links the ends of a path that state {0} accepts",
    "before": "a path from here to {p[0]} takes state {1} to state {2}",
    "reached": "a path from {p[0]} to here takes state {1} to state {2}",
    "after": "state {1} accepts a path from {p[0]} to here",
    "child": "leads to a neighbour that was made for a witness",
    "to": "leads to {p[0]}, or to a stand-in for it",
    "sees": "its tree has a stand-in for {p[0]}",
    "toward": "leads to a child whose tree has a stand-in for {p[0]}",
    "sight": "leads to {p[0]} from an individual whose tree has a stand-in for it",
    "told": "it is known here that {p[0]} has: {p[1]}",
    "demanded": "it follows from here that {p[0]} has: {p[1]}",
}
BUILT_IN_NAMES = {kind: name for kind, (name, _) in _BUILT_IN.items()}


class LegendEntry(NamedTuple):
    """Describes a predicate. `words` are what to make an identifier from, and `text` is the explanation."""

    words: str
    text: str


class Legend:
    def __init__(self, meanings: Mapping[int, Meaning]) -> None:
        self._meanings = meanings
        self._entries: dict[int, LegendEntry] = {}

    def entry(self, predicate: int) -> LegendEntry:
        if predicate not in self._entries:
            kind, details = self._meanings[predicate]
            self._entries[predicate] = LegendEntry(*map(_shortened, self._describe(kind, details)))
        return self._entries[predicate]

    def _describe(self, kind: str, details: tuple[Any, ...]) -> tuple[str, str]:
        show = _MANCHESTER.expression
        match kind, details:
            case "class", (name,):
                return local_name(name), local_name(name)
            case "property" | "boolean", (role,):
                return show(role), show(role)
            case "some" | "at_most" | "is" | "opaque", (concept,):
                return _named_as_written(_as_written(concept))
            case "not", (concept,):
                return _named_as_written(_complement(_as_written(concept)), "known ")
            case "asserted", (concept,):
                return f"asserted {show(_as_written(concept))}", f"asserted: {show(_as_written(concept))}"
            case "keyed", (concept,):
                return f"keyed {show(concept)}", f"{show(concept)}, which has a key"
            case "nominal", (individual,):
                return f"is {local_name(individual)}", show(OneOf((individual,)))
            case "self", (role,):
                return f"{self.entry(role).words} Self", f"{self._operand(role)} Self"
            case "linked", (role, target):
                text = f"it has an edge of {self._operand(role)} to {self._operand(target)}"
                return f"{self.entry(predicate_of(role)).words} {self.entry(target).words}", text
            case "denied", (role,):
                return f"denied {show(role)}", f"a negative assertion of {show(role)}"
            case "witness", (role, filler, number):
                wanted = show(Some(role, _as_written(filler)))
                return f"witness{number} {wanted}", f"leads to witness {number} of: {wanted}"
            case "slot", (role, trigger, index):
                text = f"leads to neighbour {index + 1} of those allowed by: {self.entry(trigger).text}"
                return f"slot{index + 1} {show(role)}", text
            case "agreed", (functional, witness):
                text = f"its one edge of {self._operand(functional)} is one of {self._operand(witness)}"
                return f"shared {self.entry(witness).words}", text
            case "onward", (role, filler):
                return self._state(show(role), filler)
            case "state", (state, filler):
                return self._state(f"the paths of state {state}", filler)
            case "code", (_, position, bit):
                return f"bit{position} is {bit}", f"bit {position} is {bit} in the code of a disjoint class"
            case "cell", (number,):
                return f"cell{number}", "values that the data ranges cannot tell apart"
            case "range", (data_range,):
                return _named_as_written(_data_range(data_range), "in ")
            case "outside", (data_range,):
                return _named_as_written(Not(_data_range(data_range)))
            case "has_value", (role, value):
                return _named_as_written(Some(role, _data_range(value)), "fact ")
            case "barred", (role, value):
                literal = _MANCHESTER.term(literal_of(value))
                return (
                    f"barred {show(role)} {literal}",
                    f"a property disjoint with {show(role)} has {literal}",
                )
            case "once", (value,):
                literal = _MANCHESTER.term(literal_of(value))
                return f"to {literal}", f"leads to the value {literal}"
        if kind in _OF_REDUCTIONS:
            return self._of_a_reduction(_OF_REDUCTIONS[kind], kind, details)
        return _BUILT_IN.get(kind, (kind, kind))

    def _of_a_reduction(self, template: str, kind: str, details: tuple[Any, ...]) -> tuple[str, str]:
        """Gives the words and the text for a predicate that a reduction has brought in.

        In a template, `{p[i]}` is the i-th detail read as a predicate, and `{i}` the detail itself.
        `{r}` is the first detail read as a property.
        """
        if "{r}" in template:
            details = (_MANCHESTER.expression(details[0]), *details[1:])
        predicates = {i: self._operand(details[i]) for i in range(len(details)) if f"{{p[{i}]}}" in template}
        words = (predicates.get(i, detail) for i, detail in enumerate(details))
        return " ".join(map(str, [kind, *words])), template.format(
            *details, p=predicates, r=details[0] if details else ""
        )

    def _state(self, role: str, filler: Iterable[int]) -> tuple[str, str]:
        """Gives the words and the text for a state of Θ_S.

        With no positive literal in its filler, the atom is the state's negation.
        """
        literals = list(filler)
        positive = any(literal > 0 for literal in literals)
        operands = [("" if (v > 0) == positive else "not ") + self._operand(abs(v)) for v in literals]
        goal = (" or " if positive else " and ").join(operands) or "owl:Thing"
        if positive:
            return f"{goal} along {role}", f"{goal}, here and all along {role}"
        return f"{role} reaches {goal}", f"{goal}, here or somewhere along {role}"

    def _operand(self, variable: int) -> str:
        text = self.entry(predicate_of(variable)).text
        text = f"({text})" if " " in text else text
        return f"inverse {text}" if place(variable) == BACKWARD else text


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + " ..."


def _named_as_written(concept: Concept, prefix: str = "") -> tuple[str, str]:
    words = text = _MANCHESTER.expression(concept)
    for sign, word in _COMPARISONS.items():
        words = words.replace(sign, word)
    return prefix + words, text


def _data_range(data_range: Elementary) -> Concept:
    match data_range:
        case OfType(name):
            return Datatype(name)
        case Facet(name, bound):
            return Datatype("", ((name, literal_of(bound)),))
    return OneOf((literal_of(data_range),))


def _as_written(concept: Concept) -> Concept:
    """Undoes the normal form, which has ≥1 for ∃, and in ≤n the complement of what is counted."""
    match concept:
        case And(operands) | Or(operands):
            return type(concept)(tuple(map(_as_written, operands)))
        case Only(role, filler):
            return Only(role, _as_written(filler))
        case AtLeast(1, role, filler):
            return Some(role, _as_written(filler))
        case AtLeast(number, role, filler):
            return AtLeast(number, role, _as_written(filler))
        case AtMost(number, role, uncounted):
            return AtMost(number, role, _complement(_as_written(uncounted)))
    return concept


def _complement(concept: Concept) -> Concept:
    match concept:
        case Not(operand):
            return operand
        case And(operands):
            return Or(tuple(map(_complement, operands)))
        case Or(operands):
            return And(tuple(map(_complement, operands)))
        case Only(role, filler):
            return Some(role, _complement(filler))
    return Not(concept)
