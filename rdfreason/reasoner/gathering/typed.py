"""A class expression or an axiom in Manchester syntax, as a user types it, with the names of an ontology."""

from collections.abc import Iterator
from contextlib import contextmanager

from rdfreason.errors import InputError
from rdfreason.model.nodes import Triple, triple_of
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.ontology import Ontology
from rdfreason.reading.syntaxes.rule_terms import Vocabulary
from rdfreason.reading.syntaxes.rule_tokens import Token, tokens_of
from rdfreason.reading.syntaxes.rules import parse_rules
from rdfreason.reading.syntaxes.terms import Names as Prefixes
from rdfreason.reading.syntaxes.to_rdf import rules_to_rdf
from rdfreason.reading.syntaxes.typed_axiom import AxiomParser, is_keyword
from rdfreason.reasoner.gathering.names import NameResolver


@contextmanager
def typed(
    text: str, what: str, ontology: Ontology, names: NameResolver
) -> Iterator[tuple[list[Token], Vocabulary]]:
    """Gives the tokens and their meanings to a parser, whose errors it words for the user."""
    try:
        text.encode()
        tokens = [token for token in tokens_of(text) if token.kind not in ("newline", "gap")]
        for word in (token.text for token in tokens if token.kind == "word" and not is_keyword(token.text)):
            if ":" in word and (prefix := word.partition(":")[0]) not in ontology.prefixes:
                raise names.unknown_prefix(prefix)
        yield tokens, Vocabulary(Prefixes(dict(ontology.prefixes)), "", names.resolve, set())
    except SyntaxError as error:
        raise InputError(f"cannot read the {what}: {error.msg}") from None
    except UnicodeError:
        raise InputError(f"the {what} is not valid UTF-8") from None


def triples_of_axiom(text: str, ontology: Ontology, names: NameResolver) -> list[Triple]:
    def sort_of(name: str) -> str:
        is_property = name in ontology.properties or (v.is_built_in(name) and name.endswith("Property"))
        return "datatype" if ontology.sorts.is_data_range(name) else "property" if is_property else "class"

    with typed(text, "axiom", ontology, names) as (tokens, vocabulary):
        if any(token.kind == "arrow" for token in tokens):
            quads = parse_rules(text, "urn:rdfreason:", ontology.prefixes, names.resolve).quads
        else:
            quads = rules_to_rdf([AxiomParser(vocabulary, sort_of).axiom(tokens)], f"the axiom {text}")
    return list(map(triple_of, quads))
