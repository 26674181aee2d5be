"""The order in which a query's variables are shown."""

import re
from collections.abc import Sequence

_IN_QUERY = re.compile(r"""<[^\s<>]*>|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|#.*|[?$](\w+)""")


def in_order_of(query: str, variables: Sequence[str]) -> list[str]:
    """Gives the variables of `SELECT *`, which Oxigraph sorts by name, as they first occur in the query.

    >>> in_order_of("SELECT * { ?z <p:?a> ?a }", ["a", "z"]), in_order_of("SELECT ?a ?z {}", ["a", "z"])
    (['z', 'a'], ['a', 'z'])
    """
    projection = re.search(
        r"(?i)(?<![\w:?$-])select\s*(?:distinct|reduced)?\s*(\*?)", _IN_QUERY.sub("?", query)
    )
    if not projection or not projection[1]:
        return list(variables)
    return [name for name in dict.fromkeys([*_IN_QUERY.findall(query), *variables]) if name in variables]
