"""The sections that both printed programs share: all but the terminology."""

from collections.abc import Iterable, Iterator

from rdfreason.clauses.program import (
    LITERAL,
    NAMED,
    SAME,
    THING,
    VALUE,
    Atom,
    Call,
    Program,
    SafeRule,
    is_role,
)
from rdfreason.evaluation.datalog import Writer, predicates
from rdfreason.model.manchester import local_name
from rdfreason.showing.program_text.names import ProgramNames, value_term
from rdfreason.showing.program_text.syntax import comment
from rdfreason.values.spaces import UNKNOWN, Value

_SOMEONE = "_someone"


def section(title: str, lines: Iterable[str]) -> list[str]:
    """Gives the lines under a heading, or nothing if there are none."""
    body = list(lines)
    return ["", comment(f"---- {title} ----"), *body] if body else []


class Sections:
    def __init__(self, program: Program) -> None:
        self._program = program
        self.names = ProgramNames(program)
        self.writer = Writer(self.names.predicate)
        assertions = program.assertions
        ends = [target for _, _, target in assertions.links if isinstance(target, Value)]
        self._values = sorted({*assertions.values, *ends}, key=value_term)
        used = {THING, NAMED, *predicates(program), *(atom for atom, _ in assertions.memberships)}
        used.update(role for role, _, _ in assertions.links)
        self.has_values = VALUE in used or bool(self._values)
        self._used = sorted(used | {VALUE, LITERAL} if self.has_values else used, key=self.names.predicate)

    def before_terminology(self) -> Iterator[str]:
        iris, legend = self.names.iris, self.names.legend
        own = [self._declaration(p, f"<{iris[p]}>") for p in self._used if p in iris]
        fresh = [self._declaration(p, legend.entry(p).text) for p in self._used if p not in iris]
        yield from section("Classes and properties", own)
        yield from section("Auxiliary predicates", fresh)
        yield from section("The domain", self._domain())

    def after_terminology(self) -> Iterator[str]:
        program, writer = self._program, self.writer
        yield from section("Transitive, chained and functional roles", sorted(writer.role_rules(program)))
        yield from section("DL-safe rules", sorted(self._rules()))
        yield from section("Individuals of the ontology", self._assertions())
        yield from section("Data values of the ontology", self._value_facts())
        yield from section("Equality", self._equality())
        yield from section("Output", self._output())

    def _declaration(self, predicate: int, text: str) -> str:
        declaration = f"#defined {self.names.predicate(predicate)}/{2 if is_role(predicate) else 1}."
        return f"{declaration:44} {comment(text)}"

    def _domain(self) -> Iterator[str]:
        name = self.names.predicate
        yield comment("No model is empty. This individual is hidden from the rules and the output.")
        yield f"thing({_SOMEONE})."
        hidden = [_SOMEONE, *map(self.names.term, self._program.assertions.hidden)]
        yield f"named(X) :- thing(X), {', '.join(f'X != {each}' for each in hidden)}."
        lines = [f"thing(X) :- {name(atom)}(X)." for atom in self._program.classes.values()]
        for role, variable in self._program.roles.items():
            heads = ["thing(X)", "dataValue(Y)"] if role.data else ["thing(X;Y)"]
            lines += (f"{head} :- {name(variable)}(X,Y)." for head in heads)
        yield from sorted(lines)
        if unreadable := [value for value in self._values if value.space == UNKNOWN]:
            yield from (f"unreadable({value_term(value)})." for value in unreadable)
            yield "literal(X) :- dataValue(X), not unreadable(X)."
        elif self.has_values:
            yield "literal(X) :- dataValue(X)."

    def _rules(self) -> Iterator[str]:
        for rule in self._program.rules:
            if rule.calls:
                body = [*map(self.writer.atom, rule.body), *map(_call, rule.calls)]
                text = self.writer.implication(body, [*map(self.writer.atom, rule.head)])
                yield comment(f"Left out for its built-ins: {text}")
            else:
                yield from self.writer.rule(self._among_named(rule))

    def _among_named(self, rule: SafeRule) -> SafeRule:
        """Gives the rule with a guard on each variable that could bind the hidden individual.

        That individual has no edges and is no value, so few variables need one.
        """
        variables, safe = set[int](), set[int]()
        for predicate, arguments in rule.body:
            variables.update(arguments)
            if is_role(predicate) or self._program.meanings[predicate].kind in ("named", "range", "among"):
                safe.update(arguments)
        return rule._replace(body=(*rule.body, *(Atom(NAMED, (v,)) for v in sorted(variables - safe))))

    def _assertions(self) -> Iterator[str]:
        name, term, assertions = self.names.predicate, self.names.term, self._program.assertions
        for iri, constant in self.names.individuals.items():
            yield f"{f'thing({constant}).':44} {comment(f'<{iri}>')}"
        facts = {f"{name(atom)}({term(individual)})." for atom, individual in assertions.memberships}
        facts.update(f"{name(role)}({term(a)},{term(b)})." for role, a, b in assertions.links)
        for number, group in enumerate(sorted(assertions.different), start=1):
            terms = [*map(term, group)]
            if len(terms) == 2:
                facts.add(f"differentFrom({terms[0]},{terms[1]}).")
            elif terms:
                facts.add(f"apart({number},({';'.join(terms)})).")
        yield from sorted(facts)

    def _value_facts(self) -> Iterator[str]:
        for value in self._values:
            atoms = self._program.atoms_of_value(value).intersection(self._used) - {LITERAL}
            yield from sorted(f"{self.names.predicate(atom)}({value_term(value)})." for atom in atoms)

    def _equality(self) -> Iterator[str]:
        yield "#defined differentFrom/2."
        yield "#defined apart/2.  " + comment("apart(G,X): X differs from the others of group G")
        yield ":- differentFrom(X,X)."
        yield ":- differentFrom(X,Y), sameAs(X,Y)."
        if self.has_values:
            yield "apart(literals,X) :- literal(X)."
        yield from self.writer.equality(self._used)

    def _output(self) -> Iterator[str]:
        name = self.names.predicate
        yield "#show."
        not_hidden = "".join(f", Y != {self.names.term(each)}" for each in self._program.assertions.hidden)
        lines = []
        for predicate in (*self.names.iris, SAME):
            atom = self.writer.variable(predicate)
            lines.append(f"#show {atom} : {atom}, named(X){not_hidden if is_role(predicate) else ''}.")
        lines += (
            f"#show {name(self._program.roles[role])}(X,{value_term(value)}) : {name(atom)}(X), named(X)."
            for atom, (role, value) in self._program.value_facts.items()
            if role in self._program.roles
        )
        yield from sorted(lines)


def _call(call: Call) -> str:
    arguments = (value_term(a) if isinstance(a, Value) else f"V{a}" for a in call.arguments)
    return f"{local_name(call.name)}({','.join(arguments)})"
