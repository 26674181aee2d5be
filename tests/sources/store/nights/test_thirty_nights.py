"""Nights of every kind, in any order, against fresh runs."""

import shutil

import pyoxigraph as ox
import pytest

from rdfreason import ask, check, load, materialize
from rdfreason.sources.store import drafts
from rdfreason.sources.store.data import loading
from tests.sources.store.conftest import canonical
from tests.support.helpers import write
from tests.support.nights import World, as_stored, assert_as_fresh, content, data_in, patch_file, quick_first


class Nights:
    """Each kind of night changes `expected`, and gives the arguments of its run."""

    def __init__(self, folder, world):
        self.folder, self.store, self.world, self.dice = folder, folder / "store", world, world.dice
        self.tbox, self.options = write(folder / "tbox.ttl", world.ontology()), world.options()
        self.expected, self.last = as_stored(world.anchors()), {}

    def patch(self):
        removed, added = self._edit()
        return {"patch": patch_file(self.folder / "night.rdfp", added, removed)}

    def replace(self):
        kept = self.expected - set((edit := self._edit())[0])
        return {"data": self._file("export", [*kept, *edit[1]]), "replace": True, "force": True}

    def add(self):
        added = self._records(6)
        self.expected |= as_stored(added)
        return {"data": self._file("more", added)}

    def load(self):
        load(self.store, **self.dice.choice([self.patch, self.replace, self.add])())
        return {}

    def again(self):
        return self.last

    def nothing(self):
        return {}

    def ontology(self):
        write(self.tbox, self.world.ontology())
        return self.dice.choice([self.patch, self.replace, self.nothing])()

    def other_options(self):
        self.options = self.world.options()
        return self.dice.choice([self.patch, self.nothing])()

    def other_writer(self):
        (removed, added), store = self._edit(), ox.Store(self.store)
        for quad in removed:
            store.remove(quad)
        store.extend(added)
        return {}

    def failure(self):
        """Neither a dry run nor one that finds a conflict leaves anything."""
        before, expected = content(self.store), self.expected
        patch = self.patch()
        materialize(self.store, self.tbox, **patch, **self.options, dry_run=True)
        never = write(self.folder / "never.ttl", ":Cat rdfs:subClassOf owl:Nothing .")
        assert materialize(self.store, [self.tbox, never], **patch).consistent is False
        assert content(self.store) == before
        self.expected = expected
        return {}

    def copy(self):
        self.store = shutil.copytree(self.store, self.folder / f"copy{self.dice.random()}")
        return self.patch()

    def _edit(self):
        present = sorted(self.expected - set(self.world.anchors()), key=str)
        removed, added = self.dice.sample(present, self.dice.randint(0, len(present) // 3)), self._records(5)
        self.expected = self.expected - set(removed) | as_stored(added)
        return removed, added

    def _records(self, most):
        return [quad for _ in range(self.dice.randint(1, most)) for quad in self.world.record()]

    def _file(self, name, quads):
        self.dice.shuffle(quads := sorted(quads, key=str))
        syntax = self.dice.choice([ox.RdfFormat.N_QUADS, ox.RdfFormat.TRIG])
        ox.serialize(quads, path := self.folder / f"{name}.{syntax.file_extension}", syntax)
        return path


KINDS = "patch patch replace replace add load again nothing ontology other_options other_writer failure copy"


@pytest.mark.parametrize("seed", quick_first(1, range(5)))
def test_thirty_nights_give_what_fresh_runs_give(tmp_path, monkeypatch, seed):
    """The first seed has only eight, to be quick."""
    if seed % 4 == 2:
        monkeypatch.setattr(drafts, "MOST_IN_ONE_TRANSACTION", 0)
        monkeypatch.setattr(loading, "MOST_HELD", 2)
    nights, states = Nights(tmp_path, World(seed, more_graphs=40 * (seed % 2))), set()
    for kind in ["replace", *nights.dice.choices(KINDS.split(), k=29 if seed else 7)]:
        given = getattr(nights, kind)()
        store, tbox, options = nights.store, nights.tbox, nights.options
        report = materialize(store, tbox, **given, **options)
        assert report.published and canonical(data_in(store)) == canonical(nights.expected), kind
        assert_as_fresh(store, report, tbox, **options)
        assert (report.state == "stale") == (kind == "other_writer")
        nights.expected, nights.last = data_in(store), {} if "patch" in given else given
        states.add(report.state)
        if nights.dice.random() < 0.2:
            kept, fresh = (ask(store, "Animal", tbox, on_conflict="skip", fresh=f) for f in (False, True))
            assert kept.results == fresh.results and kept.report.state == "used"
            assert check(store, tbox).conflicts == check(store, tbox, fresh=True).conflicts
    assert {"missing", "used"} <= states
