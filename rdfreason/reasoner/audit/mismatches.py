"""Warnings that the ontology and the data do not use the same names."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Set

from rdfreason.columns.triples import Triples
from rdfreason.model.axioms import UniqueNames
from rdfreason.model.manchester import local_name
from rdfreason.reading.owl.vocabulary import SAME_AS, SCHEMA_TYPES, TYPE, is_built_in
from rdfreason.reasoner.audit.relevance import NO_MATCH, describes_the_data
from rdfreason.reasoner.audit.self_description import describing_the_ontology
from rdfreason.reasoner.gathering.names import namespace_of
from rdfreason.reasoner.gathering.ontology import QUESTION
from rdfreason.reasoner.knowledge_base import KnowledgeBase


def mismatches(base: KnowledgeBase, facts: Callable[[], Triples]) -> Iterator[str]:
    ontology, survey = base.ontology, base.survey
    known = {name for name in (*ontology.classes, *ontology.properties) if not is_built_in(name)}
    stored = {name for name in survey.predicates | survey.classes if not is_built_in(name)}
    if all(s.axioms == (UniqueNames(),) or s.source == QUESTION for s in ontology.statements):
        if SAME_AS not in survey.predicates and not ontology.facts:
            yield (
                "there are no axioms, in any file or in the store; give the ontology with --tbox"
                if base.has_store
                else "there are no axioms; give an ontology beside the data"
            )
        return
    if not known or (ontology.classes - known - SCHEMA_TYPES) & survey.classes:
        return
    if not stored:
        if survey.predicates <= {TYPE} and not ontology.facts and base.needs_data:
            yield "the source graphs hold no data, so the ontology matches nothing"
        return
    # The names that only describe an ontology are sought just when it matters, since that reads triples.
    if not known.isdisjoint(stored) and not _likely_slips(known, stored):
        return
    if not (stored := stored - describing_the_ontology(base, stored - known)):
        return
    causes = _likely_slips(known, stored)
    if not known.isdisjoint(stored):
        yield from (f"some names in the data do not match: {cause}" for cause in causes[:3])
    elif not describes_the_data(base, facts()):
        sides = f"the ontology has names such as <{min(known)}>, and the data <{min(stored)}>"
        yield f"{NO_MATCH}: {causes[0] if causes else sides}"
    elif causes:
        yield f"some names in the data do not match: {causes[0]}"


def _likely_slips(known: Set[str], stored: Set[str]) -> list[str]:
    if stored <= known:
        return []
    namespaces = defaultdict(list)
    endings = tuple({local_name(name) for name in stored - known})
    for name in sorted(name for name in known if len(endings) > 100 or name.rstrip("#/").endswith(endings)):
        namespaces[local_name(name)].append(namespace_of(name))
    pairs = Counter(
        (ours, namespace_of(n)) for n in sorted(stored - known) for ours in namespaces[local_name(n)]
    )
    causes = [
        f"the ontology has <{ours}> where the data has <{theirs}>" + (f" ({slip})" if slip else "")
        for (ours, theirs), _ in pairs.most_common()
        if (slip := _slip(ours, theirs)) or known.isdisjoint(stored)
    ]
    if known.isdisjoint(stored):
        folded = {name.lower(): name for name in sorted(known)}
        alike = ((folded[name.lower()], name) for name in sorted(stored) if name.lower() in folded)
        causes += (f"<{ours}> and <{theirs}> differ in case" for ours, theirs in alike)
    return causes


def _slip(ours: str, theirs: str) -> str | None:
    """Gives how two namespaces differ, if that looks like a mistake."""
    if ours.replace("https:", "http:", 1) == theirs.replace("https:", "http:", 1):
        return "http against https"
    if ours.rstrip("#/") == theirs.rstrip("#/"):
        return "they differ in the last character"
    if ours.lower().replace("www.", "") == theirs.lower().replace("www.", ""):
        return "they differ in case, or in www"
    if ours.startswith("file:") or theirs.startswith("file:"):
        return "relative IRIs take the file's own address, unless it states a base"
    return None
