"""The OBO flat file format, by the mapping to OWL in "OBO Flat File Format 1.4 Syntax and Semantics".

Where the OWL API maps an annotation in another way, that way is taken, since it makes the OWL releases of OBO
ontologies. The library for this format, fastobo, reads `is_a: B {gci_relation=…}` as a plain subclass axiom,
which would give wrong facts.
"""

import re
from collections.abc import Callable, Sequence

from rdfreason.reading.syntaxes.obo_annotations import Annotations, Doubt
from rdfreason.reading.syntaxes.obo_axioms import Axioms
from rdfreason.reading.syntaxes.obo_frames import Frame, frames_of
from rdfreason.reading.syntaxes.obo_header import Header
from rdfreason.reading.syntaxes.obo_names import OboNames
from rdfreason.reading.syntaxes.obo_tags import TAGS, doubt_about_tag
from rdfreason.reading.syntaxes.obo_turtle import Turtle
from rdfreason.reading.syntaxes.to_rdf import Parsed

_NOT_IN_OWL = re.compile(r"treat-xrefs-as-.*|(intersection|union)_of|equivalent_to_chain|disjoint_over")


def parse_obo(text: str, base: str, warn: Callable[[str], None]) -> Parsed:
    """Gives the triples and the prefixes of an OBO document, by its standard mapping to OWL.

    >>> print(parse_obo("[Term]\\nid: owl:A\\nis_a: PET:1", "a:", print).quads[-1].object)
    <http://purl.obolibrary.org/obo/PET_1>
    """
    first, *frames = frames_of(text)
    if not frames and not first.having("import") and not first.having("owl-axioms"):
        return Parsed([], {})
    doubts: dict[str, str] = {}

    def doubt(topic: str, cause: str, line: int) -> None:
        doubts.setdefault(topic, f"line {line}: {cause}")

    _check_tags([first, *frames], doubt)
    _give_default_namespace(first, frames)
    titles = first.having("ontology")
    for rival in (title for title in titles if title.value != titles[0].value):
        doubt("ontology", f"ontology has another value on line {titles[0].line}, which is taken", rival.line)
    names, turtle = OboNames(first, frames, base), Turtle()
    annotations = Annotations(names, turtle, doubt)
    header = Header(first, names, annotations, turtle)
    axioms = Axioms(frames, names, annotations, turtle, doubt)
    header.write(base)
    for frame in frames:
        axioms.write(frame, header.view)
    quads = turtle.quads() + header.owl_axioms(base)
    for warning in doubts.values():
        warn(warning)
    return Parsed(quads, {**names.implied_spaces, **names.spaces})


def _check_tags(frames: Sequence[Frame], doubt: Doubt) -> None:
    first_lines = {(f.kind, clause.tag): clause.line for f in frames[::-1] for clause in f.clauses[::-1]}
    for (kind, tag), line in sorted(first_lines.items(), key=lambda entry: entry[1]):
        if tag not in TAGS[kind]:
            if cause := doubt_about_tag(tag, kind):
                doubt(tag, cause, line)
        elif kind != "Term" and _NOT_IN_OWL.fullmatch(tag):
            doubt(tag, f"{tag} has no full counterpart in OWL, and is used in part or not at all", line)


def _give_default_namespace(header: Frame, frames: Sequence[Frame]) -> None:
    for default in header.having("default-namespace")[:1]:
        for frame in (frame for frame in frames if not frame.having("namespace")):
            frame.clauses.append(default._replace(tag="namespace", qualifiers=()))
