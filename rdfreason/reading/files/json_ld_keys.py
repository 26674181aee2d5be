"""Takes out what stands under a key that does not expand to an IRI.

JSON-LD drops all of that, but Oxigraph's parser keeps the nodes in it. Contexts are followed as in the
Expansion Algorithm of JSON-LD 1.1, just far enough to know which keys they define.
"""

import re
from collections.abc import Iterator, Set
from dataclasses import dataclass, field
from typing import Any

_LIKE_A_KEYWORD = re.compile("@[A-Za-z]+")
_WITH_NODES = {"@graph", "@included", "@list", "@reverse", "@set"}


@dataclass(frozen=True)
class _Context:
    terms: dict[str, Any] = field(default_factory=dict)
    has_vocabulary: bool = False
    previous: "_Context | None" = None
    """The context that holds again in the next node, if this one does not propagate."""

    def updated(self, local: Any, propagates: bool = True) -> "_Context":
        parts = _listed(local)
        for part in parts:
            propagates = part.get("@propagate", propagates) if isinstance(part, dict) else propagates
        terms, has_vocabulary = self.terms, self.has_vocabulary
        previous = self.previous if propagates else self.previous or self
        for part in parts:
            if isinstance(part, dict):
                terms = terms | {key: x for key, x in part.items() if not _LIKE_A_KEYWORD.fullmatch(key)}
                has_vocabulary = part["@vocab"] is not None if "@vocab" in part else has_vocabulary
            else:
                terms, has_vocabulary, previous = {}, False, None if propagates else previous
        return _Context(terms, has_vocabulary, previous)

    def definition(self, term: Any) -> dict[str, Any]:
        found = self.terms.get(term, {}) if isinstance(term, str) else {}
        return found if isinstance(found, dict) else {"@id": found}

    def scoped_by(self, definition: dict[str, Any], propagates: bool = True) -> "_Context":
        return self.updated(definition["@context"], propagates) if "@context" in definition else self

    def meaning(self, key: str) -> str | None:
        """Gives the keyword or the name that a key stands for, or None if it stands for nothing."""
        if key in self.terms:
            target = self.definition(key).get("@id", key)
            return None if target is None else str(target)
        return key if self.has_vocabulary or ":" in key or key.startswith("@") else None


_Visit = tuple[Any, _Context, dict[str, Any], bool]
"""A value, its context, the definition of its key, and whether it stands in a map."""


class Pruner:
    """Empties the dropped keys of a document in place, and notes whether any of them held an object."""

    def __init__(self, keywords: Set[str]) -> None:
        self._keywords = keywords
        self.has_pruned = False

    def prune(self, document: Any) -> None:
        pending: list[_Visit] = [(document, _Context(), {}, False)]
        while pending:
            pending += self._value(*pending.pop())

    def _value(
        self, value: Any, context: _Context, definition: dict[str, Any], in_map: bool
    ) -> Iterator[_Visit]:
        if isinstance(value, list):
            yield from ((item, context, definition, in_map) for item in value)
        elif isinstance(value, dict):
            if context.previous and not in_map and "@value" not in map(context.meaning, value):
                context = context.previous
            context = context.scoped_by(definition)
            context = untyped = context.updated(value["@context"]) if "@context" in value else context
            types = (t for key in value if untyped.meaning(key) == "@type" for t in _listed(value[key]))
            for name in sorted(map(str, types)):
                context = context.scoped_by(untyped.definition(name), propagates=False)
            yield from self._entries(value, context, definition)

    def _entries(self, node: dict[str, Any], context: _Context, outer: dict[str, Any]) -> Iterator[_Visit]:
        for key, value in node.items():
            if not isinstance(value, dict | list):
                continue
            meaning, definition = context.meaning(key), context.definition(key)
            if meaning is None or (_LIKE_A_KEYWORD.fullmatch(meaning) and meaning not in self._keywords):
                if any(isinstance(item, dict | list) for item in _listed(value)):
                    node[key], self.has_pruned = "", True
            elif meaning == "@nest":
                for nested in (item for item in _listed(value) if isinstance(item, dict)):
                    yield from self._entries(nested, context.scoped_by(definition), outer)
            elif meaning in _WITH_NODES:
                yield value, context, outer if meaning in ("@list", "@set") else {}, False
            elif meaning not in self._keywords and definition.get("@type") != "@json":
                yield from self._property(value, context, definition)

    def _property(self, value: Any, context: _Context, definition: dict[str, Any]) -> Iterator[_Visit]:
        containers = set(map(str, _listed(definition.get("@container"))))
        if isinstance(value, list) or containers.isdisjoint({"@id", "@index", "@language", "@type"}):
            yield value, context, definition, False
            return
        start = context if "@index" in containers else context.previous or context
        for index, item in value.items():
            inner = start.scoped_by(start.definition(index), False) if "@type" in containers else start
            yield item, inner, definition, True


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]
