"""An OWL reasoner for Oxigraph stores. The names here are the whole public API."""

from typing import TYPE_CHECKING, Any

from rdfreason.errors import ConflictError, Error, InputError, LimitError, StoreUnavailableError
from rdfreason.report import (
    Answer,
    Approximation,
    Breach,
    CitedAxiom,
    CitedTriple,
    Conflict,
    Count,
    Explanation,
    Grounds,
    Report,
    Root,
    UpdateReport,
    Verdict,
)

if TYPE_CHECKING:
    from rdfreason.api import Reasoner, ask, check, expand, explain, infer, load, materialize, query, to_html

__version__ = "0.1.0"

__all__ = [
    "Answer",
    "Approximation",
    "Breach",
    "CitedAxiom",
    "CitedTriple",
    "Conflict",
    "ConflictError",
    "Count",
    "Error",
    "Explanation",
    "Grounds",
    "InputError",
    "LimitError",
    "Reasoner",
    "Report",
    "Root",
    "StoreUnavailableError",
    "UpdateReport",
    "Verdict",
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

if not TYPE_CHECKING:

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]

    def __getattr__(name: str) -> Any:
        """The reasoner loads on first use, so that the command line starts quickly."""
        if name not in __all__:
            raise AttributeError(f"module 'rdfreason' has no attribute {name!r}")
        from rdfreason import api

        return getattr(api, name)
