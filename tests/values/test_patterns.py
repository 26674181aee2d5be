"""Regular expressions, against XML Schema 1.1 Part 2, appendix G, and XPath F&O 3.1, section 5.6."""

import pytest

from rdfreason.values.builtins import SWRLB, WANTED, NoAnswerError, holds, solve
from rdfreason.values.cells.automaton import automaton_of
from rdfreason.values.patterns import PatternError, compile_pattern, matches
from tests.support.helpers import reason, triples
from tests.values.samples import native


def automaton_accepts(pattern, text):
    letters, steps, matched = automaton_of(frozenset([pattern]))
    state = 0
    for code in map(ord, text):
        (index,) = (i for i, letter in enumerate(letters) if any(code in span for span in letter))
        state = steps[state][index]
    return pattern in matched[state]


@pytest.mark.parametrize(
    ("pattern", "matching", "failing"),
    [
        ("^a$", "^a$", "a"),
        ("^*", "^^", "a"),
        (".", "é", "\r"),
        (r"\w+", "a+$", "a_b"),
        (r"\W", "_", "+"),
        (r"[\w-]+", "a-b", "a_b"),
        (r"[\s]", "\t", "\xa0"),
        (r"[^\S]", " ", "\xa0"),
        (r"\i\c*", ":a-1", "1a"),
        (r"\I", "1", "a"),
        (r"\d{2}\.[\-\]]", "1٢.]", "12x-"),
        (r"\p{Lu}\P{L}", "É1", "é1"),
        (r"[\p{IsGreek}\d]+", "λ1", "l1"),
        (r"\p{IsArmenian}\P{IsOgham}", "աa", "աᚁ"),
        (r"\p{IsPrivateUse}", "\U000f0001", "a"),
        ("[a-z-[aeiou-[e]]]+", "bed", "bad"),
        ("[^a-c-[x]]", "y", "x"),
        (r"[^\W\d]", "a", "1"),
        (r"[\s\S]", "\n", ""),
        ("[a-[a]]?", "", "a"),
        (r"[\s-/]+", " -/", "*"),
        (r"[\d-x]+", "1-x", "a"),
        (r"[\i-z]+", "a-z", "1"),
        (r"[\p{Lu}-a]+", "Q-a", "_"),
        ("[a-c-x]+", "b-x", "d"),
        ("[+--[+]]", "-", "+"),
        (r"[\--/]", ".", ","),
        (r"[\t-\r]", "\n", "-"),
        ("[a&&b||c~~^]+", "&|~^", "d"),
        (r"a\/b", "a/b", "ab"),
        (r"\[a]\{b}", "[a]{b}", "ab"),
        ("(?:ab)+?", "abab", ""),
        ("(|a){2}b{0}", "a", "ab"),
        ("(a*)*(b|c{2,})", "aaccc", "aac"),
    ],
)
def test_the_matcher_and_the_automaton_read_a_facet_alike(pattern, matching, failing):
    for accepts in (matches, automaton_accepts):
        assert accepts(pattern, matching)
        assert not accepts(pattern, failing)


@pytest.mark.parametrize("xpath", [False, True])
@pytest.mark.parametrize(
    "pattern",
    [
        *(r"\p{Lx}", r"\p{Cs}", r"\p{}", r"\pL", r"\p{IsElvish}", r"\bword", r"\x41", r"\0", "a\\"),
        *("[a", "[]", "[^]", "[[a]", "[]a]", "[-[a]]", "[a-z-[b]c]", "[a-z-[b]", r"(a)[\1]"),
        *("[z-a]", r"[!-\s]", r"[a-\p{L}]", "[--z]", "[+--]"),
        *("(", "a)", "(?i)a", "(?=a)", "*a", "a|+", "a*+", "a{2}{3}", "a???"),
        *("a{", "a{,3}", "a{1, 2}", "a{٢}", "a{3,2}", "a{99999999999}"),
        *(r"\1(a)", r"(a\1)", r"(a)\2", pytest.param("(" * 2000 + ")" * 2000, id="deep")),
    ],
)
def test_a_pattern_is_refused_rather_than_misread(pattern, xpath):
    with pytest.raises(PatternError):
        compile_pattern(pattern, xpath)


def test_a_facet_has_no_back_references():
    assert compile_pattern(r"(a)\1", xpath=True).fullmatch("aa")
    with pytest.raises(PatternError, match="XML Schema has no"):
        compile_pattern(r"(a)\1")


