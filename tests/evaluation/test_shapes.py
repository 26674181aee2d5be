"""Shapes of data on which a careless engine takes quadratic time, at sizes where that would never end."""

from itertools import pairwise

import pytest

from tests.support.helpers import reason, triples

SIZE = 3_000


def each(pattern):
    return "\n".join(pattern.format(i=i, next=i + 1, few=i % 7) for i in range(SIZE))


def restriction(kind, value):
    return f"[ owl:onProperty :has ; owl:{kind} {value} ]"


def test_a_universal_restriction_runs_along_a_chain(tmp_path):
    tbox = f":A rdfs:subClassOf {restriction('allValuesFrom', ':A')} ."
    _, found = reason(tmp_path, tbox, ":n0 a :A . " + each(":n{i} :has :n{next} ."))
    assert found == triples(each(":n{next} a :A ."))


def test_unlike_neighbours_of_a_full_hub_gain_nothing_from_each_other(tmp_path):
    tbox = f":Hub rdfs:subClassOf {restriction('maxCardinality', 2)} . :likes owl:inverseOf :likedBy ."
    data = ":hub a :Hub . " + each(":hub :has :n{i} . :n{i} :likes :m{i}, :common{few} .")
    _, found = reason(tmp_path, tbox, data)
    assert found == triples(each(":m{i} :likedBy :n{i} . :common{few} :likedBy :n{i} ."))


@pytest.mark.parametrize("routes", [7, 9, 20])
def test_a_few_parallel_routes_between_two_full_hubs(tmp_path, routes):
    """A search among the ways to merge the stops takes exponential time."""
    tbox = f":has a owl:SymmetricProperty . owl:Thing rdfs:subClassOf {restriction('maxCardinality', 3)} ."
    legs = [leg for i in range(routes) for leg in pairwise([":port", f":out{i}", f":in{i}", ":town"])]
    loops = "".join(f":out{i} :has :out{i} . " for i in range(routes))
    _, found = reason(tmp_path, tbox, loops + "".join(f"{a} :has {b} . " for a, b in legs))
    assert found == triples("".join(f"{b} :has {a} . " for a, b in legs))


def test_many_names_do_not_prove_three_neighbours(tmp_path):
    tbox = f":Busy owl:equivalentClass {restriction('minCardinality', 3)} . :likes rdfs:range :Liked ."
    _, found = reason(tmp_path, tbox, each(":hub :has :n{i} . :n{i} :likes :m{i} ."))
    assert found == triples(each(":m{i} a :Liked ."))


def test_one_choice_for_a_hub_decides_nothing_for_its_neighbours(tmp_path):
    tbox = f"""
        :Course rdfs:subClassOf [ owl:unionOf ( :Lab :Field ) ] .
        :Lab rdfs:subClassOf {restriction("allValuesFrom", ":Indoors")} .
        :Field rdfs:subClassOf {restriction("allValuesFrom", ":Outdoors")} .
        :Indoors rdfs:subClassOf :Insured . :Outdoors rdfs:subClassOf :Insured ."""
    _, found = reason(tmp_path, tbox, each(":c{few} a :Course ; :has :n{i} . :n{i} :has :m{i} ."))
    assert found == triples(each(":n{i} a :Insured ."))


def test_independent_disjunctions(tmp_path):
    tbox = f"""
        :Open rdfs:subClassOf [ owl:unionOf ( :A :B ) ] .
        {restriction("someValuesFrom", ":A")} rdfs:subClassOf :Done .
        {restriction("someValuesFrom", ":B")} rdfs:subClassOf :Done ."""
    _, found = reason(tmp_path, tbox, each(":n{i} :has :m{i} . :m{i} a :Open ."))
    assert found == triples(each(":n{i} a :Done ."))


def test_a_long_enumeration(tmp_path):
    _, found = reason(tmp_path, f":Code owl:oneOf ( {each(':n{i}')} ) .")
    assert found == triples(each(":n{i} a :Code ."))


DESK = ":Desk rdfs:subClassOf [ owl:onProperty :user ; owl:maxCardinality 2 ] . "


def test_no_two_members_of_a_crowd_are_equal_though_their_badges_would_be(tmp_path):
    data = ":desk a :Desk . " + "".join(f":desk :user :u{i} . :u{i} :badge :b{i} . " for i in range(60))
    report, facts = reason(tmp_path, DESK + ":badge a owl:FunctionalProperty .", data)
    assert (report.complete, facts) == (True, set())


def test_the_members_of_a_crowd_that_must_share_the_one_free_place_are_equal(tmp_path):
    data = ":desk a :Desk ; :user :boss . :boss a :Boss . "
    data += "".join(f":desk :user :u{i} . :u{i} :badge :b{i} . " for i in range(40))
    data += "".join(f":u{i} a :Clerk . " for i in range(20))
    _, facts = reason(tmp_path, DESK + ":Clerk owl:disjointWith :Boss . :badge rdfs:range owl:Thing .", data)
    pairs = [(i, j) for i in range(20) for j in range(20) if i != j]
    assert facts == triples("".join(f":u{i} owl:sameAs :u{j} ; :badge :b{j} . " for i, j in pairs))
