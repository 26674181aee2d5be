"""The way to a server: retries, timeouts and credentials, through a proxy that misbehaves."""

import base64
import itertools
import json
import re
import signal
import threading

import pytest

from rdfreason import materialize
from rdfreason.errors import InputError, StoreUnavailableError
from rdfreason.sources.store.guards import GUARD
from rdfreason.sources.store.server import connection
from tests.support.helpers import command
from tests.support.servers import proxied, served
from tests.support.stores import animals, answer, cats, driven


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setattr(connection, "_PAUSES", (0, 0, 0))
    with served("serve") as server:
        server.put(cats([1, 2]))
        yield server


def cut_short(forward):
    status, body = forward()
    return status, body[: body.find(b"\n") + 1], len(body)


@pytest.mark.parametrize(
    "fail", [lambda _: None, lambda _: (503, b"busy"), cut_short], ids=["hang-up", "503", "cut"]
)
def test_reads_are_retried(server, tbox, fail):
    fails = itertools.cycle([True, False])
    with proxied(
        server, lambda r, forward: fail(forward) if r.path != "/update" and next(fails) else forward()
    ) as url:
        materialize(url, tbox)
        assert answer(url, "SELECT ?x { ?x a :Animal }") == "c1 c2"
    assert server.published() == animals([1, 2])


@pytest.mark.parametrize("arrives", [True, False])
def test_an_unanswered_write_is_not_repeated(server, tbox, arrives):
    writes = []

    def meddle(request, forward):
        if GUARD.encode() not in request.body:
            return forward()
        return writes.append(arrives and forward())

    with proxied(server, meddle) as url:
        try:
            is_published = materialize(url, tbox).published
        except StoreUnavailableError:
            is_published = False
    assert len(writes) == 1 and is_published == arrives == bool(server.published())


def test_a_silent_server_times_out(server, tbox, monkeypatch):
    monkeypatch.setenv("RDFREASON_HTTP_TIMEOUT", "0.05")
    over = threading.Event()
    with proxied(server, lambda *_: over.wait(60) and None) as url:
        with pytest.raises(StoreUnavailableError, match="did not answer in time"):
            materialize(url, tbox)
        over.set()


def test_a_server_that_falls_silent_at_the_switch_cannot_hold_up_the_end(server, tbox):
    silent, over = threading.Event(), threading.Event()

    def meddle(request, forward):
        if GUARD.encode() in request.body:
            silent.set()
        return (over.wait(120) and None) if silent.is_set() else forward()

    patch = "from rdfreason.cli import running; running._LOOK_SECONDS = 0.1"
    with proxied(server, meddle) as url, driven(patch, "materialize", url, "--tbox", tbox) as process:
        silent.wait(60)
        process.send_signal(signal.SIGTERM)
        errors = process.communicate(timeout=60)[1]
        over.set()
    assert process.returncode == 143 and "`status` says" in errors


def test_a_redirect_is_not_followed(server, tbox):
    with proxied(server, lambda *_: (302, b"")) as url, pytest.raises(InputError, match="redirects"):
        materialize(url, tbox)


@pytest.mark.parametrize(
    ("variables", "header"),
    [
        ({"TOKEN": "s3cret"}, "Bearer s3cret"),
        (
            {"USER": "ann", "PASSWORD": "s3cret word"},
            "Basic " + base64.b64encode(b"ann:s3cret word").decode(),
        ),
    ],
)
def test_credentials_are_sent_and_never_shown(server, tbox, monkeypatch, variables, header):
    def guard(request, forward):
        return forward() if request.headers["Authorization"] == header else (401, b"")

    with proxied(server, guard) as url:
        with pytest.raises(InputError, match="RDFREASON_TOKEN"):
            materialize(url, tbox)
        for name, value in variables.items():
            monkeypatch.setenv(f"RDFREASON_{name}", value)
        assert materialize(url, tbox).published
    echoed = f"refused: {header} {' '.join(variables.values())}".encode()
    with proxied(server, lambda *_: (400, echoed)) as url:
        done = command("materialize", url, "--report", "-")
    assert "refused" in json.loads(done.stdout)["error"]
    assert not any(secret in done.stdout + done.stderr for secret in ("s3cret", header.split()[1]))


@pytest.mark.parametrize("form", ["http://ann:s3cret@{}", "http://{}/?key=s3cret", "htp://ann:s3cret@{}"])
def test_credentials_in_the_url_are_refused_unseen(server, tbox, form):
    with pytest.raises(InputError) as refusal:
        materialize(form.format(f"127.0.0.1:{server.port}"), tbox)
    assert "s3cret" not in str(refusal.value)


def test_a_server_that_is_too_old_is_refused(server, tbox, monkeypatch):
    monkeypatch.setattr(connection, "OLDEST_SERVER", (9, 1))
    with pytest.raises(
        InputError, match=r"is Oxigraph/0\.\d+\.\d+, and rdfreason needs Oxigraph 9.1 or later"
    ):
        materialize(server.url, tbox)


def test_a_server_that_keeps_one_graph_of_several_is_worked_round(server):
    def meddle(request, forward):
        request.path = re.sub(r"((?:default|named)-graph-uri=)[^&]*&(?=\1)", "", request.path)
        return forward()

    server.put(":g { :c1 a :Cat } :h { :c2 a :Cat }")
    with proxied(server, meddle) as url:
        assert answer(url, "SELECT ?x FROM :g FROM :h { ?x a :Cat }") == "c1 c2"
