"""Terms, triples and numbers as people read them, on a terminal or on a page."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from rdfreason.model.manchester import local_name
from rdfreason.report import CitedTriple, Explanation, Report

UNSAFE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]")
"""The control characters other than tab and line feed, and the marks of bidirectional text."""

_TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
_WORD = re.compile(r'"(?:[^"\\]|\\.)*"|\??\w(?:[\w.%-]*\w)?')
_LONGEST_LABEL = 80


def plain(text: str) -> str:
    """Spells out control and bidirectional characters, so that data cannot drive the terminal."""

    def spelt(found: re.Match[str]) -> str:
        code = ord(found[0])
        return f"\\x{code:02x}" if code < 256 else f"\\u{code:04x}"

    return UNSAFE.sub(spelt, text).replace("\t", "\\x09")


def escaped(text: str, is_xml: bool = False) -> str:
    r"""Gives the text with escapes that mean the same in JSON and Turtle, or else in XML.

    >>> print(escaped("a\x1bb\u202e"), escaped("\u202e", is_xml=True))
    a\u001Bb\u202E &#x202E;
    """
    form = "&#x{:X};" if is_xml else "\\u{:04X}"
    return UNSAFE.sub(lambda found: form.format(ord(found[0])), text)


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def graph_text(name: str) -> str:
    return "the default graph" if name == "default" else f"<{name}>"


def selection_note(only: Sequence[str], about: str) -> str:
    """Says which options have kept entailed facts out of a result. It is empty if none has."""
    flags = [*(f"--only {kind}" for kind in only), *([f"--about {about}"] if about != "all" else [])]
    return f"limited to the facts of `{' '.join(flags)}`" if flags else ""


def short(term: str, prefixes: Mapping[str, str]) -> str:
    """A term in Turtle, with a prefixed name for its IRI or its datatype where there is one."""
    if found := re.fullmatch(r'(|".*"\^\^)<([^<>]*)>', term, re.DOTALL):
        for prefix, namespace in sorted(prefixes.items(), key=lambda item: (-len(item[1]), item[0])):
            if found[2].startswith(namespace) and re.fullmatch(
                r"\w([\w.-]*[\w-])?", local := found[2][len(namespace) :]
            ):
                return f"{found[1]}{prefix}:{local}"
    return term


def term_text(term: str, report: Report) -> str:
    """Gives a term in Turtle in short, with the label beside it if it is an opaque IRI."""
    label = report.labels.get(term[1:-1]) if term.startswith("<") else None
    return short(term, report.prefixes) + _beside(label)


def triple_text(triple: CitedTriple, report: Report) -> str:
    verb = "a" if triple.predicate == _TYPE else term_text(triple.predicate, report)
    return f"{term_text(triple.subject, report)} {verb} {term_text(triple.object, report)}"


def asked_text(explanation: Explanation) -> str:
    fact, report = explanation.fact, explanation.report
    return triple_text(fact, report) if fact else labeller(report)(explanation.axiom or "")


def names_in(axiom: str) -> list[str]:
    """Gives the words of an axiom's text that could be local names."""
    return [word for word in _WORD.findall(axiom) if word[0] not in '"?' and not word.isdecimal()]


def labeller(report: Report) -> Callable[[str], str]:
    """Gives a function that puts the report's labels beside the local names in the text of an axiom.

    >>> print(labeller(Report(labels={"urn:x:P17": "country"}))('P17 value "P17"'))
    P17 'country' value "P17"
    """
    labels: dict[str, str | None] = {}
    for iri, label in report.labels.items():
        if not (name := local_name(iri)).isdecimal():
            labels[name] = label if labels.get(name, label) == label else None
    return partial(_WORD.sub, lambda word: word[0] + _beside(labels.get(word[0])))


def _beside(label: str | None) -> str:
    if label is None:
        return ""
    words = " ".join(label.split())
    cut = words if len(words) <= _LONGEST_LABEL else words[: _LONGEST_LABEL - 1] + "…"
    return " '" + cut.replace("'", "\\'") + "'"
