"""The public functions. docs/python.md describes them."""

from rdfreason.api.questions import ask, query
from rdfreason.api.resident import Reasoner
from rdfreason.api.storeless import expand, infer
from rdfreason.api.stores import check, explain, load, materialize
from rdfreason.showing.page import to_html

__all__ = [
    "Reasoner",
    "ask",
    "check",
    "expand",
    "explain",
    "infer",
    "load",
    "materialize",
    "query",
    "to_html",
]
