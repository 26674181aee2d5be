"""Names that look like words of RDF or OWL and are none, so that they silently mean nothing."""

import re
from difflib import get_close_matches

from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.drafts import FROM_DRAFTS, REIFYING
from rdfreason.reading.owl.vocabulary import OWL, RDF, RDFS, XSD
from rdfreason.values.spaces import KNOWN_DATATYPES

_WORDS = v.LOGICAL | v.SCHEMA_TYPES | v.ANY_INDIVIDUAL | v.ANNOTATIONS | v.BOOKKEEPING | v.DATATYPES
_WORDS |= v.names(
    OWL,
    "Nothing sameAs differentFrom topObjectProperty bottomObjectProperty topDataProperty bottomDataProperty",
)
_WORDS |= v.names(RDFS, "Resource Container ContainerMembershipProperty Proposition member")
_WORDS |= v.names(
    RDF,
    "type first rest nil value subject predicate object reifies langRange language direction "
    "Statement List Bag Seq Alt CompoundLiteral",
)
_WORDS |= KNOWN_DATATYPES | v.names(
    XSD,
    "anyType anySimpleType anyAtomicType QName NOTATION IDREFS ENTITIES NMTOKENS precisionDecimal "
    "minInclusive minExclusive maxInclusive maxExclusive length minLength maxLength totalDigits "
    "fractionDigits pattern enumeration whiteSpace explicitTimezone assertions",
)
_NAMESPACES = {space.removeprefix("http://").rstrip("#"): space for space in (OWL, RDF, RDFS, XSD)}
_NEAR = re.compile(rf"https?://({'|'.join(map(re.escape, _NAMESPACES))})[#/]?(\w+)")


def misspelling(name: str) -> str | None:
    """Gives a warning if this name looks like a word of RDF, OWL 2 or XML Schema and is none."""
    if name in FROM_DRAFTS or name in REIFYING:
        return None
    if name.startswith(v.DRAFTS):
        return f"<{name}> is a word of a draft that OWL 2 did not keep, and has no meaning here"
    if name in _WORDS or name.startswith(RDF + "_") or not (near := _NEAR.fullmatch(name)):
        return None
    namespace = _NAMESPACES[near[1]]
    language = "XML Schema" if namespace == XSD else "RDF or OWL 2"
    warning = f"<{name}> is not a word of {language}, and has no meaning of its own"
    meant = [word for word in _WORDS if word.lower().endswith("#" + near[2].lower())]
    if not meant:
        siblings = [word.removeprefix(namespace) for word in _WORDS if word.startswith(namespace)]
        meant = [namespace + word for word in get_close_matches(near[2], siblings, 1, 0.8)]
    if not meant:
        return warning
    likeliest = min(meant, key=lambda word: (word != namespace + near[2], word))
    slip = " (http against https)" if name.startswith("https:") else ""
    return f"{warning}; <{likeliest}> is one{slip}"
