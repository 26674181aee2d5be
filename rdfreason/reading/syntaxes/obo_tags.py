"""The tags and qualifiers of OBO: where each belongs, and which annotation property it stands for."""

from collections.abc import Collection
from difflib import get_close_matches

TRAITS = {
    f"is_{trait}": f"owl:{trait.title().replace('_', '')}Property"
    for trait in ("transitive", "symmetric", "asymmetric", "reflexive", "functional", "inverse_functional")
}
_FLAGS_OF_RELATIONS = {*TRAITS, "is_anti_symmetric", "is_cyclic", "is_metadata_tag", "is_class_level"}
FLAGS = {*_FLAGS_OF_RELATIONS, "is_obsolete", "is_anonymous", "builtin"}
"""The tags that are true or false."""

SCOPES = {scope: f"oboInOwl:has{scope.title()}Synonym" for scope in ("EXACT", "BROAD", "NARROW", "RELATED")}
OLD_SYNONYMS = {f"{scope.lower()}_synonym": scope for scope in SCOPES}
RENAMED = {
    **dict.fromkeys(("xref_analog", "xref_unk", "xref_unknown"), "xref"),
    "use_term": "consider",
    "is_class_level_tag": "is_class_level",
}
"""The tags of earlier versions of the format."""

PROPERTIES = {
    **SCOPES,
    "name": "rdfs:label",
    "comment": "rdfs:comment",
    "remark": "rdfs:comment",
    "is_obsolete": "owl:deprecated",
    "def": "obo:IAO_0000115",
    "expand_expression_to": "obo:IAO_0000424",
    "expand_assertion_to": "obo:IAO_0000425",
    "is_anti_symmetric": "obo:IAO_0000427",
    "replaced_by": "obo:IAO_0100001",
    "namespace": "oboInOwl:hasOBONamespace",
    "alt_id": "oboInOwl:hasAlternativeId",
    "xref": "oboInOwl:hasDbXref",
    "subset": "oboInOwl:inSubset",
    "subsetdef": "oboInOwl:SubsetProperty",
    "synonymtypedef": "oboInOwl:SynonymTypeProperty",
    "has_synonym_type": "oboInOwl:hasSynonymType",
    "scope": "oboInOwl:hasScope",
    "format-version": "oboInOwl:hasOBOFormatVersion",
}
"""Any other tag is the property of its own name in the namespace oboInOwl."""

COUNTS = ("cardinality", "minCardinality", "maxCardinality")
LOGICAL_QUALIFIERS = (*COUNTS, "all_some", "all_only", "gci_relation", "gci_filler")

_MACROS = "equivalent genus-differentia reverse-genus-differentia relationship is_a has-subclass"
_OF_HEADERS = """format-version data-version version date saved-by auto-generated-by import subsetdef
    synonymtypedef default-namespace namespace-id-rule idspace id-mapping default-relationship-id-prefix
    property_value remark ontology owl-axioms logical-definition-view-relation"""
_OF_ENTITIES = """id is_anonymous name namespace alt_id def comment subset synonym xref builtin property_value
    relationship is_obsolete replaced_by consider created_by creation_date"""
_OF_TERMS = "is_a intersection_of union_of equivalent_to disjoint_from"
_OF_TYPEDEFS = """domain range inverse_of transitive_over holds_over_chain equivalent_to_chain disjoint_over
    expand_assertion_to expand_expression_to"""
_OF_NOTES = "synonym consider created_by creation_date date version"
_COMMON = {*_OF_ENTITIES.split(), *OLD_SYNONYMS}
TAGS = {
    "": {*_OF_HEADERS.split(), *(f"treat-xrefs-as-{macro}" for macro in _MACROS.split())},
    "Term": {*_COMMON, *_OF_TERMS.split()},
    "Typedef": {*_COMMON, *_OF_TERMS.split(), *_OF_TYPEDEFS.split(), *_FLAGS_OF_RELATIONS},
    "Instance": {*_COMMON, "instance_of"},
}
"""The tags of the header, and of each kind of stanza."""
_ALL_TAGS = set[str]().union(*TAGS.values())
_NOTES = {*PROPERTIES, *_OF_NOTES.split()} - {"subsetdef", "synonymtypedef", "format-version"}
"""The tags that are annotations wherever they stand."""

_LONG_START = 8


def doubt_about_tag(tag: str, kind: str) -> str | None:
    """Gives a warning if a tag that this kind of stanza lacks was likely meant to be more than a note.

    >>> doubt_about_tag("isa", "Term")
    'isa: is not a tag of OBO, and is read as an annotation; is_a: is one'
    """
    if tag in _NOTES:
        return None
    if tag in _ALL_TAGS:
        place = f"[{kind}]" if kind else "the header"
        return f"{tag}: is not a tag of {place}, and is read as an annotation"
    if meant := _closest(tag, TAGS[kind]) or _closest(tag, _ALL_TAGS):
        return f"{tag}: is not a tag of OBO, and is read as an annotation; {meant}: is one"
    return None


def doubt_about_qualifier(name: str) -> str | None:
    meant = _closest(name, LOGICAL_QUALIFIERS)
    return f"the qualifier {name} is read as an annotation; {meant} has a meaning" if meant else None


def _closest(word: str, known: Collection[str]) -> str | None:
    """Gives the known word that differs from this one by a slip, or only in its ending."""
    by_spelling = {name.lower().replace("-", "_"): name for name in sorted(known)}
    word = word.lower().replace("-", "_")
    close = get_close_matches(word, by_spelling, 1, 0.75)
    close += (name for name in by_spelling if len(name) > _LONG_START and word.startswith(name[:_LONG_START]))
    return by_spelling[close[0]] if close else None
