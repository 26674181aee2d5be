"""A class expression in Manchester syntax, as it is typed into Protégé's DL Query."""

from typing import Any

import pyoxigraph as ox

from rdfreason.questions.class_expressions import Definitions
from rdfreason.reading.owl.vocabulary import SUB_CLASS, THING
from rdfreason.reading.syntaxes.expressions import ExpressionParser, is_data
from rdfreason.reading.syntaxes.rule_tokens import Cursor
from rdfreason.reading.syntaxes.to_rdf import rules_to_rdf
from rdfreason.reading.syntaxes.tree import build
from rdfreason.reasoner.gathering.typed import typed
from rdfreason.reasoner.knowledge_base import KnowledgeBase


def read_class(text: str, base: KnowledgeBase, definitions: Definitions) -> ox.NamedNode | ox.BlankNode:
    """Gives the class, or the node of the expression, which `definitions` then spells out."""
    with typed(text, "class expression", base.ontology, base.names) as (tokens, vocabulary):
        cursor = Cursor(tokens, 1)
        tree = ExpressionParser(cursor, vocabulary).expression()
        cursor.finish("and, or, or the end")
        if is_data(tree):
            raise SyntaxError("it is a range of data values, and no class")
        quads = rules_to_rdf([build("SubClassOf", [tree, ox.NamedNode(THING)], 1)], text)
    definitions.spell_out(quad.triple for quad in quads if quad.predicate.value != SUB_CLASS)
    root: Any = next(quad.subject for quad in quads if quad.predicate.value == SUB_CLASS)
    return root
