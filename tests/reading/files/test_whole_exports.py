"""An export is read whole, or `--replace` refuses it."""

import gzip
import io
import os
import stat
import zipfile

import pyoxigraph as ox
import pytest

import rdfreason
from rdfreason.reading.files.folders import files_in
from rdfreason.reading.files.text import Text
from tests.reading.files.test_packing import PACKERS, zipped


def rows(*numbers):
    return b"".join(b'<urn:row:%d> <urn:size> "%d" .\n' % (number, number) for number in numbers)


def read(content):
    return Text("export", content).whole().encode()


@pytest.mark.parametrize("kind", ["gz", "bz2", "xz", "zst"])
def test_each_byte_belongs_to_a_stream(kind):
    first, empty, second = map(PACKERS[kind], (rows(1), b"", rows(2, 3)))
    assert read(first + empty + second) == rows(1, 2, 3)
    damaged = [b"?" + second[1:], second[:1], second[:-1], second[:12] + bytes(len(second) - 12), b"junk"]
    for rest in damaged:
        with pytest.raises(rdfreason.InputError, match="export: .* damaged or cut short"):
            read(first + rest)


@pytest.mark.parametrize("kind", ["bz2", "xz", "zst"])
def test_a_stream_may_unpack_to_many_chunks(kind, monkeypatch):
    monkeypatch.setattr("rdfreason.reading.files.streams.CHUNK", 100)
    monkeypatch.setattr("rdfreason.reading.files.streams._PACKED_CHUNK", 7)
    assert read(2 * PACKERS[kind](rows(*range(99)))) == 2 * rows(*range(99))


def test_xz_may_be_padded_in_fours():
    stream = PACKERS["xz"](rows(1))
    assert read(stream + bytes(2**17) + stream + bytes(4)) == rows(1, 1)
    with pytest.raises(rdfreason.InputError, match="padding"):
        read(stream + bytes(5) + stream)


def test_zstd_may_have_frames_to_skip():
    skipped = b"\x50\x2a\x4d\x18\x02\0\0\0hi"
    assert read(2 * (skipped + PACKERS["zst"](rows(1))) + skipped) == rows(1, 1)


def with_entry(entry, content):
    with zipfile.ZipFile(packed := io.BytesIO(zipped({"a.nt": rows(1)})), "a") as archive:
        archive.writestr(entry, content)
    return packed.getvalue()


LINK = zipfile.ZipInfo("more")
LINK.external_attr = stat.S_IFLNK << 16
ONE, TWO = zipped({"a.nt": rows(1)}), zipped({"b.nt": rows(2), "c.nt": rows(3)})
PARTS = {
    "joined.zip": (ONE + TWO, "two archives are joined"),
    "trailing.zip": (ONE + TWO[:50], "other data follows"),
    "twice.zip": (with_entry("./a.nt", rows(2)), "two different files named a.nt"),
    "link.zip": (with_entry(LINK, "../more"), "more: is a link"),
    "inner.zip": (with_entry("part-2", rows(2)), "part-2: may be a part"),
    "part-00002": (rows(2), "may be a part"),
    "rest.gz": (gzip.compress(b"# more\n@prefix : <urn:> ."), "may be a part"),
    "wide.txt": (rows(2).decode().encode("utf-16"), "may be a part"),
    "b.nt.part": (b"", "may be a part"),
    "b.nt.lz4": (b"\x04\x22\x4d\x18", "may be a part"),
    "b.nt.bak": (rows(2), "may be a part"),
    "b.nt.br": (b"\x1b\x1a\0\xf8", "may be a part"),
    ".b.nt.gz.Xq3k9Z": (b"", "may be a part"),
}


@pytest.fixture
def export(tmp_path):
    (folder := tmp_path / "export").mkdir()
    (folder / "a.nt").write_bytes(rows(1))
    return folder


@pytest.mark.parametrize("name", PARTS)
def test_replace_refuses_to_leave_out_a_part(export, name):
    rdfreason.load(store := ox.Store(), export)
    before, (content, cause) = set(store), PARTS[name]
    (export / "a.nt").write_bytes(rows(9))
    (export / name).write_bytes(content)
    with pytest.raises(rdfreason.InputError, match=f"{name}.*{cause}"):
        rdfreason.load(store, export, replace=True, force=True)
    with pytest.raises(rdfreason.InputError, match=cause):
        rdfreason.materialize(store, data=export, replace=True)
    assert set(store) == before


def test_replace_passes_over_what_is_no_data(export):
    notes = {"README.md": b"# Rows\nSee <https://example.com/>.", "a.nt.md5": b"0f3c a.nt", "a.nt~": rows(5)}
    notes |= {".a.nt.crc": b"crc", ".a.nt.swp": b"b0VIM", "._a.nt": b"\0", "a.nt.gz.sha256": b"0f3c"}
    notes["export.rq"] = b"PREFIX : <urn:> CONSTRUCT WHERE { ?s ?p ?o }"
    notes["logo.svg"] = b'<svg xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"/>'
    for name, content in (notes | {"_SUCCESS": b"", "sheet.xlsx": TWO}).items():
        (export / name).write_bytes(content)
    report = rdfreason.load(ox.Store(), export, replace=True)
    assert report.added == 1 and "left out README.md" in report.warnings[0]


def test_replace_names_what_is_hidden_or_empty(export, tmp_path):
    (export / ".b.nt").write_bytes(rows(2))
    (export / "year").mkdir()
    hidden, empty = rdfreason.load(ox.Store(), export, replace=True).warnings
    assert ".b.nt: is hidden" in hidden and "year: is an empty folder" in empty
    (tmp_path / "disk").mkdir()
    (export / "far").symlink_to("../disk")
    assert rdfreason.load(ox.Store(), export).warnings == []
    with pytest.raises(rdfreason.InputError, match="far: is a link to an empty folder"):
        rdfreason.load(ox.Store(), export, replace=True)


def test_an_archive_may_be_followed_by_a_line_end():
    assert read(ONE + b"\r\n") == rows(1)


def test_links_to_folders_are_followed_once(export, tmp_path):
    for folder in export / "year", tmp_path / "disk":
        folder.mkdir()
        (folder / "b.nt").touch()
    links = {"export/latest": "year", "export/far": "../disk", "disk/back": "../export", "export/up": ".."}
    for name, target in links.items():
        (tmp_path / name).symlink_to(target)
    names = files_in([export], (warnings := []).append, whole=True)
    assert [os.path.relpath(name, export) for name in names] == ["a.nt", "year/b.nt", "far/b.nt"]
    assert warnings == [f"{export}/up: is a link to a folder around {export}; it was left out"]


@pytest.mark.parametrize("target", ["../unmounted", "more"])
def test_a_link_that_leads_nowhere_is_named(export, target):
    (export / "more").symlink_to(target)
    (warning,) = rdfreason.load(ox.Store(), export).warnings
    assert "more: is a link that cannot be followed" in warning
    with pytest.raises(rdfreason.InputError, match="more: is a link that cannot be followed"):
        rdfreason.load(ox.Store(), export, replace=True)


def test_a_pipe_in_a_folder_is_not_waited_for(export):
    os.mkfifo(export / "b.nt")
    with pytest.raises(rdfreason.InputError, match="b.nt: is neither a file nor a folder"):
        rdfreason.load(ox.Store(), export)


def test_a_file_that_is_still_being_written_is_refused(export):
    next(chunks := Text(str(export / "a.nt")).chunks())
    with (export / "a.nt").open("ab") as file:
        file.write(rows(2))
    with pytest.raises(rdfreason.InputError, match="a.nt: changed while it was read"):
        list(chunks)
