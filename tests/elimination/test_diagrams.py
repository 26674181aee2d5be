"""The manager of the decision diagrams."""

import os
from pathlib import Path

import pytest

import rdfreason
from rdfreason import progress
from rdfreason.elimination.diagrams import Diagrams

MENU = Path(__file__).parents[2] / "datasets/menu"


def test_a_machine_with_little_memory_is_enough(monkeypatch):
    real = os.sysconf
    pages = 2**28 // real("SC_PAGE_SIZE")
    monkeypatch.setattr(os, "sysconf", lambda name: pages if name == "SC_PHYS_PAGES" else real(name))
    diagrams = Diagrams()
    assert diagrams.support(diagrams.clause([(1, True)])) == [1]


@pytest.mark.parametrize("library", ["cudd", "autoref"])
def test_a_run_that_the_slower_library_holds_up_says_so_once(tmp_path, monkeypatch, library):
    pytest.importorskip(f"dd.{library}")
    monkeypatch.setenv("RDFREASON_BDD", library)
    monkeypatch.setattr(progress, "_NOTICEABLE_SECONDS", 0)
    report = rdfreason.infer(MENU / "data.ttl", MENU / "tbox.ttl", output=tmp_path / "out.nt")
    assert sum("CUDD" in warning for warning in report.warnings) == (library == "autoref")
