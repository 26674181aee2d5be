"""The quick way to a file's triples gives what the plain way through its quads gives."""

import pytest

from rdfreason.model.nodes import triple_of
from rdfreason.reading.files.document import Document
from tests.support.helpers import write

AWKWARD = [
    ":a :p [ :q _:x ], ( 1 2.0 ) . _:x :p _:x, _:x .",
    r"""_:x :p "_:x", " .\n", "a \"b\" \\", "\\U \u0000\t\uFFFF \U0001F600 \u2028", ""@en, "x"@ar--rtl .""",
    '_:g { _:x :p _:g, "a b"^^:t, "_:x"@en } :h { :a :p :b, "c" } _:y :p _:g .',
    ':a :says <<( _:x :p <<( _:y :p "_:z" )>> )>> . _:y :p <urn:_:x> {| :by _:x |} .',
    ":a :p :b .",
]


@pytest.mark.parametrize("text", AWKWARD)
def test_triples_and_quads_agree(tmp_path, text):
    document = Document(str(write(tmp_path / "a.trig", text)))
    assert set(document.triples()) == set(map(triple_of, document.quads()))
