"""The IRIs that the identifiers of an OBO file stand for: OBO 1.4, section 5.9."""

import re
from collections.abc import Sequence
from urllib.parse import quote

from rdfreason.reading.syntaxes.obo_clauses import text_of, unescaped
from rdfreason.reading.syntaxes.obo_frames import Frame
from rdfreason.reading.syntaxes.terms import STANDARD_PREFIXES, check_name, named_node

OBO = "http://purl.obolibrary.org/obo/"
OBO_PREFIXES = {"obo": OBO, "oboInOwl": "http://www.geneontology.org/formats/oboInOwl#"}
SHARED_SPACES = ("BFO:", "RO:")
"""The spaces of the relations that all OBO ontologies share."""

_PREFIX = re.compile(r"[A-Za-z]\w*", re.ASCII)
_PUNCTUATION = re.compile(r"[^\w.*\x80-\U0010ffff-]")


class OboNames:
    def __init__(self, header: Frame, frames: Sequence[Frame], base: str) -> None:
        self.name = next((unescaped(clause.value) for clause in header.having("ontology")), "")
        self.ontology = ontology_iri(self.name) if self.name else base
        # As in the OWL API, all files that have no name share one namespace, and so their relations.
        self._namespace = (self.ontology.removesuffix(".owl") if self.name else OBO + "TEMP").rstrip(
            "#"
        ) + "#"
        self.spaces = {**STANDARD_PREFIXES, **OBO_PREFIXES}
        for clause in header.having("idspace"):
            prefix, namespace, *_ = map(text_of, clause.words(2, 3))
            self.spaces[prefix] = namespace
        self.implied_spaces: dict[str, str] = {}
        """The prefixes under which identifiers such as GO:0005634 can be typed as the file spells them."""
        self.identifiers = {frame.identifier for frame in frames}
        self.synonym_types = {word for c in header.having("synonymtypedef") for word in c.value.split()[:1]}
        typedefs = [frame for frame in frames if frame.kind == "Typedef"]
        self.referents = {
            frame.identifier: referent for frame in typedefs if (referent := self._referent(frame))
        }
        """What a relation with a short name, such as part_of, refers to."""
        self._terms: dict[str, str] = {}

    def term(self, identifier: str, line: int) -> str:
        """Gives the IRI of an identifier, as Turtle."""
        if identifier not in self._terms:
            check_name(identifier, line)
            iri = self._iri(self.referents.get(identifier) or unescaped(identifier))
            self._terms[identifier] = str(named_node(iri, line))
        return self._terms[identifier]

    def _referent(self, typedef: Frame) -> str | None:
        if ":" in typedef.identifier:
            return None
        references = [name for clause in typedef.having("xref") if ":" in (name := clause.xref().identifier)]
        return min(references, key=self._rank, default=None)

    def _rank(self, reference: str) -> tuple[bool, bool]:
        return not reference.startswith(SHARED_SPACES), reference.partition(":")[0] not in self.spaces

    def _iri(self, identifier: str) -> str:
        prefix, colon, local = identifier.partition(":")
        if not colon:
            return self._namespace + _encoded(identifier)
        if prefix in self.spaces:
            return self.spaces[prefix] + local
        if local.startswith("//") or prefix == "urn":
            return identifier
        if "_" in local:
            return f"{OBO}{prefix}#_{_encoded(local)}"
        # A word such as dc:title implies nothing, or it would take its prefix from the other files.
        is_typical = local[-1:].isdecimal() or identifier in self.identifiers
        if is_typical and prefix not in self.implied_spaces and _PREFIX.fullmatch(prefix):
            self.implied_spaces[prefix] = f"{OBO}{prefix}_"
        return f"{OBO}{prefix}_{_encoded(local)}"


def ontology_iri(name: str) -> str:
    return name if ":" in name else f"{OBO}{name}.owl"


def _encoded(local: str) -> str:
    """Gives the end of an identifier as the OWL API puts it into an IRI."""
    return local if local.isalnum() else _PUNCTUATION.sub(lambda found: quote(found[0], safe=""), local)
