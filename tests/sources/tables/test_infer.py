"""`infer`: from files to a file, with no store."""

import gzip
import io
import json
from pathlib import Path

import pyoxigraph as ox
import pytest

import rdfreason
from rdfreason.sources.tables.reading import read_table
from tests.support.helpers import PREFIXES, command, inferred, triples, write

MENU = Path(__file__).parents[3] / "datasets/menu"
BOATS = """:Yawl rdfs:subClassOf :Boat . :skipper rdfs:range :Sailor ; a owl:FunctionalProperty .
    :length rdfs:subPropertyOf :size ."""
E, TYPE = "http://example.com/", "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
INT = "<http://www.w3.org/2001/XMLSchema#int>"
AWKWARD = f"""<{E}a> <{E}length> "07"^^{INT} .
# a comment

<{E}a> <{E}length> "two . words\\t\\"\\u00e9\\\\"@EN-gb .
<{E}a> <{E}length> "x <y> z" <{E}graph> .
_:b.1 <{E}length> "5"^^<http://www.w3.org/2001/XMLSchema#integer> .
<{E}a> <{E}says> <<( <{E}a> <{E}length> "1"^^{INT} )>> .
<{E}a> <{E}length> "tab\there" ."""
RESPELLINGS = ("> <", ">\t <"), ("\n", "\r\n"), ("/a>", "/\\u0061>"), ("/graph>", "/gr\\u0061ph>")


@pytest.fixture
def boats(tmp_path):
    return write(tmp_path / "boats.ttl", BOATS)


def written(*arguments, **options):
    report = rdfreason.infer(*arguments, output=(output := io.BytesIO()), format="nquads", **options)
    return report, output.getvalue().decode().splitlines()


def test_it_gives_what_materialize_gives():
    inputs = {"tbox": MENU / "tbox.ttl", "data": MENU / "data.ttl", "rules": MENU / "rules.txt"}
    expected = rdfreason.materialize(store := ox.Store(), **inputs)
    report, lines = written(**inputs)
    assert lines == sorted(f"{triple} ." for triple in inferred(store))
    assert report.complete and report.published and report.by_class == expected.by_class


def test_equal_individuals_share_triples_that_no_axiom_mentions(tmp_path, boats):
    data = write(tmp_path / "data.ttl", ":tern :skipper :al, :albert . :al :age 40 . :cat :likes :al .")
    expected = {f'<{E}albert> <{E}age> "40"^^<http://www.w3.org/2001/XMLSchema#integer> .'}
    assert expected | {f"<{E}cat> <{E}likes> <{E}albert> ."} <= set(written(data, boats)[1])


@pytest.mark.parametrize(
    "name", ["out.ttl", "out.nt", "out.nq", "out.trig", "out.rdf", "out.jsonld", "o.nt.gz"]
)
def test_the_extension_chooses_the_syntax(tmp_path, boats, name):
    data = write(tmp_path / "data.ttl", ":tern a :Yawl ; :length 12.5, true .")
    rdfreason.infer(data, boats, output=tmp_path / name)
    content = (gzip.decompress if name.endswith("gz") else bytes)((tmp_path / name).read_bytes())
    quads = ox.parse(content, ox.RdfFormat.from_extension(name.split(".")[1]))
    assert {str(quad.triple) for quad in quads} == triples(":tern a :Boat ; :size 12.5, true .")


@pytest.mark.parametrize("text", [AWKWARD, *(AWKWARD.replace(*change) for change in RESPELLINGS)])
def test_lines_are_read_as_a_parser_reads_them(tmp_path, text):
    (file := tmp_path / "data.nq").write_bytes(text.encode())
    table, _ = read_table([str(file)], [])
    found, expected = (ox.Dataset(quads) for quads in (table.quads(table.rows()), ox.parse(path=file)))
    for dataset in (found, expected):
        dataset.canonicalize(ox.CanonicalizationAlgorithm.UNSTABLE)
    assert len(table) == 6 and found == expected


