"""OBO files, by the facts that they give."""

import pytest

import rdfreason
from rdfreason.reading.files.document import Document
from tests.support.helpers import NAMESPACES, inferred, store_with, triples

OBO = "http://purl.obolibrary.org/obo/"
HEADER = f"format-version: 1.2\nontology: farm\nidspace: X {NAMESPACES['']}\n"
IN = "[Typedef]\nid: in\nxref: X:in\n"


def run(folder, stanzas, data):
    (tbox := folder / "farm.obo").write_text(HEADER + stanzas)
    return rdfreason.materialize(store := store_with(data), tbox), inferred(store)


@pytest.mark.parametrize(
    ("stanzas", "data", "expected"),
    [
        ('[Term]\nid: X:Hen\nis_a: B:1 {source="a ! b"} ! a {bird}', ":a a :Hen .", f":a a <{OBO}B_1> ."),
        (
            '[Term]\nid: X:Hen\nis_a: X:Pet {gci_relation="in", gci_filler="X:House"}\n' + IN,
            ":a a :Hen ; :in :h . :h a :House . :b a :Hen .",
            ":a a :Pet .",
        ),
        (
            "[Term]\nid: X:Hen\nis_a: X:Bird\nrelationship: in X:Coop\n"
            "[Term]\nid: X:Fowl\nintersection_of: X:Bird\nintersection_of: in X:Coop\n" + IN,
            ":a a :Hen .",
            ":a a :Bird, :Fowl .",
        ),
        ("[Term]\nid: X:Fowl\nunion_of: X:Hen\nunion_of: X:Duck", ":a a :Duck .", ":a a :Fowl ."),
        (
            '[Term]\nid: X:Hen\nrelationship: in X:Coop {all_only="true"}\n' + IN,
            ":a a :Hen ; :in :c .",
            ":c a :Coop .",
        ),
        (
            "[Term]\nid: X:Hen\nrelationship: in X:Coop {maxCardinality=1}\n" + IN,
            ":a a :Hen ; :in :c, :d . :c a :Coop . :d a :Coop .",
            ":c owl:sameAs :d . :d owl:sameAs :c .",
        ),
        (
            IN + "is_transitive: true\nis_symmetric: false\nis_a: near\ndomain: X:Item",
            ":a :in :b . :b :in :c .",
            f":a a :Item ; :in :c ; <{OBO}farm#near> :b, :c . :b a :Item ; <{OBO}farm#near> :c .",
        ),
        (
            IN + "transitive_over: X:on\nholds_over_chain: X:on X:on",
            ":a :in :b . :b :on :c . :c :on :d .",
            ":a :in :c, :d . :b :in :d .",
        ),
        (
            "[Term]\nid: X:Hen\nrelationship: in X:Coop\n" + IN + "is_metadata_tag: true\ndomain: X:Item",
            ":a a :Hen .",
            "",
        ),
        (
            "[Instance]\nid: X:a\nname: Ada\ninstance_of: X:Hen\nrelationship: in X:c\n"
            'property_value: X:eggs "3" xsd:integer\n' + IN,
            "",
            ":a a :Hen ; :in :c ; :eggs 3 .",
        ),
        (
            f"owl-axioms: Prefix(:=<{NAMESPACES['']}>)\\nOntology(\\nSubClassOf(:Hen :Bird)\\n)",
            ":a a :Hen .",
            ":a a :Bird .",
        ),
        ("owl-axioms: SubClassOf(X:Hen\nowl-axioms: :B_1)", ":a a :Hen .", f":a a <{OBO}B_1> ."),
        (
            "[Term]\nid: X:Fowl\nintersection_of: X:Bird\n[Term]\nid: X:Fowl\nintersection_of: X:Tame",
            ":a a :Bird, :Tame . :b a :Tame .",
            ":a a :Fowl .",
        ),
        ("[Typedef]\nid: in\nis_symmetric: true\n" + IN, ":a :in :b .", ":b :in :a ."),
        (
            "logical-definition-view-relation: in\nowl-axioms: EquivalentClasses(X:Guest ObjectOneOf(X:c))\n"
            "[Term]\nid: X:Lodger\nunion_of: X:Coop\nunion_of: X:Barn\n" + IN,
            ":a :in :c . :c a :Coop .",
            ":a a :Lodger, :Guest .",
        ),
        (
            IN + "intersection_of: X:p\nintersection_of: X:q\nunion_of: X:r",
            ":a :r :b .",
            ":a :in :b ; :p :b ; :q :b .",
        ),
        (
            '[Term]\nid: X:Hen\nis_a: X:Bird {X:in="a book"}\n' + IN + "domain: X:Item",
            ":a a :Hen .",
            ":a a :Bird .",
        ),
        ("[Typedef]\nid: X:in\nxref: RO:1", ":a :in :b .", f":a <{OBO}RO_1> :b ."),
        ("[Typedef]\nid: in\nxref: Y:1\nxref: X:in\ndomain: X:Item", ":a :in :b .", ":a a :Item ."),
        (
            "[Term]\nid: X:Hen\nrelationship: X:in X:Coop\n"
            + IN
            + "is_metadata_tag: true\nis_symmetric: true"
            "\n[Term]\nid: X:Fowl\nequivalent_to: X:Hen",
            ":a a :Hen ; :in :b .",
            ":a a :Fowl .",
        ),
    ],
)
def test_stanzas(tmp_path, stanzas, data, expected):
    report, facts = run(tmp_path, stanzas, data)
    assert (facts, report.complete) == (triples(expected), True)


