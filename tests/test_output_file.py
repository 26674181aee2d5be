"""A file that a run writes is wholly old or wholly new, and its drafts do not stay."""

import errno
import gzip
import os
import stat

import pytest

from rdfreason import InputError, LimitError
from rdfreason.output_file import OutputFile


def output(path):
    return OutputFile(str(path), "the facts")


def no_room(*_):
    raise OSError(errno.ENOSPC, "No space left on device")


def test_a_draft_is_abandoned_unless_it_is_locked(tmp_path):
    others = {".a[1].nt.77", ".a[1].nt.rdfreason-notes", ".b.nt.rdfreason-77"}
    for name in (*others, f".a[1].nt.rdfreason-{os.getpid()}"):
        (tmp_path / name).touch()
    with (slow := output(path := tmp_path / "a[1].nt")).draft() as draft:
        draft.write(b"the slow one")
        output(path).write(b"the quick one, which is longer")
        assert len(set(os.listdir(tmp_path)) - others) == 2
        slow.keep(draft)
    assert set(os.listdir(tmp_path)) == {*others, path.name} and path.read_text() == "the slow one"


@pytest.mark.parametrize("name", ["latest.nt", "latest.nt.gz"])
def test_a_link_stays_and_its_target_is_old_or_new(tmp_path, monkeypatch, name):
    (target := tmp_path / "disk/facts").parent.mkdir()
    (link := tmp_path / name).symlink_to("disk/facts")
    output(link).write(b"first")
    target.chmod(0o640)
    with monkeypatch.context() as patch, pytest.raises(LimitError, match=f"{name}: .*No space"):
        patch.setattr(os, "fsync", no_room)
        output(link).write(b"second")
    read = gzip.decompress if name.endswith("gz") else bytes
    assert read(target.read_bytes()) == b"first"
    output(link).write(b"third")
    assert link.is_symlink() and read(target.read_bytes()) == b"third"
    assert stat.S_IMODE(target.stat().st_mode) == 0o640 and os.listdir(target.parent) == ["facts"]


def test_a_file_that_cannot_be_renamed_over_is_written_in_place(tmp_path, monkeypatch):
    def busy(*_):
        raise OSError(errno.EBUSY, "Device or resource busy")

    (path := tmp_path / "mounted.nt").write_text("old")
    monkeypatch.setattr(type(path), "replace", busy)
    with monkeypatch.context() as patch, pytest.raises(LimitError):
        patch.setattr(os, "pwrite", no_room)
        output(path).write(b"too long")
    assert path.read_text() == "old"
    for content in b"a longer one", b"short":
        output(path).write(content)
        assert path.read_bytes() == content


def test_an_open_log_is_added_to(tmp_path):
    (log := tmp_path / "log").write_text("before ")
    with log.open("a") as stream:
        output(f"/dev/fd/{stream.fileno()}").write(b"after")
    assert log.read_text() == "before after"


def test_the_longest_name_has_a_draft(tmp_path):
    output(path := tmp_path / ("é" * 126 + ".nt")).write(b"facts")
    assert path.read_text() == "facts"


@pytest.mark.parametrize(
    ("target", "cause"), [("link", "not usable"), ("no/file", "missing"), ("CURRENT", "store's own")]
)
def test_a_link_is_judged_by_its_target(tmp_path, target, cause):
    (tmp_path / "CURRENT").touch()
    (tmp_path / "link").symlink_to(target)
    with pytest.raises(InputError, match=cause):
        output(tmp_path / "link")
