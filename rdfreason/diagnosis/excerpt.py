"""The premises of a knowledge base, over terms that are numbered by their text.

A search goes by the order of the terms, so what it finds then does not depend on how the data arrived.
"""

from functools import cache

from rdfreason.columns.triples import Row, Triples
from rdfreason.reasoner.citing import cited_triple
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.report import CitedTriple


class Excerpt:
    def __init__(self, base: KnowledgeBase, triples: Triples) -> None:
        self._base = base
        self.terms, new = base.terms.in_text_order(triples.used_terms(base.terms))
        self.triples = triples.renumbered(new)
        self.cite = cache(self._cite)

    def original(self, row: Row) -> Row:
        """Gives the row by the terms of the knowledge base."""
        subject, target = self._base.terms.numbers(
            [self.terms.tokens[end] for end in (row[0], row[2])]
        ).tolist()
        return subject, row[1], target

    def _cite(self, row: Row) -> CitedTriple:
        return cited_triple(self.original(row), self._base)
