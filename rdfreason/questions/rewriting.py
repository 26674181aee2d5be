"""A query as lookups for the reasoner, and a query for Oxigraph to run on their matches."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pyoxigraph as ox

from rdfreason.columns.arrays import Column, distinct, joined, pack, unpack
from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Triples
from rdfreason.errors import InputError
from rdfreason.questions.class_expressions import Definitions, separated
from rdfreason.questions.lookups import Lookup, Restater
from rdfreason.questions.query_blocks import Layout, UnanswerableError
from rdfreason.questions.query_values import QueryValues
from rdfreason.questions.spellings import respelt
from rdfreason.questions.triple_patterns import Path, PatternReader, Term, TriplePattern
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.sorts import Sorts
from rdfreason.sources.store.change import Part
from rdfreason.sources.store.query_text import Query

_GIVEN = v.RR + "given"
"""Takes the place of a pattern's constant, which the lookup has already matched, and perhaps by value."""

_PROPERTY_TYPES = {ox.NamedNode(f"{v.OWL}{sort}Property") for sort in ("Object", "Datatype", "Annotation")}


class Rewriting:
    """Takes a query apart into lookups, and answers it from their matches.

    `?x a [ owl:complementOf :Nut ]` becomes `?x <match:0> <given>`, and lookup 0 is `? a Answer1`.
    """

    def __init__(self, query: str, sorts: Sorts) -> None:
        self.definitions, self.warnings = Definitions(), list[str]()
        self._numbers: dict[Lookup, int] = {}
        self._path_ends: set[ox.NamedNode | ox.Literal] = set()
        self._restater = Restater(self.definitions, sorts)
        _require_local(query)
        layout = Layout(query)
        reader = PatternReader(layout.prologue)
        blocks = [reader.patterns(block) for block in layout.blocks]
        text = layout.replaced([" ".join(self._block(block)) for block in blocks])
        _require_local(text)
        matched = {t.value for block in blocks for p in block for t in p if isinstance(t, ox.Variable)}
        self._query = QueryValues(text, matched, reader.constant)

    def lookups(self) -> list[Lookup]:
        return list(self._numbers)

    def evaluation(self, matches: Callable[[Lookup], Triples], terms: Terms) -> Callable[[], Any]:
        """Gives what gives Oxigraph's results, in any thread. It adds nothing to the long-lived `terms`."""
        matched = [(lookup, matches(lookup)) for lookup in self._numbers]
        used = distinct(joined([column for pair in matched for column in _shown(*pair)]))
        numbers, spellings = respelt(used, terms, own := Terms())
        found, given = Triples(), own.of_name(_GIVEN)

        def renumbered(column: Column, constant: object) -> Column:
            if constant is not None:
                return np.full_like(column, given)
            return numbers[np.searchsorted(used, column)]

        for lookup, triples in matched:
            name = _private(self._numbers[lookup])
            for predicate, subjects, objects in triples.by_predicate():
                subjects, objects = renumbered(subjects, lookup.subject), renumbered(objects, lookup.target)
                if lookup.predicate:
                    found.add(name, subjects, objects)
                else:
                    found.update(_reified(name, subjects, predicate, objects, own))
        store, marker = ox.Store(), ox.NamedNode(_GIVEN)
        store.bulk_extend(Part(ox.DefaultGraph(), own, found).quads())
        # A path of no steps starts only at a node that the graph has.
        store.extend(ox.Quad(marker, marker, spellings.of_term(end)) for end in self._path_ends)
        return lambda: self._query.answered(store, spellings)

    def _block(self, patterns: list[TriplePattern]) -> Iterator[str]:
        parts, rest = separated(patterns)
        _require_ground(parts)
        _require_anchored_paths(rest)
        self.definitions.spell_out(parts)
        expressions = {part.subject for part in parts}
        for subject, predicate, target in rest:
            if isinstance(predicate, ox.NamedNode):
                subject, name, target = self._restater.restated(subject, predicate.value, target, expressions)
                yield f"{_place(subject)} <{self._lookup(subject, name, target)}> {_place(target)} ."
            elif not expressions.isdisjoint((subject, target)):
                raise UnanswerableError("a class expression beside a path, or a variable for the predicate")
            elif isinstance(predicate, ox.Variable):
                self._warn_unless_declared(predicate, rest)
                name = self._lookup(subject, None, target)
                yield f"[] <{name}s> {_place(subject)} ; <{name}p> {predicate} ; <{name}o> {_place(target)} ."
            else:
                self._path_ends.update(e for e in map(_constant, (subject, target)) if e is not None)
                yield f"{subject} {self._path(predicate)} {target} ."

    def _lookup(self, subject: Term | None, predicate: str | None, target: Term | None) -> str:
        lookup = Lookup(_constant(subject), predicate, _constant(target))
        return _private(self._numbers.setdefault(lookup, len(self._numbers)))

    def _path(self, path: Path) -> str:
        for name in (part.value for part in path if isinstance(part, ox.NamedNode)):
            self._restater.require_answerable(name)
        return "".join(p if isinstance(p, str) else f"<{self._lookup(None, p.value, None)}>" for p in path)

    def _warn_unless_declared(self, variable: ox.Variable, patterns: list[TriplePattern]) -> None:
        types = {p.target for p in patterns if p[:2] == (variable, ox.NamedNode(v.TYPE))}
        if types.isdisjoint(_PROPERTY_TYPES):
            self.warnings.append(
                f"{variable} stands for properties, rdf:type and owl:sameAs, and not for the predicates of "
                "axioms, such as rdfs:subClassOf; ask for those by name"
            )


