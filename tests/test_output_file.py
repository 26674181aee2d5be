"""The drafts of a file that a run writes."""

import os
import subprocess

from rdfreason.output_file import OutputFile


def test_only_the_drafts_of_dead_processes_are_removed(tmp_path):
    with subprocess.Popen(["true"]) as dead:
        pass
    kept = {f".a[1].nt.rdfreason-{os.getppid()}", f".a[1].nt.{dead.pid}", ".a[1].nt.rdfreason-notes"}
    for name in (*kept, f".a[1].nt.rdfreason-{dead.pid}"):
        (tmp_path / name).touch()
    OutputFile(str(tmp_path / "a[1].nt"), "the facts").write(b"new")
    assert {path.name for path in tmp_path.iterdir()} == {*kept, "a[1].nt"}
