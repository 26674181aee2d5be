"""The exit code says truly whether a run published, whenever a signal comes."""

import json
import signal

import pytest

from tests.support.helpers import write
from tests.support.stores import animals, cats, driven, published, stopped_worker

SIGNAL_AT = """
def stop():
    for number in signal.SIGTERM, signal.SIGINT, signal.SIGHUP, signal.SIGUSR1:
        signal.raise_signal(number)
stop_at({!r}, {!r})
"""


def ended(patch, *words):
    with driven(patch, *words) as process:
        errors = process.communicate()[1]
    assert "Traceback" not in errors
    return process.returncode, errors


@pytest.mark.parametrize(
    ("place", "when", "code"),
    [
        ("rdfreason.cli.supervisor.Supervisor._watch", "after", 0),
        ("rdfreason.output_file.OutputFile.keep", "before", 0),
        ("rdfreason.cli.report_file.ReportFiles.write", "before", 0),
        ("rdfreason.showing.summary.materialized", "before", 0),
        ("click.core.Context.close", "after", 0),
        ("rdfreason.commands.changes_file.ChangesFile.open", "after", 143),
    ],
)
def test_signals_around_the_switch(tmp_path, tbox, place, when, code):
    data, (store, report, changes) = write(tmp_path / "d.ttl", cats([1])), map(tmp_path.joinpath, "src")
    patch = SIGNAL_AT.format(place, when)
    if code:  # The worker must not be quicker than its parent.
        patch += "import rdfreason.commands.materialize as m; m.materialize = lambda *_: signal.pause()"
    words = "materialize", store, "--tbox", tbox, "--data", data, "--report", report, "--changes", changes
    assert ended(patch, *words)[0] == code
    assert json.loads(report.read_text())["published"] == changes.exists() == store.exists() == (not code)
    assert code or published(store) == animals([1])


def test_a_switch_that_the_parent_had_not_heard_of_counts(tmp_path, tbox):
    patch = """
from rdfreason.cli.supervisor import Supervisor
watch = Supervisor._watch
def distracted(*_):
    Supervisor._watch = watch
    os.read(0, 1)
Supervisor._watch = distracted
stop = lambda: (os.write(1, b"%d\\n" % os.getpid()), signal.pause())
stop_at("rdfreason.sources.store.local.LocalStore.switch", "after")
"""
    data = write(tmp_path / "d.ttl", cats([1]))
    with driven(patch, "materialize", tmp_path / "store", "--tbox", tbox, "--data", data) as process:
        stopped_worker(process)
        process.send_signal(signal.SIGTERM)
        process.communicate()
    assert process.returncode == 0 and published(tmp_path / "store") == animals([1])


@pytest.mark.parametrize(("place", "code"), [("os.fsync", 143), ("pathlib.Path.replace", 0)])
def test_a_file_is_published_by_its_renaming(tmp_path, tbox, place, code):
    data, output = write(tmp_path / "d.ttl", cats([1])), tmp_path / "out.nt"
    assert ended(SIGNAL_AT.format(place, "after"), "infer", data, "--tbox", tbox, "-o", output)[0] == code
    assert output.exists() == (not code) and not list(tmp_path.glob(".*"))


@pytest.mark.parametrize("hard", [2, 1], ids=["SIGXCPU", "SIGKILL"])
def test_a_limit_on_cpu_time_is_named(tbox, hard):
    patch = f"""
import resource, rdfreason.commands.questions
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_CPU, (1, {hard}))
rdfreason.commands.questions.check = lambda *_: all(iter(os.getpid, 0))
"""
    code, errors = ended(patch, "check", "--tbox", tbox)
    assert code == 3 and "the limit on CPU time was reached" in errors and "memory" not in errors
