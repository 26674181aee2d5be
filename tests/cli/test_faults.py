"""Real processes that are killed, run out of disk, time or memory, or find the store locked."""

import json
import os
import random
import shutil
import signal

import pyoxigraph as ox
import pytest

from rdfreason import materialize
from rdfreason.errors import StoreUnavailableError
from tests.support.helpers import META, command, write
from tests.support.stores import ANIMALS, animals, asserted, cats, driven, published, put, stopped_worker

LOCAL = "rdfreason.sources.store.local.LocalStore"
DRAFTS = "rdfreason.sources.store.drafts"
IN_A_DRAFT = f"import {DRAFTS}; {DRAFTS}.MOST_IN_ONE_TRANSACTION = 0\n"
OLD = [1, 2]
NEW = {"update": [2, 3], "bulk": range(1, 200)}
IN_BULK = "import rdfreason.sources.store.local; rdfreason.sources.store.local.MANY = 100\n"


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    """Stores that hold last night's result and tonight's data."""
    folder = tmp_path_factory.mktemp("faults")
    for way, numbers in NEW.items():
        materialize(put(folder / way, cats(OLD)), write(folder / "tbox.ttl", ANIMALS))
        put(folder / way, cats(numbers))
    return folder


class Night:
    def __init__(self, originals, folder, way):
        self.store, self.tbox = shutil.copytree(originals / way, folder / "store"), originals / "tbox.ttl"
        self._asserted, self._new, self._report = asserted(self.store), NEW[way], folder / "report.json"

    def run(self, patch, *words):
        words = "materialize", self.store, "--tbox", self.tbox, "--report", self._report, *words
        return driven(IN_BULK + patch, *words)

    def report(self):
        return json.loads(self._report.read_text())

    def has_switched(self):
        """Checks all that must hold after any fault, the next run included."""
        graph = published(self.store)
        assert graph in (animals(OLD), animals(self._new))
        materialize(self.store, self.tbox, wait=60)
        assert published(self.store) == animals(self._new) and asserted(self.store) == self._asserted
        assert (
            len(
                {
                    quad.subject
                    for quad in ox.Store.read_only(str(self.store)).quads_for_pattern(None, None, None, META)
                }
            )
            == 1
        )
        assert not [*self.store.glob("bulk-*"), *self.store.glob("*draft")]
        return graph != animals(OLD)


@pytest.fixture
def night(originals, tmp_path, scratch):
    return lambda way="update": Night(originals, tmp_path, way)


def stop(process, worker, how):
    """Returns once both processes are dead."""
    if how == "worker":
        os.kill(worker, signal.SIGKILL)
    elif how == "SIGINT":  # as a terminal sends it
        os.killpg(process.pid, signal.SIGINT)
    else:
        process.send_signal(signal.Signals[how])
    process.wait(60)
    assert "Traceback" not in process.stderr.read()  # the worker holds this pipe too


@pytest.mark.parametrize(
    ("way", "place", "when", "how", "code", "switched"),
    [
        ("update", f"{LOCAL}.update", "before", "SIGKILL", -9, False),
        ("update", f"{LOCAL}.update", "before", "worker", 3, False),
        ("update", f"{LOCAL}.update", "before", "SIGINT", 130, False),
        ("update", f"{LOCAL}.update", "before", "SIGTERM", 143, False),
        ("update", f"{LOCAL}.update", "after", "SIGKILL", -9, True),
        ("update", f"{LOCAL}.update", "after", "SIGINT", 0, True),
        ("bulk", f"{LOCAL}.insert", "after", "worker", 0, True),
    ],
)
def test_a_kill_at_each_stage(night, way, place, when, how, code, switched):
    tonight = night(way)
    with tonight.run(f"stop_at({place!r}, {when!r})") as process:
        stop(process, stopped_worker(process), how)
    assert process.returncode == code and tonight.has_switched() == switched
    assert how == "SIGKILL" or tonight.report()["published"] == switched


def test_a_kill_with_all_but_the_end_of_a_bulk_load_read(night):
    tonight = night("bulk")
    patch = """
from rdfreason.sources.store.local import LocalStore
insert = LocalStore.insert
def stopping(quads):
    yield from quads
    stop()
LocalStore.insert = lambda store, quads: insert(store, stopping(quads))
"""
    with tonight.run(patch) as process:
        stop(process, stopped_worker(process), "SIGKILL")
    (tonight.store / "bulk-1.sst").write_text("as a larger load leaves it")
    assert not tonight.has_switched()


@pytest.mark.parametrize(("way", "seed"), [("update", 1), ("bulk", 2)])
def test_a_kill_at_a_seeded_moment(night, way, seed):
    tonight, delay = night(way), random.Random(seed).uniform(0.001, 0.01 if way == "update" else 0.03)
    patch = f"""
import signal
from rdfreason.sources.store.local import LocalStore
switch = LocalStore.switch
def doomed(*given):
    signal.setitimer(signal.ITIMER_REAL, {delay})
    switch(*given)
    signal.pause()
LocalStore.switch = doomed
"""
    with tonight.run(patch) as process:  # SIGALRM is not handled, so it ends the worker as SIGKILL does
        process.wait(60)
    assert tonight.has_switched() == tonight.report()["published"] == (process.returncode == 0)


def test_the_next_run_removes_a_killed_runs_temporary_files(night, scratch):
    tonight = night()
    (mine := scratch / "rdfreason-notes").mkdir()
    with tonight.run(f"stop_at('{LOCAL}.update', 'before')") as process:
        worker = stopped_worker(process)
        assert command("status", tonight.store).returncode == 4
        assert len(os.listdir(scratch)) == 2
        stop(process, worker, "SIGKILL")
    command("status", tonight.store)
    assert os.listdir(scratch) == [mine.name]


