"""The commands of the manual print what it shows, and its links lead somewhere.

A `console` block is what a terminal shows, apart from progress and times. Of an `sh` block, only a call of
rdfreason at the end of a line is run, since the rest installs it.
"""

import doctest
import os
import pty
import re
import runpy
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
PROLOGUE = """
rdfreason() { "$PYTHON" -m rdfreason "$@"; }
end_of_output() { local status=$?; printf '\\036'; return $status; }
"""
PROGRESS = re.compile(r"^\[ *[\d.]+ s\] .*\n", re.MULTILINE)
TIMES = re.compile(r"Took [\d.]+ s|\d{4}-\d\d-\d\dT[\d:]+Z")


def steps_of(page):
    """Gives each command, with the output that the page shows for it or None."""
    for language, block in re.findall(r"^```(console|sh)\n(.*?)^```", page, re.MULTILINE | re.DOTALL):
        if language == "sh":
            yield from ((call, None) for call in re.findall(r"&& (rdfreason .*)", block))
        else:
            yield from (step.split("\n", 1) for step in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:])


def outputs_in_a_terminal(commands, folder):
    script = PROLOGUE + "".join(f"{command}\nend_of_output\n" for command in commands)
    settings = {"PYTHON": sys.executable, "PYTHONPATH": str(ROOT), "HOME": str(folder)}
    settings |= {"TERM": "dumb", "COLUMNS": "120", "LC_COLLATE": "C"}
    ours, theirs = pty.openpty()
    streams = {"stdin": subprocess.DEVNULL, "stdout": theirs, "stderr": theirs}
    shown = b""
    with subprocess.Popen(["bash", "-c", script], cwd=folder, env=os.environ | settings, **streams):
        os.close(theirs)
        with open(ours, "rb", buffering=0) as screen, suppress(OSError):  # Linux ends a terminal with EIO.
            while piece := screen.read(4096):
                shown += piece
    return PROGRESS.sub("", shown.decode().replace("\r\n", "\n").replace("\036", "\036\n")).split("\036\n")[
        :-1
    ]


@pytest.mark.parametrize(
    "name",
    ["README.md", *(f"docs/{page}.md" for page in ["tutorial", "entails", "gates", "ci", "architecture"])],
)
def test_the_commands_print_what_the_page_shows(name, tmp_path):
    for folder in "datasets", "queries":
        shutil.copytree(ROOT / folder, tmp_path / folder)
    commands, shown = zip(*steps_of((ROOT / name).read_text("utf-8")), strict=True)
    for command, expected, output in zip(
        commands, shown, outputs_in_a_terminal(commands, tmp_path), strict=True
    ):
        if expected is not None:
            assert TIMES.sub("", output) == TIMES.sub("", expected), command


@pytest.mark.parametrize("name", ["ci.md", "entails.md", "python.md", "questions.md", "reasoner.md"])
def test_the_python_of_a_page_runs(name, monkeypatch):
    monkeypatch.chdir(ROOT)
    blocks = re.findall(r"^```python\n(.*?)^```", (ROOT / "docs" / name).read_text("utf-8"), re.M | re.S)
    assert any("assert" in block for block in blocks)
    for block in blocks:
        exec(block, {})


def test_the_exports_of_the_tutorial_are_what_their_script_writes():
    script = runpy.run_path(str(ROOT / "datasets/inventory/generate.py"))
    for day in "monday", "tuesday":
        assert script["turtle"](script[day]()) == (ROOT / f"datasets/inventory/{day}.ttl").read_text("utf-8")


def test_the_stages_of_the_papers_example_print_what_the_page_shows(monkeypatch):
    monkeypatch.chdir(ROOT)
    results = doctest.testfile("docs/architecture.md", module_relative=False, encoding="utf-8")
    assert results.attempted and not results.failed


def test_the_files_that_the_architecture_names_exist():
    page = (ROOT / "docs/architecture.md").read_text("utf-8")
    folders = [ROOT / name for name in ("rdfreason", "tests", "datasets")]
    paths = [*folders, *(path for folder in folders for path in folder.rglob("*"))]
    named = re.findall(r"`([\w/]+(?:\.py|\.txt|/))`", page)
    assert [name for name in named if not any(path.match(name) for path in paths)] == []
    packages = {f"{path.parent.name}/" for path in ROOT.glob("rdfreason/*/__init__.py")}
    assert packages <= set(named)


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors_of(target)), f"{path}#{anchor}"
