"""A switch that hands stored blank nodes to Oxigraph is whole or does not happen."""

import json
import signal
import subprocess
import sys

import pyoxigraph as ox
import pytest

import rdfreason
from rdfreason.sources.store import local
from tests.support.helpers import inferred, store_with, write


@pytest.mark.parametrize("failing", [0, 1], ids=["deletion", "insertion"])
def test_a_term_that_fails_to_arrive_aborts_the_switch(tmp_path, monkeypatch, failing):
    rdfreason.load(store := store_with(""), write(tmp_path / "old.ttl", "[] :size 1 ."))
    before, lookup, made = set(store), local._term_lookup, []

    def faulty(*given):
        made.append(function := lookup(*given))
        if len(made) - 1 == failing:
            del function.__self__[next(iter(function.__self__))]
        return function

    monkeypatch.setattr(local, "_term_lookup", faulty)
    with pytest.raises(rdfreason.Error, match="nothing was published"):
        rdfreason.load(store, write(tmp_path / "new.ttl", "[] :size 2, 3 ."), replace=True)
    assert set(store) == before


def test_ctrl_c_in_the_switch_loses_neither_a_triple_nor_the_patch(tbox, tmp_path, monkeypatch):
    def run(cats, **options):
        data = write(tmp_path / "d.ttl", "[] a :Cat ." * cats)
        rdfreason.materialize(store, tbox, data=data, replace=True, **options)

    def interrupted(*given):
        # The signal comes from another process, since Oxigraph may keep other threads from running.
        code = f"import os, time; input(); time.sleep(0.03); os.kill(os.getppid(), {signal.SIGINT:d})"
        with subprocess.Popen([sys.executable, "-S", "-c", code], stdin=subprocess.PIPE, bufsize=0) as sender:
            sender.stdin.write(b"\n")
            update(*given)

    store, update = store_with(""), local.LocalStore.update
    run(1)
    with monkeypatch.context() as patched, pytest.raises(KeyboardInterrupt):
        patched.setattr(local.LocalStore, "update", interrupted)
        run(10_000, changes=tmp_path / "patch")
    assert len(inferred(store)) == (10_000 if (tmp_path / "patch").exists() else 1)
    run(2)


def store_with_label(label):
    cat = json.dumps({"@id": "_:" + label, "@type": "http://example.com/Cat"})
    (store := ox.Store()).extend(ox.parse(cat, ox.RdfFormat.JSON_LD, lenient=True))
    return store


@pytest.mark.parametrize("label", ["cat:1", "cats/1", "cat;", "cat.", "a cat"])
def test_a_label_that_turtle_lacks_is_named(tbox, label):
    with pytest.raises(rdfreason.InputError, match=f"the label '{label}'"):
        rdfreason.materialize(store := store_with_label(label), tbox)
    assert len(store) == 1


def test_any_label_of_turtle_is_kept(tbox):
    rdfreason.materialize(store := store_with_label("1é-a.b"), tbox)
    assert [triple.split()[0] for triple in inferred(store)] == ["_:1é-a.b"]
