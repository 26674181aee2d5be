"""DL-safe rules as they are typed in Protégé's SWRLTab and its Rules view."""

from collections.abc import Callable, Iterable, Mapping

from pyoxigraph import Literal, NamedNode

from rdfreason.reading.syntaxes.expressions import ExpressionParser, is_data
from rdfreason.reading.syntaxes.rule_terms import (
    ANY,
    BUILTIN_PREFIXES,
    OF_DATA,
    OF_INDIVIDUALS,
    Slot,
    Use,
    Vocabulary,
    is_bare,
    short_name,
)
from rdfreason.reading.syntaxes.rule_tokens import (
    AtomText,
    Cursor,
    PrefixText,
    RuleText,
    Token,
    split_statements,
)
from rdfreason.reading.syntaxes.terms import BARE_DATE, OWL, VARIABLES, Names, absolute, named_node
from rdfreason.reading.syntaxes.to_rdf import Parsed, rules_to_rdf
from rdfreason.reading.syntaxes.tree import Node, Tree, build, shown, syntax_error
from rdfreason.values.builtins import LIST, SWRLB, is_supported
from rdfreason.values.builtins.lists import BUILTINS as OF_LISTS

__all__ = ["Use", "build_rule", "parse_rules", "predicate_names"]

_BUILTIN_NAMESPACES = (SWRLB, BUILTIN_PREFIXES["sqwrl"], "http://swrl.stanford.edu/ontologies/built-ins/")
_EQUALITIES = {
    **dict.fromkeys((OWL + "sameAs", OWL + "SameAs"), "SameIndividualAtom"),
    **dict.fromkeys((OWL + "differentFrom", OWL + "DifferentFrom"), "DifferentIndividualsAtom"),
}


def parse_rules(
    text: str, base: str, prefixes: Mapping[str, str], resolve: Callable[[str, Use], str]
) -> Parsed:
    """Gives the triples and the prefixes of a rule file.

    `resolve` gives the IRI of a bare name or a quoted label, or raises `LookupError` with the reason.

    >>> quads, _ = parse_rules("Cat(?x) -> Pet(?x)", "a:", {}, lambda name, use: f"{use.name}:{name}")
    >>> [quad.object.value for quad in quads if quad.predicate.value.endswith("classPredicate")]
    ['READ:Cat', 'CONCLUDED:Pet']
    """
    statements = list(split_statements(text))
    heads = [atom for rule in statements if isinstance(rule, RuleText) for atom in rule.head]
    names = Names({**BUILTIN_PREFIXES, **prefixes})
    introduced = {name for rule in statements if isinstance(rule, RuleText) for name in _only_in_head(rule)}

    def resolve_in_file(name: str, use: Use) -> str:
        if use is not Use.INDIVIDUAL or name not in introduced:
            return resolve(name, use)
        if BARE_DATE.fullmatch(name):
            raise LookupError(f'{name} has no quotes; a date is written as "1999-12-31"^^xsd:date')
        return resolve(name, Use.NEW_INDIVIDUAL)

    vocabulary = Vocabulary(names, base, resolve_in_file, predicate_names(heads))
    rules = []
    for statement in statements:
        if isinstance(statement, PrefixText):
            names.declare(statement.prefix, absolute(statement.namespace, base, statement.line))
        else:
            rules.append(build_rule(statement, vocabulary))
    if not rules:
        raise syntax_error("there is no rule; a rule looks like Parent(?x) -> Person(?x)", 1)
    return Parsed(rules_to_rdf(rules, base + text), names.declared)


def predicate_names(atoms: Iterable[AtomText]) -> set[str]:
    """Gives the bare names and labels that are a predicate themselves, and not just part of an expression."""
    names = set()
    for atom in atoms:
        tokens = [token for token in atom.predicate if token.text not in ("(", ")")]
        if tokens and all(token.text.lower() == "inverse" for token in tokens[:-1]):
            names.add(short_name(tokens[-1]))
    return {name for name in names if name is not None}


def _only_in_head(rule: RuleText) -> set[str | None]:
    """Gives the bare names and labels for which this rule may bring in a new individual."""
    body, head = (
        {short_name(token) for atom in side for token in (*atom.predicate, *atom.arguments)}
        for side in (rule.body, rule.head)
    )
    return head - body


