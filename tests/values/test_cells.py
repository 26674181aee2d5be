"""Cells and laws, against the tests of single values."""

import random
from collections import Counter
from itertools import product

import pytest

from rdfreason.values.cells import Partition, TooIntricateError
from rdfreason.values.cells.laws import laws
from rdfreason.values.facets import UnusableFacetError, fitted_bound
from rdfreason.values.ranges import ORDER_FACETS, Facet, OfType, contains
from rdfreason.values.spaces import RDF, XSD, literal_of, order, value_of
from tests.values.samples import INF, SAMPLES, facet, iri, literal, native, value


def ranges_of(text):
    """From `datatype; facet datatype lexical; …`."""
    found = [part.partition(" ") for part in text.split("; ")]
    return [facet(name, bound) if bound else OfType(iri(name)) for name, _, bound in found]


def test_every_value_lies_in_a_cell():
    types = "byte integer decimal real rational float string token Name NCName NMTOKEN language PlainLiteral"
    types += (
        " dateTimeStamp date time duration dayTimeDuration yearMonthDuration hexBinary anyURI boolean gDay"
    )
    values = [*map(value, SAMPLES)]
    bounds = [bound for bound in values if bound.space != "duration" and order(bound, bound) == 0]
    ranges = [OfType(iri(name)) for name in types.split()]
    facets = [Facet(name, bound) for name, bound in product(ORDER_FACETS, bounds)]
    of_text = ranges_of("pattern string .*a; minLength integer 2; length integer 3")
    of_text.append(Facet(RDF + "langRange", native("fr")))
    for chosen in (
        ranges,
        ranges + facets[::3],
        ranges + facets,
        ranges + values,
        ranges + of_text + values[::2],
    ):
        partition = Partition(chosen)
        assert {partition.signature(each) for each in values} <= set(partition.cells)
        for each in (each for each in values if each.space != "unknown"):
            signature, holding = partition.signature(each), {part for part in chosen if contains(part, each)}
            number = list(partition.cells).index(signature)
            assert set(partition.ranges_holding(signature)) == holding
            assert {part for part in chosen if partition.cells_of[part] >> number & 1} == holding


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("boolean", 2),
        ("byte; positiveInteger", 127),
        ("integer; minExclusive decimal 0.5; maxExclusive integer 4", 3),
        ("decimal; minExclusive integer 0; maxExclusive integer 1", INF),
        ("minInclusive float 0; maxInclusive float 0", 2),
        ("minExclusive float 0; maxExclusive float 1.401298464324817e-45", 0),
        ("dayTimeDuration; yearMonthDuration", 1),
        ("gDay", 31 * 1682),
        ("gMonthDay", 366 * 1682),
        ("minExclusive date 2020-01-01; maxExclusive date 2020-01-02", 0),
        ("minInclusive date 2020-01-01; maxInclusive date 2020-01-02", 2),
        ("minInclusive gYear 2020; maxExclusive gYear 2022", 2 + 1681),
        ("minExclusive gMonth --12", 0),
        ("minExclusive time 23:59:59", INF),
        ("string; pattern string [A-Z]{2}", 676),
        ("string; pattern string a*b*; maxLength integer 3", 10),
        ("string; pattern string (ab)*; minLength integer 3", INF),
        ("string; pattern string (ab)*; length integer 3", 0),
        ("string; pattern string a|bc?; maxLength integer 2000000000", 3),
        ("string; pattern string a+; maxLength integer 100000", 100000),
        ("NCName; pattern string [a1:]{2}", 2),
        ("PlainLiteral; length integer 0", INF),
        ("anyURI; length integer 0", 1),
        ("hexBinary; maxLength integer 1", 257),
    ],
)
def test_cells_know_their_size_and_list_their_values(text, size):
    ranges = ranges_of(text)
    partition = Partition(ranges, listed=1000)
    cell = partition.cells.get(frozenset(ranges))
    assert (cell.size if cell else 0) == size
    if 0 < size <= 1000:
        assert len(set(cell.values)) == size
        assert {partition.signature(value_of(literal_of(each))) for each in cell.values} == {
            frozenset(ranges)
        }