def _require_local(text: str) -> None:
    """Refuses SERVICE as Oxigraph's parser sees it, which a spelling without spaces cannot hide it from."""
    try:
        query = Query(text)
    except InputError:
        raise UnanswerableError("this spelling of the query; put spaces between its words") from None
    if query.has_keyword("service"):
        raise UnanswerableError("SERVICE")


def _shown(lookup: Lookup, triples: Triples) -> Iterator[Column]:
    """Gives the columns of the matches that a variable can take."""
    for _, subjects, objects in triples.by_predicate():
        ends = (subjects, lookup.subject), (objects, lookup.target)
        yield from (column for column, constant in ends if constant is None)


def _private(number: int) -> str:
    return f"{v.RR}match:{number}"


def _constant(term: object) -> ox.NamedNode | ox.Literal | None:
    return term if isinstance(term, ox.NamedNode | ox.Literal) else None


def _place(term: Term) -> str:
    return str(term) if _constant(term) is None else f"<{_GIVEN}>"


def _reified(name: str, subjects: Column, predicate: str, objects: Column, terms: Terms) -> Triples:
    """Gives a node with three values for each triple, so that a variable can match its predicate."""
    subjects, objects = unpack(distinct(pack(subjects, objects)))
    first, triples = len(terms), Triples()
    nodes = terms.numbers([b"_:rdfreason-match-%d" % n for n in range(first, first + len(subjects))])
    triples.add(name + "s", nodes, subjects)
    triples.add(name + "p", nodes, terms.of_name(predicate))
    triples.add(name + "o", nodes, objects)
    return triples


def _require_ground(parts: list[TriplePattern]) -> None:
    """Refuses a class expression with a variable in it, or with a blank node that no triple defines."""
    defined = {part.subject for part in parts if part.predicate != ox.NamedNode(v.TYPE)}
    for _, predicate, target in parts:
        for variable in (term for term in (predicate, target) if isinstance(term, ox.Variable)):
            raise UnanswerableError(f"the variable {variable} inside a class expression")
        if not isinstance(predicate, ox.NamedNode):
            raise UnanswerableError("a path inside a class expression")
        if isinstance(target, ox.BlankNode) and (
            target not in defined or predicate.value == v.OWL + "hasValue"
        ):
            raise UnanswerableError("a blank node that stands for any term, inside a class expression")
        word = target.value if predicate.value == v.TYPE else predicate.value
        if not v.is_built_in(word) and word not in v.ROLE_CONSTRUCTORS:
            raise UnanswerableError(f"<{word}> said of a class expression")


def _require_anchored_paths(patterns: list[TriplePattern]) -> None:
    """Refuses a path that may have no steps, unless a constant or another pattern binds one of its ends.

    A path of no steps matches every term, and Oxigraph is given only those that the lookups found.
    """

    def may_be_empty(pattern: TriplePattern) -> bool:
        return isinstance(pattern.predicate, tuple) and not {"*", "?"}.isdisjoint(pattern.predicate)

    anchors = {term for p in patterns for term in p if not may_be_empty(p) or _constant(term) is not None}
    loose = [{pattern.subject, pattern.target} for pattern in patterns if may_be_empty(pattern)]
    while loose:
        if not (tied := [ends for ends in loose if not anchors.isdisjoint(ends)]):
            raise UnanswerableError("a path with * or ? between two variables that its pattern does not bind")
        anchors.update(*tied)
        loose = [ends for ends in loose if ends not in tied]
