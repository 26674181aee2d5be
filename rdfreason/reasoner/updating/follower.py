"""Follows one edit from its triples to the engine's graph, and on to the facts that may have changed."""

from collections.abc import Iterable, Iterator, Set
from itertools import product

import numpy as np

from rdfreason.columns.arrays import Column, distinct, factorize, is_in, joined
from rdfreason.columns.terms import SOMETHING
from rdfreason.columns.triples import Triples
from rdfreason.evaluation.facts import FailedCalls, NotLocalError
from rdfreason.evaluation.scaled.maintenance.maintainer import Changes, Maintainer
from rdfreason.model.axioms import UniqueNames
from rdfreason.reading.owl.vocabulary import TYPE
from rdfreason.reasoner.conclusions import without_stand_ins
from rdfreason.reasoner.inference.compiled_axioms import Inference
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.reasoner.shortcuts.individuals import individuals_in, named_as_schema
from rdfreason.reasoner.shortcuts.premises import Premises, all_individuals, premises_of
from rdfreason.reasoner.shortcuts.sharing import Equalities
from rdfreason.reasoner.updating.conditions import has_a_name_among, require_ordinary, require_steady
from rdfreason.reasoner.updating.decoding import Decoder
from rdfreason.reasoner.updating.nodes import Nodes, Pair
from rdfreason.reasoner.updating.scope import Scope, are_links
from rdfreason.sources.tables.table import (
    OBJECT,
    PREDICATE,
    SUBJECT,
    Rows,
    Table,
    as_rows,
    as_triples,
    stacked,
)