def test_a_run_says_why_it_cannot_read_a_facet(tmp_path):
    facet = "[ owl:onDatatype xsd:string ; owl:withRestrictions ([ xsd:pattern '[z-a]' ]) ]"
    tbox = f"[ owl:onProperty :u ; owl:someValuesFrom {facet} ] rdfs:subClassOf :A ."
    report, facts = reason(tmp_path, tbox, ":a :u 'z' .")
    assert facts == triples("")
    assert ["z-a runs backwards" in gap.reason for gap in report.approximated] == [True]


@pytest.mark.parametrize(
    ("pattern", "flags", "matching", "failing"),
    [
        (r"^\p{Ll}$", "i", "q", "Q"),
        (r"^[\p{Lu}x]+$", "i", "QXx", "q"),
        (r"^[^\p{Lu}]$", "i", "q", "Q"),
        (r"^\p{IsBasicLatin}$", "i", "k", "\N{KELVIN SIGN}"),
        ("^[j-l]$", "i", "\N{KELVIN SIGN}", "m"),
        ("^[^e]$", "i", "f", "E"),
        ("^[a-f-[C]]$", "i", "B", "c"),
        ("^σ+$", "i", "Σς", "s"),
        ("^i$", "i", "ı", "İ"),
        (r"^(on)\1$", "i", "onON", "onOF"),
        ("^c { 2 , 3 } ? $", "x", "ccc", "c"),
        (r"^\ d \p{ L u }$", "x", "1Q", " d Q"),
        ("^[ a] [b-[ ]] c$", "x", " bc", " b c"),
        (r"^\[ a \ ] [\] ]$", "x", "[a] ", "[ a ] "),
        (r"^\[a] b$", "x", "[a]b", "[a] b"),
        ("^a#b$", "x", "a#b", "a"),
        ("^( ? : a )$", "x", "a", " a "),
        ("^.$", "s", "\r", ""),
        ("^$", "m", "a\n\nb", "a\n"),
        ("\n^", "m", "a\nb", "a\n"),
        ("\n$", "m", "a\n\n", "a\n"),
        ("^b$", "m", "a\nb\n", "a\rb"),
        ("a^?b$+", "", "ab", "abc"),
        ("a.[", "q", "a.[", "ab["),
        ("^a b", "qixm", "^A B", "ab"),
        (r"^(?:(x)|y)\1z$", "", "yz", "xz"),
        (r"^(x)\12$", "", "xx2", "xx"),
        ("^" + "(a)" * 99 + r"(b)\100$", "", "a" * 99 + "bb", "a" * 99 + "b@"),
    ],
)
def test_matches(pattern, flags, matching, failing):
    answers = [holds(SWRLB + "matches", [*map(native, (t, pattern, flags))]) for t in (matching, failing)]
    assert answers == [True, False]


def test_an_unknown_flag_is_refused():
    with pytest.raises(PatternError, match="no flag 'g'"):
        compile_pattern("a", xpath=True, flags="ig")


@pytest.mark.parametrize(
    ("name", "arguments", "expected"),
    [
        ("replace", ("aB", r"\p{Lu}", "_", "i"), ["a_"]),
        ("replace", ("1.5", ".", "$0\\", "q"), ["1$0\\5"]),
        ("replace", ("a\nb\n", "^(.)", ">$1", "m"), [">a\n>b\n"]),
        ("replace", ("on", "(o)", "$01|$05|$25|$10"), ["o||5|o0n"]),
        ("replace", ("on", "(x)?o", r"[$1\\]"), ["[\\]n"]),
        ("replace", ("on", "x", "$y"), None),
        ("replace", ("on", "x", "\\n"), None),
        ("replace", ("on", r"(x)?\1", "-"), None),
        ("tokenize", ("a|b", "|", "q"), ["a", "b"]),
        ("tokenize", ("aXbxc", " ( x ) ", "ix"), ["a", "b", "c"]),
        ("tokenize", ("aXbxc", r"\p{Lu}", "i"), ["a", "bxc"]),
        ("tokenize", ("ab", "", "q"), None),
    ],
)
def test_replace_and_tokenize(name, arguments, expected):
    values = [WANTED, *map(native, arguments)]
    if expected is None:
        with pytest.raises(NoAnswerError):
            solve(SWRLB + name, values)
    else:
        assert solve(SWRLB + name, values) == [*map(native, expected)]