def test_the_cells_of_a_recurring_day_are_counted_as_one_by_one():
    ranges = ranges_of(
        "gDay; minInclusive gDay ---02; maxExclusive gDay ---09+05:30; minExclusive gDay ---31Z"
    )
    partition = Partition(ranges)
    days = [value(f"gDay ---{day:02}") for day in range(1, 32)]
    zoned = [day._replace(key=(day.key[0] - 60 * zone, zone)) for day in days for zone in range(-840, 841)]
    counted = Counter(map(partition.signature, days + zoned))
    assert counted == {signature: cell.size for signature, cell in partition.cells.items() if signature}


def random_pattern(chance, depth=3):
    if not depth:
        return chance.choice(["a", "b", "[ab]", "[a-c-[b]]", ""])
    first, second = (random_pattern(chance, chance.randrange(depth)) for _ in range(2))
    repeat = chance.choice(["*", "+", "?", "{2}", "{1,2}", "{2,}"])
    return chance.choice([f"{first}{second}", f"({first}|{second})", f"({first}){repeat}{second}"])


@pytest.mark.parametrize("seed", range(30))
def test_patterns_are_counted_as_one_by_one_and_their_laws_allow_just_the_cells(seed):
    chance = random.Random(seed)
    short = ranges_of("string; pattern string [abc]*; maxLength integer 4")
    ranges = [*short, *(facet("pattern", "string " + random_pattern(chance)) for _ in range(3))]
    ranges = [*dict.fromkeys([*ranges, facet("length", f"integer {seed % 4}"), native("a"), native("")])]
    partition = Partition(ranges)
    texts = ("".join(letters) for length in range(5) for letters in product("abc", repeat=length))
    sizes = {signature: cell.size for signature, cell in partition.cells.items() if signature >= set(short)}
    assert sizes == Counter(partition.signature(native(text)) for text in texts)

    found = set(laws(ranges))
    choices = (
        dict(zip(ranges, inside, strict=True)) for inside in product((True, False), repeat=len(ranges))
    )
    lawful = [choice for choice in choices if all(not choice.items().isdisjoint(law) for law in found)]
    lawful = [choice for choice in lawful if not (choice[native("a")] and choice[native("")])]
    assert {frozenset(filter(choice.get, choice)) for choice in lawful} == set(partition.cells)


@pytest.mark.parametrize("pattern", [".*a.{20}", "(a{1000}){1000}"])
def test_patterns_past_the_limit_are_given_up(pattern):
    with pytest.raises(TooIntricateError):
        Partition([facet("pattern", "string " + pattern)])


@pytest.mark.parametrize(
    ("datatype", "name", "bound", "meant"),
    [
        ("double", "minInclusive", "integer 0", "double 0"),
        ("float", "maxInclusive", "decimal 0.1", "float 0.1"),
        ("double", "maxInclusive", "float 0.1", "double 0.1"),
        ("decimal", "maxInclusive", "double 1.5e-1", "decimal 0.15"),
        ("int", "minExclusive", "string 18", "integer 18"),
        ("int", "minExclusive", "decimal 1.5", "decimal 1.5"),
        ("gYear", "minInclusive", "integer 1990", "gYear 1990"),
        ("date", "minInclusive", "string 2020-01-01", "date 2020-01-01"),
        ("dateTime", "maxExclusive", "date 2020-01-01", "dateTime 2020-01-01T00:00:00"),
        ("string", "length", "string 3", "integer 3"),
        ("dateTime", "maxInclusive", "date 2020-01-01", None),
        ("date", "minInclusive", "dateTime 2020-01-01T12:00:00", None),
        ("integer", "maxInclusive", "double INF", None),
        ("integer", "maxInclusive", "string many", None),
        ("double", "maxInclusive", "double NaN", None),
        ("integer", "length", "integer 3", None),
        ("integer", "pattern", "string 1", None),
        ("string", "minInclusive", "integer 1", None),
        ("string", "length", "integer -1", None),
        ("string", "colour", "string red", None),
    ],
)
def test_a_bound_of_another_type_is_converted_or_refused(datatype, name, bound, meant):
    if meant is None:
        with pytest.raises(UnusableFacetError):
            fitted_bound(iri(datatype), XSD + name, literal(bound))
    else:
        assert value_of(fitted_bound(iri(datatype), XSD + name, literal(bound))) == value(meant)
