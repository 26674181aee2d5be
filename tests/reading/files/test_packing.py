"""Compressed files, zip archives and folders."""

import bz2
import gzip
import io
import lzma
import sys
import tarfile
import zipfile

import pytest

import rdfreason
from rdfreason import limits
from rdfreason.reading.files.document import documents_in
from tests.support.helpers import PREFIXES, command, inferred, store_with, triples, write

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

AXIOM = (PREFIXES + ":A rdfs:subClassOf :B .").encode()


def zipped(members):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


PACKERS = {
    "gz": gzip.compress,
    "bz2": bz2.compress,
    "xz": lambda data: lzma.compress(data, preset=0),
    "zst": zstd.compress,
    "zip": lambda data: zipped({"in/onto.ttl": data, "__MACOSX/._onto.ttl": b"\0"}),
}


def run(path, content):
    path.write_bytes(content)
    report = rdfreason.materialize(store := store_with(":a a :A ."), path)
    return inferred(store), report.warnings


@pytest.mark.parametrize("kind", PACKERS)
def test_each_is_read_whole_or_refused(tmp_path, monkeypatch, kind):
    path, pack = tmp_path / "onto", PACKERS[kind]
    assert run(path, pack(AXIOM)) == (triples(":a a :B ."), [])
    with pytest.raises(rdfreason.InputError, match="onto: .* damaged or cut short"):
        run(path, pack(AXIOM)[:-9])
    with pytest.raises(rdfreason.InputError, match="holds gzip data"):
        run(path, pack(gzip.compress(AXIOM)))
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    with pytest.raises(rdfreason.InputError, match="unpacks to more than the limit"):
        run(path, pack(AXIOM + b" " * 2_000_000))


def test_an_archive_stands_for_its_rdf_files(tmp_path):
    members = {"a.ttl": AXIOM, "more/b.ttl": PREFIXES + ":B rdfs:subClassOf :C .", "README": "Two files."}
    facts, (warning,) = run(tmp_path / "all.zip", zipped(members))
    assert facts == triples(":a a :B, :C .") and "left out README" in warning
    with pytest.raises(rdfreason.InputError, match=r"all\.zip/b\.ttl, line 1"):
        run(tmp_path / "all.zip", zipped({"a.ttl": AXIOM, "b.ttl": "oops"}))


def test_a_tar_archive_is_named(tmp_path):
    with tarfile.open(fileobj=(content := io.BytesIO()), mode="w:gz") as archive:
        archive.add(write(tmp_path / "a.ttl", ""), "a.ttl")
    with pytest.raises(rdfreason.InputError, match="holds tar data"):
        run(tmp_path / "all.tar.gz", content.getvalue())


def test_a_folder_stands_for_the_rdf_files_at_any_depth(tmp_path):
    for name in "b.ttl", "a/c.NT.gz", "notes.txt", ".git/d.ttl", "catalog-v001.xml":
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    documents = documents_in([tmp_path], (warnings := []).append)
    assert [document.name for document in documents] == [f"{tmp_path}/b.ttl", f"{tmp_path}/a/c.NT.gz"]
    assert warnings == [f"{tmp_path}: left out notes.txt, for lack of an ending such as .ttl"]


def test_a_folder_with_no_rdf_file_is_refused(tmp_path):
    with pytest.raises(rdfreason.InputError, match="holds no file"):
        documents_in([tmp_path], print)


def test_a_folder_is_loaded_and_reasoned_over(tmp_path):
    (folder := tmp_path / "data").mkdir()
    (folder / "all.zip").write_bytes(zipped({"a.ttl": AXIOM, "b.ttl": PREFIXES + ":a a :A ."}))
    (folder / "c.jsonld").write_text('{"@id": "urn:c", "urn:p": 1, "size": 2}')
    loaded = command("load", tmp_path / "store", folder)
    assert "Loaded 3 triples from 3 files" in loaded.stdout and '"size"' in loaded.stderr
    report = rdfreason.materialize(store := store_with(""), data=folder)
    assert inferred(store) == triples(":a a :B .") and '"size"' in report.warnings[0]
