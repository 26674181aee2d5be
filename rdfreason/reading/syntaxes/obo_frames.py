"""The lines of an OBO file, grouped into its header and its frames."""

import re
from typing import NamedTuple

from rdfreason.reading.syntaxes.obo_clauses import OboClause, clause_of
from rdfreason.reading.syntaxes.obo_tags import TAGS
from rdfreason.reading.syntaxes.tree import syntax_error

_STANZA = re.compile(r"\[(\w+)\]\s*(!.*)?")


class Frame(NamedTuple):
    kind: str
    """Term, Typedef or Instance, or nothing for the header."""
    identifier: str
    clauses: list[OboClause]
    line: int

    def distinct_clauses(self) -> list[OboClause]:
        """Gives the clauses without those that repeat an earlier one."""
        first: dict[object, OboClause] = {}
        return [clause for clause in self.clauses if first.setdefault(clause[:3], clause) is clause]

    def having(self, tag: str) -> list[OboClause]:
        return [clause for clause in self.clauses if clause.tag == tag]

    def only(self, tag: str) -> OboClause | None:
        """Gives the clause of a tag that cannot have two values."""
        found = self.having(tag)
        for rival in (clause for clause in found if clause.value != found[0].value):
            raise syntax_error(f"{tag} has another value on line {found[0].line}", rival.line)
        return found[0] if found else None

    def has_flag(self, tag: str) -> bool:
        return any(clause.is_true() for clause in self.having(tag))


def frames_of(text: str) -> list[Frame]:
    """Gives the header, and one frame for all the stanzas of one kind and id (OBO 1.4, section 4.1.1)."""
    header, *stanzas = _stanzas(text)
    frames: dict[tuple[str, str], Frame] = {}
    for kind, _, clauses, line in stanzas:
        identifiers = [clause.value for clause in clauses if clause.tag == "id"]
        if len(identifiers) != 1 or not identifiers[0]:
            raise syntax_error(f"a {kind} needs exactly one id", line)
        if earlier := frames.get(key := (kind, identifiers[0])):
            earlier.clauses.extend(clauses)
        else:
            frames[key] = Frame(*key, clauses, line)
    return [header, *frames.values()]


def _stanzas(text: str) -> list[Frame]:
    stanzas = [Frame("", "", [], 1)]
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or line[0] == "!":
            continue
        if line[0] != "[" or not (start := _STANZA.fullmatch(line)):
            stanzas[-1].clauses.append(clause_of(line, number))
        elif start[1] in TAGS:
            stanzas.append(Frame(start[1], "", [], number))
        else:
            raise syntax_error(f"[{start[1]}] is not a stanza of OBO", number)
    return stanzas
