"""From the short names and labels that people type to IRIs."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Set
from functools import cached_property

import pyoxigraph as ox

from rdfreason.errors import InputError
from rdfreason.model.concepts import Literal
from rdfreason.model.manchester import local_name
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.graph import Node, OntologyGraph, node_of
from rdfreason.reading.syntaxes.rules import Use
from rdfreason.reasoner.gathering.labels import Labels, legal_iri
from rdfreason.sources.source import Source

_MOST_LISTED = 10
_SHORTHAND = "http://www.geneontology.org/formats/oboInOwl#shorthand"
_IN_AN_EXPRESSION = re.compile(r"(?i)(^|[\s)])(some|only|value|min|max|exactly|self|and|or|not)([\s(]|$)")


class UnknownNameError(LookupError):
    """Neither the ontology nor the data has the name."""


def namespace_of(iri: str) -> str:
    return iri[: iri.rfind(local_name(iri))]


class NameResolver:
    """Looks up the names of one ontology and its data.

    `prefixes` are all that may be typed, and `declared` are those of the ontology's own files.
    """

    def __init__(
        self, graph: OntologyGraph, prefixes: Mapping[str, str], declared: Mapping[str, str], source: Source
    ) -> None:
        self._graph, self._prefixes, self._home = graph, prefixes, declared.get("")
        self._source, self._survey = source, source.survey
        self.labels = Labels(graph, source)
        self.looked_up: set[str] = set()
        self._warnings: list[str] = []

    def take_warnings(self) -> list[str]:
        """Gives what has been decided since the last call that its user may not have meant."""
        taken, self._warnings = self._warnings, []
        return list(dict.fromkeys(taken))

    def resolve(self, name: str, use: Use) -> str:
        """Gives the IRI of a local name or a label. Raises `LookupError` with the reason."""
        self.looked_up.add(name)
        is_individual = use in (Use.INDIVIDUAL, Use.NEW_INDIVIDUAL)
        found = self._individuals(name) if is_individual else self._entities(name)
        if len(found) == 1:
            return min(found)
        if not is_individual and (own := f"{self._home}{name}") in found:
            self._warnings.append(f"{name} is read as <{own}>, and not as {_listed(found - {own})}")
            return own
        if found:
            raise LookupError(f"{name} could be {_listed(found)}; use a prefix")
        if use in (Use.READ, Use.INDIVIDUAL) or not (new := self._new(name)):
            raise UnknownNameError(f"{name} is in neither the ontology nor the data; {self._advice(name)}")
        if is_individual:
            self._warnings.append(
                f"{name} is in neither the ontology nor the data, so <{new}> is a new individual"
            )
        return new

    def term(self, text: str, use: Use, may_be_literal: bool = False) -> Node:
        """Gives one term of a triple, as typed on a command line. An unknown individual is no error here.

        Text in single quotes is a label, unless a literal may stand in its place.
        """
        if text == "a" and use is Use.READ:
            return v.TYPE
        prefix, colon, rest = text.partition(":")
        try:
            if not may_be_literal and (quoted := re.fullmatch(r"'(.+)'", text)):
                return self._named(quoted[1].replace("\\'", "'"), use)
            if re.match(r"""["'<]|_:|[+-]?\.?\d[\d.eE+-]*$|(true|false)$""", text):
                return self._in_turtle(text)
            if colon and prefix in self._prefixes and not rest.startswith("//"):
                return ox.NamedNode(self._prefixes[prefix] + re.sub(r"\\(.)", r"\1", rest)).value
            if rest.startswith("//") or (colon and prefix in ("urn", "mailto", "tag")):
                return ox.NamedNode(text).value
            if not colon or self.labels.bearers(text):
                return self._named(text, use)
        except (LookupError, ValueError) as error:
            cause = error.args[0]
            if use is Use.READ and " " in text and _IN_AN_EXPRESSION.search(text):
                cause = (
                    "it is no known name, and a triple takes only names; `--axiom` takes class expressions"
                )
            raise InputError(f"cannot read the term {text}: {cause}") from None
        raise self.unknown_prefix(prefix)

    def unknown_prefix(self, prefix: str) -> InputError:
        known = ", ".join(f"{name}:" for name in sorted(self._prefixes))
        return InputError(
            f"the files declare no prefix {prefix}: (they have {known}); write <the IRI>, or give --prefix"
        )

    def occurs(self, iri: str) -> bool:
        """Says whether the ontology or the data has it anywhere."""
        return iri in self.with_local_name(local_name(iri)) or self._is_stored(iri)

    def warn_of_namesakes(self, iri: str) -> None:
        """Warns of an individual that occurs nowhere, if one in another namespace has its local name."""
        self.looked_up.add(local_name(iri))
        if not self.occurs(iri) and (others := self._individuals(local_name(iri))):
            self._warnings.append(
                f"<{iri}> is in neither the ontology nor the data; did you mean {_listed(others)}?"
            )

    def with_local_name(self, name: str) -> Set[str]:
        """Gives the IRIs of the ontology, and the classes and properties of the data, that end in it."""
        indexes = self._of_the_ontology, self._of_the_data
        return {iri for index in indexes for iri in index.get(name, ())}

    def _advice(self, unknown: str) -> str:
        graph = self._graph
        if len(graph.sources) == len(graph.stored) and not any(graph.having(*v.LOGICAL)):
            return "there are no axioms, so give the ontology with --tbox"
        if not legal_iri(f"urn:x:{unknown}"):
            return "a label must be spelt exactly"
        return "if it is meant, give it a prefix"

    def _named(self, name: str, use: Use) -> str:
        try:
            return ox.NamedNode(self.resolve(name, use)).value
        except UnknownNameError:
            if use is not Use.INDIVIDUAL or not (new := self._new(name)):
                raise
            return new

    def _new(self, name: str) -> str | None:
        """Gives the name an IRI in the default namespace, if there is one and the name fits in an IRI."""
        default = self._home or next(iter(self._namespaces), None)
        return default + name if default and legal_iri(default + name) else None

    def _entities(self, name: str) -> Set[str]:
        found = self.with_local_name(name) or self._entities_by_label.get(name)
        return found or self._with_shorthand(name) or self._named_only_by_owl_full(name)

    def _named_only_by_owl_full(self, name: str) -> set[str]:
        """Gives the data's IRIs with this local name, if OWL Full can make classes of individuals."""
        said = self._graph.having(*v.PROPERTY_AXIOMS, *v.PARTS)
        is_full = any(end in v.STAND_INS for subject, _, value in said for end in (subject, value))
        return set(self._stored_with_local_name(name) if is_full else ())

    def _with_shorthand(self, name: str) -> set[str]:
        """Gives the relations that an OBO file calls by this name, as it does BFO:0000050 by part_of."""
        said = self._graph.having(_SHORTHAND)
        return {iri for iri, _, short in said if isinstance(short, Literal) and short.lexical == name}

    def _individuals(self, name: str) -> Set[str]:
        """Gives the individuals with this local name or label, or else the classes and properties with it."""
        found = {*self.with_local_name(name), *self._stored_with_local_name(name)}
        if individuals := self._only_individuals(found):
            return individuals
        labelled = self.labels.bearers(name)
        return self._only_individuals(labelled) or found or labelled

    def _only_individuals(self, iris: Iterable[str]) -> set[str]:
        graph, survey = self._graph, self._survey
        return {
            iri
            for iri in iris
            if not (iri in survey.classes or iri in survey.predicates or iri in self._in_axioms_as_entities)
            and v.SCHEMA_TYPES.isdisjoint(graph.types(iri))
        }

    def _stored_with_local_name(self, name: str) -> list[str]:
        """Gives the IRIs of the data with this local name.

        It searches them all, as any namespace may occur.
        """
        text, found = self._source.iris, []
        for ending in re.finditer(re.escape(name.encode(errors="replace")) + rb"[#/]*>", text):
            found.append(text[text.rfind(b"<", 0, ending.end()) + 1 : ending.end() - 1].decode())
        return [iri for iri in found if local_name(iri) == name and not v.is_built_in(iri) and legal_iri(iri)]

    def _in_turtle(self, text: str) -> Node:
        header = "".join(f"@prefix {name}: <{space}> .\n" for name, space in self._prefixes.items())
        try:
            quads = list(ox.parse(f"{header}<s:> <p:> {text} .", ox.RdfFormat.TURTLE))
        except SyntaxError:  # Its message is about lines that the user never wrote.
            quads = []
        if len(quads) != 1 or isinstance(quads[0].object, ox.Triple):
            raise ValueError("it is not one name, <IRI> or literal as Turtle has them")
        return node_of(quads[0].object)

    @property
    def _in_axioms_as_entities(self) -> set[Node]:
        """Gives the classes and properties that need no declaration to be known as such."""
        graph = self._graph

        def make() -> set[Node]:
            ends = (end for s, _, o in graph.having(*v.CLASS_AXIOMS, *v.PROPERTY_AXIOMS) for end in (s, o))
            return {*graph.predicates(), *(kind for _, _, kind in graph.having(v.TYPE)), *ends}

        return graph.made_once("entities", make)

    @property
    def _of_the_ontology(self) -> dict[str, set[str]]:
        triples = self._graph.sources
        return self._graph.made_once(
            "local names",
            lambda: _by_local_name({n for t in triples for n in t if not isinstance(n, Literal)}),
        )

    @cached_property
    def _of_the_data(self) -> dict[str, set[str]]:
        return _by_local_name(self._survey.predicates | self._survey.classes)

    def _all_names(self) -> set[str]:
        return set[str]().union(*self._of_the_ontology.values(), *self._of_the_data.values())

    @cached_property
    def _entities_by_label(self) -> dict[str, set[str]]:
        """Gives the ontology's names and the data's classes and properties by label. It reads no others."""
        found = defaultdict(set)
        for iri in self._all_names():
            for label in self.labels.of(iri):
                found[label.lexical].add(iri)
        return found

    @cached_property
    def _namespaces(self) -> list[str]:
        """Gives the namespaces of the ontology and of the prefixes, the most used first."""
        counts = Counter(sorted(map(namespace_of, self._all_names())))
        declared = (
            s
            for s in self._prefixes.values()
            if not v.is_built_in(s) and s not in v.STANDARD_PREFIXES.values()
        )
        return list(dict.fromkeys([*(space for space, _ in counts.most_common()), *declared]))

    def _is_stored(self, iri: str) -> bool:
        node = legal_iri(iri)
        patterns = ((node, None, None), (None, None, node)) if node else ()
        return any(True for pattern in patterns for _ in self._source.quads(*pattern))


def _by_local_name(names: Iterable[str]) -> dict[str, set[str]]:
    found = defaultdict(set)
    for iri in names:
        if not v.is_blank(iri) and not v.is_built_in(iri) and not iri.startswith("urn:swrl"):
            found[local_name(iri)].add(iri)
    return found


def _listed(iris: Set[str]) -> str:
    listed = " or ".join(f"<{iri}>" for iri in sorted(iris)[:_MOST_LISTED])
    return listed if len(iris) <= _MOST_LISTED else f"{listed} or {len(iris) - _MOST_LISTED:,} more"