@pytest.mark.parametrize(
    ("way", "place"), [("update", "switch"), ("bulk", "switch"), ("bulk", "update"), ("update", "")]
)
def test_a_full_disk(night, way, place):
    tonight = night(way)
    patch = f"""
import resource
from rdfreason.sources.store import directory, local
owner, name = (local.LocalStore, {place!r}) if {place!r} else (directory, "_open")
original = getattr(owner, name)
def cramped(*given):
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))
    return original(*given)
setattr(owner, name, cramped)
"""
    with tonight.run(patch) as process:
        errors = process.communicate(timeout=60)[1]
    is_after_the_switch = place == "update"
    assert process.returncode == (0 if is_after_the_switch else 3), errors
    assert is_after_the_switch or "the disk is full" in errors
    assert tonight.has_switched() == tonight.report()["published"] == is_after_the_switch


@pytest.mark.parametrize(
    ("place", "when", "switched"),
    [
        (f"{LOCAL}.remove", "after", False),
        (f"{DRAFTS}._sync", "before", False),
        ("pathlib.Path.unlink", "before", True),
    ],
    ids=["half done", "files moved in", "old files left"],
)
def test_a_kill_in_a_draft(night, tmp_path, place, when, switched):
    tonight, patch = night(), tmp_path / "changes.rdfp"
    stop_later = f"""
link = {DRAFTS}._link_copy
{DRAFTS}._link_copy = lambda *given: (link(*given), stop_at({place!r}, {when!r}))
"""
    with tonight.run(IN_A_DRAFT + stop_later, "--changes", patch) as process:
        worker = stopped_worker(process)
        with pytest.raises(OSError, match="lock"):
            ox.Store(tonight.store)
        stop(process, worker, "worker")
    assert tonight.has_switched() == tonight.report()["published"] == patch.exists() == switched
    assert process.returncode == (0 if switched else 3)


@pytest.mark.parametrize("place", [f"{DRAFTS}._link_copy", f"{LOCAL}.insert"])
def test_a_full_disk_in_a_draft(night, place):
    tonight = night()
    cramp = f"""
import resource
stop = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))
stop_at({place!r}, "before")
"""
    with tonight.run(IN_A_DRAFT + cramp) as process:
        errors = process.communicate(timeout=60)[1]
    assert process.returncode == 3 and "the disk is full" in errors
    assert not list(tonight.store.glob("*draft")) and not tonight.has_switched()


GROUNDING = """
import clingo
control = clingo.Control()
control.add("p(0). p(N + 1) :- p(N).")
control.ground([("base", [])])
"""
DIAGRAM = """
from dd.cudd import BDD
bdd = BDD()
bdd.configure(reordering=False)
bdd.declare(*(f"{end}{n}" for end in "xy" for n in range(40)))
bdd.add_expr(" & ".join(f"(x{n} <-> y{n})" for n in range(40)))
"""


@pytest.mark.parametrize(
    ("limit", "message"),
    [
        ("--timeout=0.7", "time limit"),
        ("--max-memory=160M", "memory limit of 160 MB was reached, in the stage 'evaluate'"),
    ],
    ids=["time", "memory"],
)
@pytest.mark.parametrize("endless", [GROUNDING, DIAGRAM], ids=["clingo", "cudd"])
def test_a_limit_ends_work_that_cannot_be_interrupted(night, endless, limit, message):
    pytest.importorskip("clingo" if endless is GROUNDING else "dd.cudd")
    tonight = night()
    patch = f"""
from rdfreason.reasoner.inference.compiled_axioms import CompiledAxioms
import rdfreason.commands.materialize
CompiledAxioms.infer = lambda *_: exec({endless!r}, {{}})
"""
    with tonight.run(patch, limit) as process:
        process.communicate(timeout=60)
    assert process.returncode == 3 and message in tonight.report()["error"]
    assert not tonight.has_switched()


def test_a_locked_store_says_what_to_do_and_can_be_waited_for(night):
    tonight = night()
    holder = ox.Store(tonight.store)
    with pytest.raises(StoreUnavailableError, match="give its URL.*--wait"):
        materialize(tonight.store, tonight.tbox, dry_run=True)
    assert command("clear", tonight.store, "--wait", "0.1").returncode == 4
    with tonight.run("stop_at('time.sleep', 'before')", "--wait", "60") as process:
        stopped_worker(process)
        del holder
        process.communicate(timeout=60)
    assert process.returncode == 0 and tonight.has_switched()


@pytest.mark.parametrize(
    ("flags", "place", "when", "code"),
    [
        ((), "insert", "before", 3),
        ((), "insert", "after", 0),
        (("--replace",), "switch", "before", 3),
        (("--replace",), "switch", "after", 0),
    ],
)
def test_a_killed_load_says_truly_whether_it_changed_the_store(tmp_path, scratch, flags, place, when, code):
    command("load", store := tmp_path / "store", write(tmp_path / "old.ttl", ":tom a :Cat ."))
    before, new = asserted(store), write(tmp_path / "new.ttl", ":kit a :Cat .")
    with driven(f"stop_at('{LOCAL}.{place}', {when!r})", "load", store, new, *flags) as process:
        stop(process, stopped_worker(process), "worker")
    assert process.returncode == code and (asserted(store) != before) == (code == 0)
