"""Rules as they are typed in Protégé."""

import pytest

from rdfreason import limits
from rdfreason.reading.syntaxes.rules import Use, parse_rules
from tests.reading.files.test_syntaxes import BASE, EX, TWO, atom_list, canonical, restriction, turtle

KNOWN = {"A", "B", "C", "p", "q", "a", "b", "contains", "it's big"}
A, B, C = (f"a swrl:ClassAtom; swrl:classPredicate :{name}; swrl:argument1 var:x" for name in "ABC")
ADULT = """[a rdfs:Datatype; owl:onDatatype xsd:integer;
    owl:withRestrictions ([xsd:maxExclusive 65] [xsd:minInclusive 18])]"""


def resolve(name, use):
    if name not in KNOWN and use is not Use.CONCLUDED:
        raise KeyError(f"{name} is not in the ontology")
    return EX + name


def read(text):
    return parse_rules(text, BASE, {"ex": EX}, resolve).quads


def rules(*sides):
    written = (
        f"[a swrl:Imp; swrl:body {atom_list(*body)}; swrl:head {atom_list(*head)}] ." for body, head in sides
    )
    return turtle("var:x a swrl:Variable ." + "".join(written))


@pytest.mark.parametrize(
    "text",
    [
        "A(?x) ^ B(?x) -> C(?x)",
        "A(?x),B(?x)->C(?x).",
        "Rule: A(?x) ∧ B(?x) → C(?x)  # why",
        "# S0: B(?x) -> A(?x)\r\nS1:\r\n  A(?x) ^\r\n  B(?x) ->\r\n  # so\r\n  C(?x)\r\n",
        "A(\n?x\n)\n^ B(?x)\n-> C(?x)",
        f"'A'(?x) ^ ex:B(?x) -> <{EX}C>(?x)",
        f"@prefix u: <{EX}> .\nPREFIX : <{EX}>\nPrefix: w: <{EX}>\nu:A(?x) ^ :B(?x) -> w:C(?x)",
    ],
)
def test_ways_to_write_one_rule(text):
    assert canonical(read(text)) == rules(([A, B], [C]))


def test_where_rules_end():
    text = "A(?x) -> B(?x)\n-> C(?x)\nB(?x) -> \n \nC(?x) -> A(?x). A(?x) ->"
    assert canonical(read(text)) == rules(([A], [B]), ([], [C]), ([B], []), ([C], [A]), ([A], []))


def test_declared_prefixes_override_the_given_ones():
    parsed = parse_rules(f"PREFIX ex: <{EX}>\nex:A(?x) ->", BASE, {"ex": "a:"}, resolve)
    assert (canonical(parsed.quads), parsed.prefixes) == (rules(([A], [])), {"ex": EX})