def build_rule(rule: RuleText, vocabulary: Vocabulary) -> Node:
    lists: list[Node] = []
    body, head = ([_atom(atom, vocabulary, lists) for atom in side] for side in (rule.body, rule.head))
    sides = [build("Body", [*lists, *body], rule.line), build("Head", [*head], rule.line)]
    return build("DLSafeRule", [*sides], rule.line)


def _atom(atom: AtomText, vocabulary: Vocabulary, lists: list[Node]) -> Node:
    arity, first = _arity(atom), atom.predicate[0]
    if len(atom.predicate) == 1 and (name := _special_name(first, arity, vocabulary)):
        if name.value in _EQUALITIES:
            arguments = _arguments(atom, vocabulary, lists, [OF_INDIVIDUALS] * 2)
            return build(_EQUALITIES[name.value], arguments, atom.line)
        return build("BuiltInAtom", [name, *_arguments(atom, vocabulary, lists, [])], atom.line)
    if arity not in (1, 2):
        raise syntax_error(f"the atom {shown(first.text)} needs one argument or two", atom.line)
    cursor = Cursor(atom.predicate, atom.line)
    parser = ExpressionParser(cursor, vocabulary)
    predicate = parser.expression() if arity == 1 else parser.role()
    cursor.finish("^ between atoms, or the arguments of an atom")
    if arity == 1:
        kind, slot = ("DataRangeAtom", OF_DATA) if is_data(predicate) else ("ClassAtom", OF_INDIVIDUALS)
        arguments = _arguments(atom, vocabulary, lists, [slot])
    else:
        slot = vocabulary.slot_of(predicate)
        arguments = _arguments(atom, vocabulary, lists, [OF_INDIVIDUALS, slot])
        kind = (
            "DataPropertyAtom" if slot.is_data or isinstance(arguments[1], Literal) else "ObjectPropertyAtom"
        )
    if isinstance(arguments[0], Literal) and kind != "DataRangeAtom":
        raise syntax_error(f"the first argument of {shown(first.text)} cannot be a literal", atom.line)
    return build(kind, [predicate, *arguments], atom.line)


def _arity(atom: AtomText) -> int:
    depth = commas = 0
    for token in atom.arguments:
        depth += (token.text == "(") - (token.text == ")")
        commas += token.text == "," and depth == 0
    return commas + bool(atom.arguments)


def _arguments(atom: AtomText, vocabulary: Vocabulary, lists: list[Node], slots: list[Slot]) -> list[Tree]:
    """Gives the arguments of an atom.

    A list such as `("Sat" "Sun")` becomes a new variable, and the atom that binds it is added to `lists`.
    """
    cursor, places = Cursor(atom.arguments, atom.line), iter(slots)

    def argument() -> Tree:
        if not cursor.accept("("):
            return vocabulary.argument(cursor, next(places, ANY))
        members = []
        while not cursor.accept(")"):
            members.append(vocabulary.argument(cursor))
            cursor.accept(",")
        variable = build("Variable", [NamedNode(f"{VARIABLES}_list{len(lists) + 1}")], atom.line)
        lists.append(build("BuiltInAtom", [NamedNode(LIST), variable, *members], atom.line))
        return variable

    arguments = [argument()] if atom.arguments else []
    while cursor.accept(","):
        arguments.append(argument())
    cursor.finish("a comma or a closing bracket")
    return arguments


def _special_name(token: Token, arity: int, vocabulary: Vocabulary) -> NamedNode | None:
    """Gives the IRI of a built-in, of sameAs or of differentFrom, and None for a class or a property."""
    if is_bare(token):
        if OWL + token.text in _EQUALITIES and not vocabulary.declares(token):
            return NamedNode(OWL + token.text)
        if arity > 2:
            return vocabulary.known(token) or named_node(SWRLB + token.text, token.line)
        if token.text in OF_LISTS and vocabulary.is_concluded(token):
            return None  # A head with `member` or `length` most likely brings in a property of that name.
        if is_supported(SWRLB + token.text, arity) and not vocabulary.known(token):
            return NamedNode(SWRLB + token.text)
        is_built_in = any(is_supported(SWRLB + token.text, other) for other in range(1, 9))
        if is_built_in and not vocabulary.is_concluded(token) and not vocabulary.known(token):
            raise syntax_error(
                f"{token.text} is a built-in, and has the wrong number of arguments", token.line
            )
        return None
    name = vocabulary.entity(token)
    is_special = arity > 2 or name.value in _EQUALITIES or name.value.startswith(_BUILTIN_NAMESPACES)
    return name if is_special else None
