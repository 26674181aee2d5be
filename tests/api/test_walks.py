"""History does not show: after any edits, a reasoner says what a fresh run on the same data would."""

import logging
import math

import pytest

import rdfreason
from rdfreason.evaluation.scaled.maintenance import maintainer
from rdfreason.reasoner.updating import materialization
from tests.support.answers import HEAD
from tests.support.walks import Walk, verdict

OPTIONS = [
    {"on_conflict": "skip"},
    {"unique_names": True},
    {"schema": True},
    {"only": "direct-types"},
    {"only": ["links", "values"]},
    {"about": "data"},
    {"only": "types", "on_conflict": "skip"},
]


def follow(walk, steps, after_each=lambda reasoner: None, **options):
    with rdfreason.Reasoner(**walk.inputs(), **options) as reasoner:
        before, facts = walk.afresh(**options)
        for _ in range(steps):
            add, remove = walk.next_edit()
            report, data = reasoner.update(add, remove), walk.data - set(remove) | set(add)
            fresh, new_facts = walk.afresh(data, **options)
            assert report.published == (fresh.has_result() or not (add or before.has_result()))
            if report.published:
                assert verdict(report) == verdict(fresh)
                assert (set(report.came), set(report.went)) == (new_facts - facts, facts - new_facts)
                walk.data, before, facts = data, fresh, new_facts
            else:
                assert verdict(report)["conflicts"] == verdict(fresh)["conflicts"]
            assert set(reasoner.inferred()) == facts
            assert verdict(reasoner.report) == verdict(before)
            after_each(reasoner)


@pytest.mark.parametrize("seed", range(18))
def test_any_edits(seed, tmp_path):
    follow(Walk(seed, tmp_path), 10)


@pytest.mark.parametrize("seed", range(100, 114))
def test_any_edits_under_an_option(seed, tmp_path):
    follow(Walk(seed, tmp_path), 8, **OPTIONS[seed % len(OPTIONS)])


@pytest.mark.parametrize("seed", range(200, 260, 6))
def test_edits_that_may_not_fall_back_for_their_size(seed, tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(maintainer, "LEAST_BUDGET", math.inf)
    monkeypatch.setattr(materialization, "LEAST_FOLLOWED", math.inf)
    with caplog.at_level(logging.DEBUG, "rdfreason"):
        for each in range(seed, seed + 6, 2):
            follow(Walk(each, tmp_path, odd=0), 10)
    # Some knowledge bases need cases for most edits, so this only shows that not all thirty fell back.
    assert caplog.text.count("reasoned on all the data") < 30 and "the edit is large" not in caplog.text


@pytest.mark.parametrize("seed", range(300, 312))
def test_questions_between_edits(seed, tmp_path):
    walk = Walk(seed, tmp_path)
    options = {"on_conflict": "skip"} if seed % 3 == 0 else {}

    def compare(reasoner):
        given, choice = {"tbox": walk.tbox, "data": walk.file(), **options}, walk.chance.choice
        text = choice(["A", "r some B", "C or D", "not A", "s min 2", "owl:Thing"])
        find = choice(["instances", "instances", "subclasses"])
        answers = reasoner.ask(text, find=find), rdfreason.ask(None, text, find=find, **given)
        assert_alike(*answers, lambda answer: answer.results)
        text = HEAD + choice(["SELECT * { ?s ?p ?o }", "SELECT * { ?s :t ?o }", "SELECT * { ?s :d 1 }"])
        answers = reasoner.query(text), rdfreason.query(None, text, **given)
        assert_alike(*answers, lambda answer: sorted(map(str, answer.rows)))
        if facts := reasoner.inferred():
            assert reasoner.explain(*choice(facts)).follows
        given.pop("on_conflict", None)
        assert verdict(reasoner.check()) == verdict(rdfreason.check(None, **given))

    follow(walk, 3, compare, **options)


def assert_alike(kept, fresh, results):
    assert kept.report.consistent == fresh.report.consistent
    if kept.report.complete or fresh.report.complete:
        assert results(kept) == results(fresh)