@pytest.mark.parametrize(
    ("atom", "expected"),
    [
        ("p(?x, a)", "swrl:propertyPredicate :p; swrl:argument1 var:x; swrl:argument2 :a"),
        ("contains(?x, 1)", "swrl:propertyPredicate :contains; swrl:argument1 var:x; swrl:argument2 1"),
        (
            "inverse p(?x, a)",
            "a swrl:IndividualPropertyAtom; swrl:propertyPredicate [owl:inverseOf :p];"
            " swrl:argument1 var:x; swrl:argument2 :a",
        ),
        (
            "inverse(p)(a, ?x)",
            "a swrl:IndividualPropertyAtom; swrl:propertyPredicate [owl:inverseOf :p];"
            " swrl:argument1 :a; swrl:argument2 var:x",
        ),
        ("SameAs(?x, a)", "a swrl:SameIndividualAtom; swrl:argument1 var:x; swrl:argument2 :a"),
        (
            "owl:differentFrom(?x, a)",
            "a swrl:DifferentIndividualsAtom; swrl:argument1 var:x; swrl:argument2 :a",
        ),
        ("lessThan(?x, -1)", "a swrl:BuiltinAtom; swrl:builtin swrlb:lessThan; swrl:arguments (var:x -1)"),
        ("swrlb:odd(?x)", "a swrl:BuiltinAtom; swrl:builtin swrlb:odd; swrl:arguments (var:x)"),
        (
            r'ex:f(?x, 1.5, 1e-3, 1.5f, true, "#\"\d\u00e9"@en, "1"^^xsd:int, "1"^^long)',
            r"""a swrl:BuiltinAtom; swrl:builtin :f; swrl:arguments
                (var:x 1.5 1e-3 "1.5"^^xsd:float true "#\"\\dé"@en "1"^^xsd:int "1"^^xsd:long)""",
        ),
        ("xsd:integer(?x)", "a swrl:DataRangeAtom; swrl:dataRange xsd:integer; swrl:argument1 var:x"),
        ("integer[<65,>= 18](?x)", f"a swrl:DataRangeAtom; swrl:dataRange {ADULT}; swrl:argument1 var:x"),
    ],
)
def test_atoms(atom, expected):
    assert canonical(read(f"{atom} -> A(?x)")) == rules(([expected], [A]))


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (r"'it\'s big'", f"<{EX}it's%20big>"),
        ("{a, b}", "[a owl:Class; owl:oneOf (:a :b)]"),
        ("(not (A or B))", "[a owl:Class; owl:complementOf [a owl:Class; owl:unionOf (:A :B)]]"),
        ("(A or B and C)", "[a owl:Class; owl:unionOf (:A [a owl:Class; owl:intersectionOf (:B :C)])]"),
        ("(p min 2 A)", restriction(f"owl:minQualifiedCardinality {TWO}; owl:onClass :A")),
        ("(p max 2 int)", restriction(f"owl:maxQualifiedCardinality {TWO}; owl:onDataRange xsd:int")),
        ("(p exactly 2 or A)", f"[a owl:Class; owl:unionOf ({restriction(f'owl:cardinality {TWO}')} :A)]"),
        ("(p some xsd:integer[< 65, >= 18])", restriction(f"owl:someValuesFrom {ADULT}")),
        ("((inverse p) only Thing)", restriction("owl:allValuesFrom owl:Thing", "[owl:inverseOf :p]")),
        ("(inverse (p) value a)", restriction("owl:hasValue :a", "[owl:inverseOf :p]")),
        ("(p Self)", restriction("owl:hasSelf true")),
    ],
)
def test_class_expressions(expression, expected):
    atom = f"a swrl:ClassAtom; swrl:classPredicate {expected}; swrl:argument1 var:x"
    assert canonical(read(f"{expression}(?x) -> A(?x)")) == rules(([atom], [A]))


def test_a_name_is_concluded_wherever_it_occurs_in_the_file():
    uses = set()
    text = "New(?x) ^ p(?x, a) -> (q some B)(?x)\nA(?x) -> New(?x) ^ inverse r(?x, ?x)"
    parse_rules(text, BASE, {}, lambda name, use: uses.add((name, use)) or EX + name)
    concluded = {("New", Use.CONCLUDED), ("r", Use.CONCLUDED)}
    assert uses == {*concluded, ("a", Use.INDIVIDUAL), *((name, Use.READ) for name in "pqAB")}


def test_a_prefixed_name_may_have_a_hash():
    quads = parse_rules("a:b#C(?x) -> a:D(?x) # a:E", BASE, {"a": "urn:a:"}, lambda name, _: name).quads
    classes = [quad.object.value for quad in quads if quad.predicate.value.endswith("classPredicate")]
    assert classes == ["urn:a:b#C", "urn:a:D"]


def test_nesting_up_to_the_limit():
    assert read("(p some " * limits.NESTING + "A" + ")" * limits.NESTING + "(?x) -> A(?x)")


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("# nothing\n", 1, "no rule"),
        ("A(?x) ^\n\nTypo(?x) -> B(?x)", 3, "^Typo is not in the ontology"),
        ("A(?x) -> no:B(?x)", 1, "prefix 'no:'"),
        ("A(?x)\nB(?x) -> C(?x)", 1, "needs an arrow"),
        ("A(?x) ->\nB(?x) -> C(?x)", 2, "only one arrow"),
        ("A(?x) B(?x) -> C(?x)", 1, "between atoms"),
        ("\nA(?x) -> B(?x) ^", 2, "an atom on each side"),
        ("A(?x -> B(?x)\nA(?x) -> C(?x)", 1, "not closed"),
        ("A(?x) -> B", 1, "expected an atom"),
        ("A() -> B(a)", 1, "one argument or two"),
        ('A(?x) -> p(?x, "a)', 1, "not closed"),
        ("A(1) -> B(a)", 1, "cannot be a literal"),
        ("A(?x) -> p(?x, 1999-12-24)", 1, "has no quotes"),
        ("sameAs(?x) -> A(?x)", 1, "too few"),
        ("(p min A)(?x) -> A(?x)", 1, "a whole number"),
        pytest.param("(p some " * 5000 + "A" + ")" * 5000 + "(?x) ->", 1, "nested deeper", id="brackets"),
        pytest.param("(" + "not " * 5000 + "A)(?x) ->", 1, "nested deeper", id="negations"),
    ],
)
def test_errors(text, line, message):
    with pytest.raises(SyntaxError, match=message) as caught:
        read(text)
    assert caught.value.lineno == line
