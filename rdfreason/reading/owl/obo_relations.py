"""Relations that two OBO files spell alike, and that the mapping to OWL keeps apart."""

from collections.abc import Iterator, Set

from rdfreason.model.concepts import Literal
from rdfreason.reading.owl.graph import OntologyGraph
from rdfreason.reading.owl.vocabulary import TYPE

_OBO, _ID = "http://purl.obolibrary.org/obo/", "http://www.geneontology.org/formats/oboInOwl#id"


def split_relations(graph: OntologyGraph, properties: Set[str]) -> Iterator[str]:
    """Warns of a short name that stands for a relation of its own file, while another file has one too."""
    spelt = {name: name.rpartition("#")[2] for name in properties if name.startswith(_OBO) and "#" in name}
    if not spelt:
        return
    described = [
        (name, identifier.lexical, graph.sources[name, _ID, identifier])
        for name in sorted(properties)
        for identifier in graph.objects(name, _ID)
        if isinstance(identifier, Literal)
    ]
    for name, short in sorted(spelt.items()):
        sources = {graph.sources[name, TYPE, kind] for kind in graph.types(name)}
        for other, identifier, source in described if sources else ():
            if identifier == short and other != name and source not in sources:
                yield (
                    f"{min(sources)}: {short} is <{name}> here, and <{other}> in {source}; "
                    "to make them one, give each a [Typedef] with the same xref"
                )
                break
