"""A call leaves the program that made it as it was, also after Ctrl-C and beside other threads."""

import gc
import io
import signal
import sys
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

import clingo
import pytest

import rdfreason
from rdfreason.elimination import sat
from rdfreason.evaluation import plain
from rdfreason.interpreter import tuned_interpreter, without_collection
from rdfreason.progress import Run
from tests.support.helpers import write


def settings():
    return gc.get_threshold(), gc.isenabled(), sys.getrecursionlimit(), signal.getsignal(signal.SIGINT)


@pytest.fixture(autouse=True)
def restored():
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    before = settings()
    yield before
    after = settings()
    signal.signal(signal.SIGINT, handler)
    assert after == before


def ctrl_c():
    signal.raise_signal(signal.SIGINT)


def overbooked(folder, rooms):
    """One guest more than there are rooms, which no solver refutes quickly."""
    guests, text = range(rooms + 1), ":tonight a :Night ."
    for guest in guests:
        choices = " ".join(f":In{guest}_{room}" for room in range(rooms))
        text += f":Night rdfs:subClassOf [ owl:unionOf ({choices}) ] ."
    for room in range(rooms):
        text += "".join(f":In{a}_{room} owl:disjointWith :In{b}_{room} ." for a, b in combinations(guests, 2))
    return write(folder / "hotel.ttl", text)


def test_overlapping_calls_keep_the_settings_until_the_last_ends(restored):
    entered, may_leave = threading.Event(), threading.Event()

    def other():
        with tuned_interpreter(), without_collection():
            entered.set()
            may_leave.wait(60)

    with ThreadPoolExecutor() as pool:
        with tuned_interpreter(), without_collection():
            pool.submit(other)
            entered.wait(60)
        meanwhile = settings()
        may_leave.set()
    assert meanwhile[:3] == ((200_000, 50, 100), False, 10_000) and settings() == restored


def test_a_call_frees_its_cycles(tmp_path, monkeypatch):
    solvers, make = [], sat.Solver.__init__
    monkeypatch.setattr(sat.Solver, "__init__", lambda self: solvers.append(weakref.ref(self)) or make(self))
    data = write(tmp_path / "a.ttl", ":a a :A . :A rdfs:subClassOf [ owl:unionOf (:B :C) ] .")
    rdfreason.infer(data, output=io.BytesIO())
    assert solvers and not any(solver() for solver in solvers)


def test_a_collector_that_is_off_stays_off(tbox):
    gc.disable()
    try:
        before = gc.get_stats()
        assert rdfreason.check(None, tbox).consistent and gc.get_stats() == before and not gc.isenabled()
    finally:
        gc.enable()


@pytest.mark.parametrize(
    ("engine", "owner", "name"),
    [("scaled", sat, "wait"), ("plain", clingo.SolveHandle, "wait"), ("plain", plain._Interruptible, "rule")],
    ids=["MiniSat", "clingo's search", "clingo's grounding"],
)
def test_ctrl_c_ends_a_search(tmp_path, monkeypatch, engine, owner, name):
    monkeypatch.setattr(sat, "_QUICK_PROPAGATIONS", 10_000)
    monkeypatch.setattr(owner, name, lambda *_: ctrl_c())
    if engine == "plain":  # It would first ask MiniSat whether anything can exist.
        monkeypatch.setattr("rdfreason.elimination.types.Types.default", lambda *_: frozenset())
    threads = threading.active_count()
    with pytest.raises(KeyboardInterrupt):
        rdfreason.infer(overbooked(tmp_path, 11), output=tmp_path / "out.nt", engine=engine)
    with pytest.raises(KeyboardInterrupt):
        ctrl_c()
    assert threading.active_count() == threads and [path.name for path in tmp_path.iterdir()] == ["hotel.ttl"]


def test_a_long_search_has_the_same_verdict_in_any_thread(monkeypatch):
    def verdicts(_=None):
        solver = sat.Solver()
        guests = [[solver.variable() for _ in range(6)] for _ in range(7)]
        for rooms in guests:
            solver.add([*rooms, -(last := solver.variable())])
            solver.add([last] if rooms is not guests[-1] else [sat.TRUE])
        for room in zip(*guests, strict=True):
            solver.at_most(1, list(room))
        return solver.solve([last]), solver.core() == [last], solver.solve()

    monkeypatch.setattr(sat, "_QUICK_PROPAGATIONS", 1)
    with ThreadPoolExecutor(3) as pool:
        assert {*pool.map(verdicts, range(6)), verdicts()} == {(False, True, True)}


def test_ctrl_c_in_a_finalizer_comes_out_at_the_next_stage():
    class Finalized:
        def __del__(self):
            ctrl_c()

    stages = []
    with pytest.raises(KeyboardInterrupt), tuned_interpreter():
        Finalized()
        Run(lambda stage, _: stages.append(stage)).begin("publish")
    assert not stages


def test_ctrl_c_that_a_library_turns_into_an_error_is_turned_back():
    with pytest.raises(KeyboardInterrupt), tuned_interpreter():
        try:
            ctrl_c()
        except KeyboardInterrupt:
            raise TypeError("cannot compare") from None


def test_a_programs_own_handler_stays():
    heard = []
    before = signal.signal(signal.SIGINT, lambda *_: heard.append(True))
    with tuned_interpreter():
        ctrl_c()
    signal.signal(signal.SIGINT, before)
    assert heard