@pytest.mark.parametrize("name", ["birds", "birds.obo", OBO + "birds.obo"])
def test_an_import_is_found_beside_the_file(tmp_path, name):
    (tmp_path / "birds.obo").write_text(HEADER.replace("farm", "birds") + "[Term]\nid: X:Hen\nis_a: X:Bird")
    report, facts = run(tmp_path, f"import: {name}", ":a a :Hen .")
    assert (facts, report.complete) == (triples(":a a :Bird ."), True)


def test_text_stays_text(tmp_path):
    text = (
        '[Term]\nid: X:a\nname: 5" {x} \\! > . ! no\ndef: "a \\"b\\" ! {c}\\n" [X:1]\nsynonym: "d" EXACT []'
    )
    (path := tmp_path / "a.obo").write_text(text)
    found = {
        p.rpartition("#")[2]: o[0]
        for s, p, o in Document(str(path)).triples()
        if not isinstance(o, str) and not s.startswith("_:")
    }
    assert found == {
        "id": "X:a",
        "label": '5" {x} ! > .',
        OBO + "IAO_0000115": 'a "b" ! {c}\n',
        "hasExactSynonym": "d",
    }


@pytest.mark.parametrize(
    "start", ["saved-by: me\nontology: a\n", "! note\nremark:x\n\n", "my_tag: x .\n", "format-version:1.4\n"]
)
def test_any_tag_may_come_first(tmp_path, start):
    (path := tmp_path / "a").write_text(start + "[Term]\nid: A:1\nis_a: A:2")
    assert (OBO + "A_1", NAMESPACES["rdfs"] + "subClassOf", OBO + "A_2") in Document(str(path)).triples()


def test_turtle_without_its_prefixes_is_not_taken_for_obo(tmp_path):
    (path := tmp_path / "a").write_text("date:a a date:B .")
    with pytest.raises(rdfreason.InputError, match="prefix"):
        Document(str(path)).triples()


def test_an_import_may_be_a_path(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts/b.obo").write_text(HEADER.replace("farm", "b") + "[Term]\nid: X:Hen\nis_a: X:Bird")
    assert run(tmp_path, "import: parts/b.obo", ":a a :Hen .")[1] == triples(":a a :Bird .")


@pytest.mark.parametrize("name", ["", "ontology: {}\n"])
def test_a_short_name_in_two_files(tmp_path, name):
    stanzas = {"one": "[Typedef]\nid: in\nrange: A:2", "two": "[Term]\nid: A:1\nrelationship: in A:3"}
    stanzas["two"] += "\n[Term]\nid: A:4\nintersection_of: A:1\nintersection_of: in A:2"
    for stem, text in stanzas.items():
        (tmp_path / stem).write_text(name.format(stem) + text)
    report = rdfreason.materialize(store := store_with(f":a a <{OBO}A_1> ."), [tmp_path / s for s in stanzas])
    assert inferred(store) == (set() if name else triples(f":a a <{OBO}A_4> ."))
    assert [f"in is <{OBO}two#in> here" in warning for warning in report.warnings] == [True] * bool(name)


@pytest.mark.parametrize(
    ("line", "warning"),
    [
        ("isa: X:B", "; is_a: is one"),
        ("Relationship: in X:B", "; relationship: is one"),
        ("disjoint_with: X:B", "; disjoint_from: is one"),
        ("instance_of: X:B", "not a tag of [Term]"),
        ("relationship: in X:B {mincardinality=2}", "; minCardinality has a meaning"),
        ("property_value: laid 1999-12-24", "laid has '1999-12-24' with no quotes"),
        ('curator_note: fine {source="me"}', None),
    ],
)
def test_a_likely_slip_is_warned_of(tmp_path, line, warning):
    report, _ = run(tmp_path, f"[Term]\nid: X:A\n{line}\n{line}\nis_a: X:C", ":a a :A .")
    assert ["farm.obo, line 6: " in w and warning in w for w in report.warnings] == [True] * bool(warning)


def test_what_owl_cannot_say_is_warned_of(tmp_path):
    report, _ = run(tmp_path, IN + "equivalent_to_chain: X:p X:q", ":a :p :b .")
    assert "equivalent_to_chain" in report.warnings[0]


@pytest.mark.parametrize(
    "line",
    [
        "is_a X:B",
        "is_a:",
        "relationship: in",
        "intersection_of: X:B",
        "[Thing]",
        "is_a: X:B\x01",
        'is_a: X:B {gci_filler="X:C"}',
        'is_a: X:B {gci_relation="in',
    ],
)
def test_errors_name_the_line(tmp_path, line):
    with pytest.raises(rdfreason.InputError, match=r"farm\.obo, line 6: "):
        run(tmp_path, f"[Term]\nid: X:A\n{line}", "")
