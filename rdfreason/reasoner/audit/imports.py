"""The imports that a run does without."""

from collections.abc import Iterator

import pyoxigraph as ox

from rdfreason.reading.files.catalogs import key_of
from rdfreason.reading.owl.vocabulary import OWL, TYPE
from rdfreason.reasoner.knowledge_base import KnowledgeBase

_IMPORTS = OWL + "imports"


def ignored_imports(base: KnowledgeBase) -> list[str]:
    """Gives those that the user has chosen to do without, as their importers spell them."""
    if not (chosen := set(map(key_of, base.files.to_ignore))):
        return []
    files = base.files.ontologies
    chosen -= {key_of(iri) for file in files for iri in file.header | file.addresses}
    imported = {iri for file in files for iri in file.imports} | _stored(base, _IMPORTS, None, 2)
    return sorted(iri for iri in imported if key_of(iri) in chosen)


def import_warnings(base: KnowledgeBase) -> Iterator[str]:
    yield from (f"{m.importer}: <{m.iri}>: {m.reason}" for m in base.files.missing)
    ignored = ignored_imports(base)
    for iri in (iri for iri in base.files.to_ignore if key_of(iri) not in map(key_of, ignored)):
        yield f"--ignore-import <{iri}> has no effect, since nothing imports it, or its file is given"
    if not base.files.has_tbox:
        present = _stored(base, TYPE, OWL + "Ontology", 0) | _stored(base, OWL + "versionIRI", None, 2)
        followed = {iri for _, _, iri in base.ontology.graph.having(_IMPORTS)}
        for iri in sorted(_stored(base, _IMPORTS, None, 2) - present - followed - set(ignored)):
            yield f"the store imports <{iri}>, and imports there are not followed; give its file with --tbox"


def _stored(base: KnowledgeBase, predicate: str, value: str | None, end: int) -> set[str]:
    quads = base.source.quads(None, ox.NamedNode(predicate), ox.NamedNode(value) if value else None)
    return {term.value for quad in quads if isinstance(term := quad[end], ox.NamedNode | ox.Literal)}
