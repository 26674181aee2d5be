"""The syntaxes that `infer` writes. This module is light, since `--help` needs it."""

from pathlib import Path

from rdfreason.errors import InputError

SYNTAXES = {
    **dict.fromkeys(("turtle", "ttl"), "TURTLE"),
    **dict.fromkeys(("ntriples", "nt"), "N_TRIPLES"),
    **dict.fromkeys(("nquads", "nq"), "N_QUADS"),
    "trig": "TRIG",
    **dict.fromkeys(("rdfxml", "xml", "rdf", "owl"), "RDF_XML"),
    **dict.fromkeys(("jsonld", "json"), "JSON_LD"),
    "n3": "N3",
}
"""For each name and file extension, the name of the `pyoxigraph.RdfFormat`."""

_NOT_WRITTEN = ("bz2", "xz", "zst", "zstd", "zip", "br", "lz4", "7z")


def syntax_for(output: str | None, chosen: str | None) -> str:
    """Gives the chosen syntax, or else that of the file's extension, or else Turtle.

    >>> syntax_for("out.NT.gz", None), syntax_for("out.nt", "trig"), syntax_for(None, None)
    ('nt', 'trig', 'turtle')
    >>> syntax_for("out.nt.xz", None)
    Traceback (most recent call last):
    rdfreason.errors.InputError: out.nt.xz: only .gz is written; for .xz, pipe the output to a compressor
    """
    extension = Path((output or "").lower().removesuffix(".gz")).suffix[1:]
    if not chosen and extension in _NOT_WRITTEN:
        raise InputError(f"{output}: only .gz is written; for .{extension}, pipe the output to a compressor")
    if (syntax := chosen or extension or "turtle") not in SYNTAXES:
        cause = f"there is no format {chosen!r}" if chosen else f"{output}: .{extension} names no RDF syntax"
        raise InputError(f"{cause}; give --format as one of {', '.join(SYNTAXES)}")
    return syntax
