"""The progress bar, tables that fit, and completion in the shell."""

import pty
import re
import subprocess
import sys

import pytest
from click.shell_completion import BashComplete
from rich.cells import cell_len

import rdfreason
from rdfreason import progress
from rdfreason.cli import main
from rdfreason.cli.progress_display import Progress, bar_line
from rdfreason.cli.results import write_results
from rdfreason.progress import METER, Reading
from rdfreason.showing.table import table_lines
from tests.support.helpers import store_with, write
from tests.support.stores import animals, cats, on_terminal, published, put


def without_colours(text):
    return re.sub(r"\x1b\[[\d;]*m", "", text)


def test_the_bar_has_counts_and_the_time_left_and_fits():
    reading = Reading(1_500_000, "triples", 0.25)
    line = without_colours(bar_line("publish", reading, 65, 3700, 100))
    assert re.fullmatch(r"publish +\S+ 25%  1,500,000 triples  1:05  about 1:01:40 left", line)
    assert cell_len(without_colours(bar_line("publish", reading, 65, 3700, 30))) < 30
    assert "%" not in bar_line("evaluate", Reading(), 2, None, 80)


def test_the_bar_is_one_line_that_shows_what_a_worker_counts(monkeypatch):
    ours, theirs = pty.openpty()
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr("rdfreason.cli.progress_display._PATIENCE_SECONDS", 0)
    with open(theirs, "w", encoding="utf-8") as terminal, open(ours, "rb", buffering=0) as screen:
        monkeypatch.setattr(sys, "stderr", terminal)
        progress.expect(8_000)
        progress.advance(2_000, "triples")
        with Progress(quiet=False) as display:
            display.begin("publish")
            display.tick()
        print("end", file=terminal, flush=True)
        shown = b""
        while not shown.endswith(b"\n"):
            shown += screen.read(4096)
    assert re.fullmatch(
        r"\rpublish .* 25%  2,000 triples .*\r\x1b\[Kend\r\n", without_colours(shown.decode())
    )


def test_a_large_publication_is_counted_to_its_end(tbox):
    rdfreason.materialize(store_with(cats(range(6_000))), tbox)
    assert METER.read() == Reading(6_000, "triples", 1)


def test_no_bar_is_drawn_over_a_result(tbox, tmp_path):
    shown = on_terminal("infer", write(tmp_path / "cats.ttl", cats([1])), "--tbox", tbox)
    assert shown.rpartition("\r\x1b[K")[2].startswith("@prefix") and shown.count("\n") == 5


def test_a_wide_table_is_wrapped_and_loses_nothing():
    rows = [["7", "<http://example.com/" + "long/" * 12 + ">", "猫 " * 20], ["8", "", "short"]]
    lines = list(table_lines(["n", "iri", "text"], rows, 40))
    assert max(map(cell_len, lines)) <= 40 and lines[-1].startswith("8 ")
    assert "".join(line[3:21].strip() for line in lines[2:-1]) == rows[0][1]
    assert "".join(lines).count("猫") == 20
    assert len(list(table_lines(["n", "iri", "text"], rows, None))) == 4


@pytest.mark.parametrize(("select", "header"), [("*", "who how age"), ("?how ?age ?who", "how age who")])
def test_the_columns_are_in_the_order_of_the_query(capsys, select, header):
    query = f"# SELECT ?age\nSELECT {select} {{ ?who ?how ?age }}"
    write_results(store_with(":ida :age 7 .").query(query), "table", query)
    first, _, row, _ = capsys.readouterr().out.splitlines()
    assert first.split() == header.split() and row.split()[header.split().index("age")] == "7"


@pytest.mark.parametrize(
    "words",
    [["materialize"], ["ask", "store", "--tbox"], ["load", "store"], ["query", "store"], ["infer", "-o"]],
)
def test_the_shell_is_told_to_complete_file_names(words):
    (item,) = BashComplete(main, {}, "rdfreason", "_RDFREASON_COMPLETE").get_completions(words, "da")
    assert (item.type, item.value) == ("file", "da")


def test_help_loads_nothing_heavy():
    check = "import sys, rdfreason.cli; print({'rich', 'numpy', 'rdflib'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", check], text=True) == "set()\n"


def test_a_terminal_that_is_named_as_a_file_gets_escapes_too(tmp_path):
    data = write(tmp_path / "d.ttl", r":p rdfs:subPropertyOf :q . :a :p 'x\u001B]0;\u202E' .")
    shown = on_terminal("infer", data, "--quiet", "-o", "/dev/stdout", "--format", "ntriples")
    assert r'"x\u001B]0;\u202E"' in shown and "\u202e" not in shown


def test_a_run_with_its_output_closed_publishes(tmp_path, tbox):
    store = put(tmp_path / "store", cats([1]))
    words = [sys.executable, "-m", "rdfreason", "materialize", store, "--tbox", tbox]
    assert subprocess.run(["sh", "-c", '"$@" >&- 2>&-', "sh", *words], timeout=120).returncode == 0
    assert published(store) == animals([1])