class Follower:
    """Owns the engine's graph from one run on `base`. After any exception it is of no further use."""

    def __init__(self, base: KnowledgeBase, inference: Inference) -> None:
        require_steady(base, inference)
        assert inference.engine_state is not None
        (encoding, consequences), terms = inference.engine_state, base.terms
        self.base, self.compiled, self._terms, self._encoding = base, inference.compiled, terms, encoding
        self._values, program = encoding.facts.values, self.compiled.program
        self._nodes = nodes = Nodes(encoding, program, inference.premises)
        has_unique_names = UniqueNames() in base.usage.axioms

        def has_unique_name(node: int) -> bool:
            return has_unique_names and any(terms.text(term)[0] == "<" for term in nodes.individuals([node]))

        assert consequences.maintainer is not None
        self._maintainer: Maintainer = consequences.maintainer(has_unique_name)
        self._known, self._decoder = (
            self._maintainer.known,
            Decoder(self._maintainer, nodes, encoding, program),
        )
        self._of_nominals = dict(consequences.known_of_nominals)
        self._types_checked = len(self.compiled.engine.types.checker.accepted)
        self._filed, self._declared = (
            Table(terms, as_rows(t, terms)) for t in (base.filed.facts, base.filed.declarations)
        )
        linking = (
            role.name for role in base.usage.evaluated if not role.data and role.name in base.needs.predicates
        )
        self._linking = distinct(terms.find([f"<{name}>".encode() for name in linking]))
        if self.compiled.touches_everyone:
            self._schema = named_as_schema(base.source.read_all() | base.triples(), base.ontology, terms)
            self._constants = set(map(terms.of_name, base.constants))
        encoding.forget_facts()

    def follow(self, edit: Rows, after: KnowledgeBase, inferred: Table) -> tuple[Scope, Triples, Triples]:
        """Gives where the facts may have changed, the stated triples there, and the new facts there.

        `edit` has the rows that came and went, `after` the edited data, and `inferred` the facts before.
        """
        triples, table = as_triples(edit, self._terms), after.source.as_table()
        premises = premises_of(self._as_read(triples), self.base.usage, self._terms)
        require_ordinary(triples, premises, self.base)
        is_link, is_type = are_links(edit, table), edit[PREDICATE] == self._terms.of_name(TYPE)
        changes = self._restated(edit, premises, edit.compress(~is_type, 1), table)
        regrouped = {term for node in changes.regrouped for term in self._decoder.names_of(node)}
        if has_a_name_among(regrouped, after) or self._equalities(edit[OBJECT][is_type]):
            raise NotLocalError("a class or a property is the same as something else")
        subjects = {*edit[SUBJECT][~is_link].tolist(), *self._respelt(premises, table)}
        scope, nodes, pairs = self._scope(
            changes, subjects, _pairs(edit.compress(is_link, 1)), (table, inferred)
        )
        return scope, *self._facts_in(scope, nodes, pairs, table)

    def _restated(self, edit: Rows, premises: Premises, untyped: Rows, table: Table) -> Changes:
        """Tells the engine all that is now stated of the nodes and pairs that the edit has touched."""
        nodes, touched = self._nodes, set(all_individuals(premises).tolist())
        subjects = touched.intersection(edit[SUBJECT].tolist())
        subjects.update(term for term in touched if nodes.find(term) is None)
        vanished: Set[int] = set()
        if self.compiled.touches_everyone:
            ends = distinct(joined([edit[SUBJECT], untyped[OBJECT]]))
            subjects = set(ends[self._terms.are_individuals(ends)].tolist())
            vanished = subjects - self._individuals_among(subjects, table)
        # Other spellings of a value share its edge, so a value is restated only with all its subject's.
        is_link = self._terms.are_individuals(untyped[OBJECT])
        pairs = _pairs(untyped.compress(is_link | np.isin(untyped[SUBJECT], list(subjects)), 1))
        scope = Scope(subjects, pairs | {(second, first) for first, second in pairs})
        found: list[Rows] = []
        for each in filter(len, (table, self._filed, self._declared)):
            own = each.having(SUBJECT, scope.subjects)
            # A link that the engine sees says nothing of its subject by itself.
            found += (
                own.compress(~(is_in(own[PREDICATE], self._linking) & are_links(own, each)), 1),
                each.between(scope.pairs),
            )
        around = premises_of(
            self._as_read(as_triples(stacked(found), self._terms)), self.base.usage, self._terms
        )
        if not self.compiled.covers(around):
            raise NotLocalError("the program lacks the clauses of a class or a property")
        self._values.failed_calls = FailedCalls()
        changes = self._maintainer.restate(
            nodes.types(around, subjects, vanished), nodes.links(around, pairs)
        )
        if self._values.failed_calls:
            raise NotLocalError("a built-in has failed, and a warning says so")
        self._require_bending_to_hold(changes)
        return changes

    def _as_read(self, triples: Triples) -> Triples:
        """Gives those that a run would read, as it would read them."""
        needs, read = self.base.needs, Triples()
        for number, members in triples.by_object(TYPE):
            if self._terms.name(number) in needs.classes:
                read.add(TYPE, members, number)
        for name in triples.predicates():
            if name in needs.predicates:
                read.add(name, *triples.pairs(name))
            elif name in needs.subjects_of:
                read.add(name, triples.pairs(name)[0], SOMETHING)
        return read

    def _individuals_among(self, terms: Set[int], table: Table) -> set[int]:
        """Gives those of which anything at all is still said."""
        numbers, tables = np.array(sorted(terms), np.int32), (table, self._filed, self._declared)
        around = as_triples(
            stacked([t.having(end, numbers) for t in tables for end in (SUBJECT, OBJECT)]), self._terms
        )
        found = individuals_in(around, self.base.ontology, self._schema, self._terms)
        read = all_individuals(premises_of(self._as_read(around), self.base.usage, self._terms))
        return set(numbers[np.isin(numbers, joined([found, read]))].tolist()) | (self._constants & terms)

    def _require_bending_to_hold(self, changes: Changes) -> None:
        compiled, known = self.compiled, self._known
        if not compiled.program.nominals:
            return
        news = {
            o: known.atoms(node)
            for node in changes.nodes
            for o in known.atoms(node) & compiled.program.nominals
        }
        accepted, was_past_the_limit = compiled.engine.types.checker.accepted, compiled.is_past_the_limit
        if news or len(accepted) > self._types_checked:
            self._of_nominals |= news
            if compiled.mend(self._of_nominals) or was_past_the_limit or compiled.is_past_the_limit:
                raise NotLocalError("the nominals call for more clauses")
            self._types_checked = len(accepted)

    def _respelt(self, edit: Premises, table: Table) -> Iterator[int]:
        """Gives the subjects of each value whose least spelling in the data is no longer what it was."""
        encoding, nodes = self._encoding, self._nodes
        for term in {
            term for role, (_, objects) in edit.links.items() if role.data for term in objects.tolist()
        }:
            node = nodes.of(term)
            before = encoding.literal_of.pop(node, None)
            spellings = self._stated_literals(
                {term, before or term, *encoding.spellings.pop(node, ())}, table
            )
            if spellings:
                encoding.literal_of[node] = min(spellings, key=self._terms.tokens.__getitem__)
            if len(spellings) > 1:
                encoding.spellings[node] = spellings
            value = self._values.values[node]
            if encoding.literal_of.get(node) != before and value not in self.base.usage.spellings:
                if any(value == other for _, other in self.compiled.program.value_facts.values()):
                    raise NotLocalError("a value that any individual may have is spelt anew")
                for owner in self._known.row(node):
                    yield from self._decoder.names_of(owner)

    def _stated_literals(self, literals: Set[int], table: Table) -> set[int]:
        """Gives those that the engine still gets from some triple."""
        numbers = np.array(sorted(literals), np.int32)
        rows = stacked(
            [each.having(OBJECT, numbers) for each in (table, self._filed, self._declared) if len(each)]
        )
        examples = as_triples(rows.take(factorize(rows[PREDICATE], rows[OBJECT])[1], 1), self._terms)
        links = premises_of(self._as_read(examples), self.base.usage, self._terms).links
        return {term for _, objects in links.values() for term in objects.tolist()}

    def _scope(
        self, changes: Changes, subjects: set[int], pairs: set[Pair], tables: Iterable[Table]
    ) -> tuple[Scope, set[int], set[Pair]]:
        """Gives a scope with all names of each individual in it, its representatives, and their pairs."""
        known, names_of, values = self._known, self._decoder.names_of, self._values.values
        nodes = {*changes.nodes, *(x for x, y in changes.pairs if y in values)} - values.keys()
        linked = {(x, y) for x, y in changes.pairs if x not in values and y not in values}
        linked.update((node, node) for node in changes.regrouped)
        if regrouped := sorted(term for node in changes.regrouped for term in names_of(node)):
            # Equal individuals share triples that the engine never saw.
            for table in (*tables, self._filed):
                for rows in (table.having(end, np.array(regrouped, np.int32)) for end in (SUBJECT, OBJECT)):
                    known.spend(rows.shape[1] // 4)
                    pairs |= _pairs(rows.compress(are_links(rows, table), 1))
        find = {
            t: None if (n := self._nodes.find(t)) is None else known.find(n)
            for p in (*pairs, subjects)
            for t in p
        }
        nodes.update(node for node in map(find.get, subjects) if node is not None)
        subjects.update(term for node in nodes for term in names_of(node))
        for first, second in list(pairs):
            if (x := find[first]) is not None and (y := find[second]) is not None:
                linked.add((x, y))
            else:
                firsts, seconds = ([t] if (n := find[t]) is None else names_of(n) for t in (first, second))
                pairs.update(product(firsts, seconds))
        for x, y in linked:
            known.spend(len(known.members(x)) * len(known.members(y)))
            pairs.update(product(names_of(x), names_of(y)))
        return Scope(subjects, pairs), nodes, linked

    def _facts_in(
        self, scope: Scope, nodes: set[int], pairs: set[Pair], table: Table
    ) -> tuple[Triples, Triples]:
        stored, filed, declared = (
            as_triples(scope.rows_in(t), self._terms) for t in (table, self._filed, self._declared)
        )
        premises = premises_of(self._as_read(stored | filed | declared), self.base.usage, self._terms)
        inferred = self.compiled.finished(self._decoder.triples(nodes, pairs, premises), premises)
        entailed = without_stand_ins(inferred) | filed
        if equalities := self._equalities(
            joined([scope.subjects, scope.pairs >> 32, scope.pairs.astype(np.int32)])
        ):
            entailed.update(equalities.shared(entailed | stored, self._terms))
        return stored | declared, entailed - stored - declared

    def _equalities(self, individuals: Column) -> Equalities | None:
        if not self._known.has_merges():
            return None
        nodes = {
            self._known.find(n) for n in map(self._nodes.find, set(individuals.tolist())) if n is not None
        }
        groups = [names for names in map(self._decoder.names_of, nodes) if len(names) > 1]
        pairs = [(term, names[0]) for names in groups for term in names]
        return Equalities(*np.array(pairs, np.int32).T) if pairs else None


def _pairs(rows: Rows) -> set[Pair]:
    return set(zip(rows[SUBJECT].tolist(), rows[OBJECT].tolist(), strict=True))
