"""Values, ranges and patterns, against XML Schema 1.1 and OWL 2."""

import pytest

from rdfreason.values.ranges import Facet, OfType, contains
from rdfreason.values.spaces import OWL, RDF, UNKNOWN, XSD, literal_of, order, value_of
from tests.values.samples import SAMPLES, facet, value


@pytest.mark.parametrize("text", [*SAMPLES, "int seven", "unheardOf x"])
def test_each_value_has_a_literal(text):
    assert (value(text).space == UNKNOWN) == (text not in SAMPLES)
    assert value_of(literal_of(value(text))) == value(text)


@pytest.mark.parametrize(
    ("left", "right", "same"),
    [
        ("byte +01", "decimal 1.0", True),
        ("rational 2/4", "decimal .5", True),
        ("boolean 1", "boolean true", True),
        ("boolean 0", "boolean true", False),
        ("token a", "PlainLiteral a@", True),
        ("PlainLiteral a@EN", "PlainLiteral a@en", True),
        ("float NaN", "float NaN", True),
        ("float 1e39", "float INF", True),
        ("dateTime 1999-12-31T24:00:00Z", "dateTimeStamp 2000-01-01T00:00:00+00:00", True),
        ("duration P1Y", "yearMonthDuration P12M", True),
        ("duration P1D", "dayTimeDuration PT1440M", True),
        ("integer 1", "double 1", False),
        ("float 1", "double 1", False),
        ("double 0", "double -0", False),
        ("string a", "anyURI a", False),
        ("hexBinary 010203", "base64Binary AQID", False),
        ("dateTime 2000-01-01T12:00:00Z", "dateTime 2000-01-01T13:00:00+01:00", False),
    ],
)
def test_identity(left, right, same):
    assert (value(left) == value(right)) == same


@pytest.mark.parametrize(
    "text",
    [
        *("byte 128", "unsignedInt -1", "positiveInteger 0", "integer 1.0", "integer 1_0", "integer ١"),
        *("decimal 1e3", "rational 1/0", "double inf", "boolean True", "token a  b", "NCName a:b", "Name ²"),
        *("date 2021-02-29", "date 02020-01-01", "time 24:00:01", "dateTimeStamp 2020-01-01T00:00:00"),
        *("duration P", "duration P1YT", "duration P١D", "dayTimeDuration P1M", "yearMonthDuration P1D"),
        *("hexBinary 0F 0F", "hexBinary F", "base64Binary A", "XMLLiteral <a>"),
    ],
)
def test_ill_typed(text):
    assert value(text).space == UNKNOWN


@pytest.mark.parametrize(
    ("left", "right", "expected"),
    [
        ("rational 1/3", "decimal 0.34", -1),
        ("double -0", "double 0", 0),
        ("double NaN", "double 0", None),
        ("integer 1", "double 2", None),
        ("dateTime 2000-01-15T12:00:00", "dateTime 2000-01-16T12:00:00Z", -1),
        ("dateTime 2000-01-16T00:00:00", "dateTime 2000-01-16T12:00:00Z", None),
        ("duration P1Y", "duration P364D", 1),
        ("duration P1Y", "duration P365D", None),
        ("duration P1M", "duration P30D", None),
        ("duration P1M", "duration P32D", -1),
    ],
)
def test_order(left, right, expected):
    assert order(value(left), value(right)) == expected


@pytest.mark.parametrize(
    ("data_range", "text", "expected"),
    [
        (OfType(XSD + "unsignedByte"), "decimal 255.0", True),
        (OfType(XSD + "decimal"), "rational 1/3", False),
        (OfType(OWL + "real"), "double 1", False),
        (OfType(XSD + "string"), "PlainLiteral a@en", False),
        (OfType(XSD + "NCName"), "string e\u0301", True),
        (OfType(XSD + "dateTimeStamp"), "dateTime 2020-01-01T00:00:00", False),
        (OfType(XSD + "unheardOf"), "integer 1", None),
        (facet("minExclusive", "integer 1"), "integer 1", False),
        (facet("maxInclusive", "double -0"), "double 0", True),
        (facet("minInclusive", "duration P1M"), "duration P40D", True),
        (facet("minInclusive", "integer 1"), "int seven", None),
        (facet("length", "integer 2"), "hexBinary 0F0F", True),
        (facet("maxLength", "integer 1"), "string 😀", True),
        (facet("totalDigits", "integer 3"), "decimal 12.30", True),
        (facet("totalDigits", "integer 3"), "decimal 0.0001", False),
        (facet("fractionDigits", "integer 2"), "decimal 0.125", False),
        (facet("pattern", "string b"), "string abc", False),
        (facet("pattern", "string 1"), "integer 1", False),
        (Facet(RDF + "langRange", value("string de")), "PlainLiteral a@de-CH", True),
        (Facet(RDF + "langRange", value("string *")), "string a", False),
    ],
)
def test_ranges(data_range, text, expected):
    assert contains(data_range, value(text)) is expected
