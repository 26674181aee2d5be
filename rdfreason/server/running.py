"""The life of a server: its socket, its signals, and its end."""

import asyncio
import gc
import importlib
import logging
import os
import shutil
import signal
import socket
import sys
import tempfile
import threading
from collections.abc import Callable, Coroutine, Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any

import uvicorn
from starlette.exceptions import HTTPException

from rdfreason.commands.job import Job, Output
from rdfreason.errors import Error, InputError
from rdfreason.interpreter import tuned_interpreter
from rdfreason.progress import Run
from rdfreason.report import Report
from rdfreason.server.backups import back_up, require_folder
from rdfreason.server.endpoint import Endpoint
from rdfreason.server.keeper import Keeper
from rdfreason.server.queries.tokens import STACK_BYTES
from rdfreason.server.routes import application
from rdfreason.server.settings import Settings
from rdfreason.server.starting import started
from rdfreason.sources.store.drafts import DRAFT
from rdfreason.wording import counted

_LOG = logging.getLogger("rdfreason")
_GRACE_SECONDS = 3
"""Answers that are under way get this long after SIGTERM, once the write in hand is done."""
_SWITCH_SECONDS = 0.001
"""A reader waits this long for the interpreter while the keeper reasons."""


def serve(
    job: Job, output: Output, settings: Settings, run: Run, announce: Callable[[Report, str], None]
) -> bool:
    """Returns after SIGTERM or Ctrl-C, and says whether a query still runs, which only an exit can end."""
    require_folder(settings.backups, job.store)
    asked_early = _noting_signals()
    # dd keeps an error of its own import, and with that the variables of every caller, such as the store.
    importlib.import_module("dd.autoref")
    gc.freeze()  # The modules stay, and a full collection would walk them each time.
    with _bound(settings) as listener, tuned_interpreter(), started(job, output, run) as keeper:
        threading.stack_size(STACK_BYTES)
        sys.setswitchinterval(_SWITCH_SECONDS)
        with _scratch_in(Path(keeper.store.name)):
            host, port = listener.getsockname()[:2]
            url = f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"
            return asyncio.run(
                _serve(keeper, settings, listener, asked_early, lambda: announce(run.report, url))
            )


def _noting_signals() -> list[int]:
    """A reload or a backup that is asked for during the start must neither end it nor be lost."""
    asked: list[int] = []
    for number in (signal.SIGHUP, signal.SIGUSR1):
        signal.signal(number, lambda number, _: asked.append(number))
    return asked


def _bound(settings: Settings) -> socket.socket:
    """Takes the address before the long start. Nothing listens yet, so a client sees that it is not ready."""
    try:
        family, kind, protocol, _, address = socket.getaddrinfo(
            settings.host, settings.port, type=socket.SOCK_STREAM
        )[0]
        listener = socket.socket(family, kind, protocol)
    except (OSError, UnicodeError) as error:
        raise InputError(f"cannot listen on {settings.host} ({error})") from None
    try:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(address)
    except OSError as error:
        listener.close()
        wanted = f"{settings.host}:{settings.port}"
        raise InputError(f"cannot listen on {wanted} ({error.strerror}); --bind takes another") from None
    return listener


@contextmanager
def _scratch_in(store: Path) -> Iterator[None]:
    """There a checkpoint is made of hard links, and the next run removes what a kill has left."""
    (folder := store.absolute() / DRAFT).mkdir(exist_ok=True)
    before, tempfile.tempdir = tempfile.tempdir, str(folder)
    try:
        yield
    finally:
        tempfile.tempdir = before
        shutil.rmtree(folder, ignore_errors=True)


class _Server(uvicorn.Server):
    def capture_signals(self) -> Any:
        return nullcontext()


async def _serve(
    keeper: Keeper,
    settings: Settings,
    listener: socket.socket,
    asked: list[int],
    announce: Callable[[], None],
) -> bool:
    endpoint, loop, stopping = Endpoint(keeper, settings), asyncio.get_running_loop(), asyncio.Event()
    options: dict[str, Any] = {"log_config": None, "access_log": False, "server_header": False, "ws": "none"}
    options |= {"lifespan": "off", "timeout_graceful_shutdown": _GRACE_SECONDS, "timeout_keep_alive": 60}
    server, chores = _Server(uvicorn.Config(application(endpoint), **options)), set[asyncio.Task[None]]()

    def start(chore: Callable[[Endpoint], Coroutine[Any, Any, None]]) -> None:
        chores.add(task := asyncio.create_task(chore(endpoint)))
        task.add_done_callback(chores.discard)

    def stop(number: int) -> None:
        if stopping.is_set() and number == signal.SIGINT:  # Nothing that was acknowledged is lost by that.
            os._exit(130)
        stopping.set()

    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGQUIT):
        loop.add_signal_handler(number, stop, number)
    for number, chore in ((signal.SIGHUP, _reload), (signal.SIGUSR1, _back_up)):
        loop.add_signal_handler(number, start, chore)
        if number in asked:
            start(chore)
    try:
        listener.listen(2048)
    except OSError as error:
        raise InputError(f"cannot listen on {settings.host}:{settings.port} ({error.strerror})") from None
    serving = asyncio.create_task(server.serve([listener]))
    serving.add_done_callback(lambda _: stopping.set())
    announce()
    _notify_systemd("READY=1")
    await stopping.wait()
    await asyncio.to_thread(endpoint.turns.close)
    server.should_exit = True
    loop.call_later(_GRACE_SECONDS - 1, setattr, endpoint.readers, "is_closing", True)
    await serving
    await asyncio.gather(*chores)
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGQUIT, signal.SIGHUP, signal.SIGUSR1):
        loop.remove_signal_handler(number)
        signal.signal(number, signal.SIG_IGN)  # The state is yet to be sealed.
    return endpoint.readers.running > 0


async def _reload(endpoint: Endpoint) -> None:
    try:
        await endpoint.turns.take(endpoint.keeper.reload, None, is_limited=False)
    except Exception as error:
        endpoint.reload_error = str(error)
        trace = None if isinstance(error, Error | HTTPException) else error
        _LOG.warning("the old ontology goes on serving: %s", error, exc_info=trace)
        return
    endpoint.reload_error, report = None, endpoint.keeper.report()
    for warning in report.warnings:
        _LOG.warning(warning)
    _LOG.info("Read the ontology again; %s inferred.", counted(report.inferred, "triple"))


async def _back_up(endpoint: Endpoint) -> None:
    try:
        _LOG.info(
            "Wrote the backup %s.",
            await asyncio.to_thread(back_up, endpoint.keeper, endpoint.settings.backups),
        )
    except Error as error:
        _LOG.warning("no backup was written: %s", error)


def _notify_systemd(state: str) -> None:
    if address := os.environ.get("NOTIFY_SOCKET"):
        with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
            manager.sendto(state.encode(), "\0" + address[1:] if address[0] == "@" else address)
