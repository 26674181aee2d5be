"""An identifier for each predicate and individual of a program, and a term for each data value."""

from rdfreason.clauses.program import Program
from rdfreason.model.manchester import local_name
from rdfreason.showing.program_text.legend import BUILT_IN_NAMES, Legend
from rdfreason.showing.program_text.syntax import Identifiers, string
from rdfreason.values.builtins import OPEN, WANTED
from rdfreason.values.spaces import UNKNOWN, XSD, Value, literal_of

_RESERVED = (
    *BUILT_IN_NAMES.values(),
    "accepts",
    "apart",
    "differentFrom",
    "element",
    "unreadable",
    r"node\d+",
)
_INTEGERS = range(-(2**31) + 1, 2**31)


class ProgramNames:
    """The ontology's own classes and properties choose first, in the order of their IRIs."""

    def __init__(self, program: Program) -> None:
        self.legend = Legend(program.meanings)
        self.iris = {atom: iri for iri, atom in sorted(program.classes.items())}
        roles = sorted(program.roles, key=lambda role: (role.name, role.data))
        self.iris |= {program.roles[role]: role.name for role in roles}
        self._predicates = {
            predicate: BUILT_IN_NAMES[kind]
            for predicate, (kind, _) in program.meanings.items()
            if kind in BUILT_IN_NAMES
        }
        identifiers = Identifiers(_RESERVED)
        for predicate in dict.fromkeys([*self.iris, *program.meanings]):
            if predicate not in self._predicates:
                self._predicates[predicate] = identifiers.new(self.legend.entry(predicate).words, "p")
        constants = Identifiers()
        self.individuals = {name: constants.new(local_name(name), "i") for name in _individuals(program)}

    def predicate(self, predicate: int) -> str:
        return self._predicates[predicate]

    def term(self, term: str | Value) -> str:
        return self.individuals[term] if isinstance(term, str) else value_term(term)


def value_term(value: Value) -> str:
    """Gives clingo's term for a value. Different values have different terms.

    >>> print(value_term(Value("real", 7)), value_term(Value("boolean", True)))
    7 typed("true","boolean")
    """
    if value in (WANTED, OPEN):
        return "_"
    lexical, datatype, language = literal_of(value)
    if value.space == "real" and value.key.denominator == 1 and int(value.key) in _INTEGERS:
        return lexical
    if value.space == "string":
        return f"tagged({string(lexical)},{string(language)})" if language else string(lexical)
    shown = datatype if value.space == UNKNOWN else datatype.removeprefix(XSD)
    return f"typed({string(lexical)},{string(shown)})"


def _individuals(program: Program) -> list[str]:
    assertions = program.assertions
    found = {name for _, name in assertions.memberships}.union(*assertions.different)
    found.update(end for _, *ends in assertions.links for end in ends if isinstance(end, str))
    return sorted(found)