def test_literals_graphs_and_labels_stay_as_written(tmp_path, boats):
    (data := tmp_path / "data.nq").write_text(AWKWARD)
    report, lines = written(data, boats, with_asserted=True)
    assert {f'<{E}a> <{E}size> "07"^^{INT} .', f'<{E}a> <{E}length> "x <y> z" <{E}graph> .'} <= set(lines)
    assert sum(line.startswith("_:b.1 ") for line in lines) == 2
    assert len(lines) == 6 + report.inferred == 11 and not report.warnings
    assert "blank nodes" in written(data, boats)[0].warnings[0]


@pytest.mark.parametrize(
    "line",
    ["<a:s> <a:p> <a:b c> .", '"s" <a:p> <a:o> .', "<a:s> _:p <a:o> .", '<a:s> <a:p> "\\q" .', "<a:s> ."],
)
def test_a_bad_line_is_named(tmp_path, line):
    (data := tmp_path / "data.nt").write_text(f"<a:s> <a:p> <a:o> .\n{line}\n")
    with pytest.raises(rdfreason.InputError, match="data.nt, line 2"):
        written(data)


def test_the_blank_nodes_of_two_files_stay_apart(tmp_path, boats):
    for name in ("one", "two"):
        (tmp_path / f"{name}.nt").write_text(f"_:x <{E}skipper> <{E}{name}> .\n")
    _, lines = written([tmp_path / "one.nt", tmp_path / "two.nt"], boats)
    assert lines == [f"<{E}{name}> {TYPE} <{E}Sailor> ." for name in ("one", "two")]


def test_the_imports_of_a_file_are_followed(tmp_path, boats):
    data = write(tmp_path / "data.ttl", ":fleet owl:imports <boats.ttl> . :tern a :Yawl .")
    report, lines = written(data)
    assert report.complete and not report.warnings and lines == [f"<{E}tern> {TYPE} <{E}Boat> ."]
    boats.unlink()
    assert [gap.kind for gap in written(data)[0].approximated] == ["missing import"]


def test_a_failed_run_leaves_the_old_file(tmp_path, boats):
    data = write(tmp_path / "data.ttl", ":tern :skipper :al, :bea .")
    (output := tmp_path / "out.ttl").write_text("old")
    done = command("infer", data, "--tbox", boats, "--unique-names", "-o", output, "--report", "-")
    assert done.returncode == 1 and "Nothing was written" in done.stderr
    assert json.loads(done.stdout)["consistent"] is False
    assert output.read_text() == "old" and len(list(tmp_path.iterdir())) == 3


def test_a_pipe_gets_turtle_with_the_prefixes_in_use(boats):
    done = command("infer", "-", "-q", "--tbox", boats, input=PREFIXES + ":tern a :Yawl .")
    assert (done.stdout, done.stderr) == (f"@prefix : <{E}> .\n:tern a :Boat .\n", "")


@pytest.mark.parametrize(
    ("output", "cause"), [("boats.ttl", "is an input"), ("out.csv", "no RDF syntax"), ("no/o.nt", "missing")]
)
def test_a_bad_output_is_refused(tmp_path, boats, output, cause):
    with pytest.raises(rdfreason.InputError, match=cause):
        rdfreason.infer(boats, output=tmp_path / output)
    assert boats.read_text().endswith(BOATS)


def test_what_rdf_xml_cannot_hold_is_refused(tmp_path):
    data = write(tmp_path / "data.ttl", ":p rdfs:subPropertyOf <http://example.com/42> . :a :p :b .")
    with pytest.raises(rdfreason.InputError, match="RDF/XML cannot"):
        rdfreason.infer(data, output=tmp_path / "out.rdf")
    assert list(tmp_path.iterdir()) == [data]


def test_the_warning_of_no_axioms_speaks_of_no_store(tmp_path):
    report, _ = written(write(tmp_path / "data.ttl", ":tern a :Yawl ."))
    assert report.warnings == ["there are no axioms; give an ontology beside the data"]
