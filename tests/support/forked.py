"""The command line in a process of its own, forked from one that has already imported the reasoner.

That takes a tenth of the time of a fresh Python. The tests' own process cannot be forked, since RocksDB's
threads would be missing in the copy.
"""

import gc
import multiprocessing
import os
import pkgutil
import signal
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from multiprocessing.reduction import DupFd

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(
    [
        *("clingo", "dd.cudd", "psutil", "pytest", "rdflib.plugins.sparql", "scipy.sparse.csgraph"),
        *(
            "rdfreason.api",
            "rdfreason.server.running",
            "rdfreason.showing.table",
            "rdfreason.commands.compile",
            "rdfreason.sources.store.query",
        ),
    ]
)


class Forked:
    """Has what the tests need of `subprocess.Popen`.

    The Python code in `patch` runs before the command. If `into` is a file descriptor, both standard output
    and standard error go there.
    """

    def __init__(self, arguments, patch="", cwd=None, into=None):
        (their_input, stdin), (stdout, their_output), (stderr, their_errors) = (os.pipe() for _ in range(3))
        theirs = their_input, their_output, their_errors
        given = list(map(str, arguments)), patch, os.fspath(cwd or os.getcwd()), dict(os.environ)
        streams = theirs if into is None else (their_input, into, into)
        self._process = _CONTEXT.Process(target=_main, args=(list(map(_Descriptor, streams)), *given))
        self._process.start()
        for descriptor in theirs:
            os.close(descriptor)
        self.pid = self._process.pid
        self.stdin, self.stdout, self.stderr = map(_text_file, (stdin, stdout, stderr), "wrr")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._process.kill()
        self._process.join()  # before its input closes, which would let a stopped worker go on
        for stream in (self.stdin, self.stdout, self.stderr):
            stream.close()

    @property
    def returncode(self):
        return self._process.exitcode

    def send_signal(self, number):
        os.kill(self.pid, number)

    def wait(self, timeout):
        self._process.join(timeout)
        if self.returncode is None:
            self._process.kill()
            raise TimeoutError(f"the command has not ended within {timeout} s")
        return self.returncode

    def communicate(self, input="", timeout=120):
        with ThreadPoolExecutor(2) as pool:
            texts = [pool.submit(stream.read) for stream in (self.stdout, self.stderr)]
            with suppress(BrokenPipeError), self.stdin:
                self.stdin.write(input)
            self.wait(timeout)
        return tuple(text.result() for text in texts)


class _Descriptor:
    """Arrives in the other process as the number of the same open file."""

    def __init__(self, number):
        self._number = number

    def __reduce__(self):
        return _detached, (DupFd(self._number),)


def _detached(duplicate):
    return duplicate.detach()


def _text_file(descriptor, mode):
    return open(descriptor, mode, encoding="utf-8")


def _main(descriptors, arguments, patch, cwd, environment):
    from rdfreason.cli import main

    gc.freeze()  # A collection would copy every page of the process that this one was forked from.
    os.setsid()
    signal.signal(signal.SIGINT, signal.default_int_handler)
    for standard, descriptor in enumerate(descriptors):
        os.dup2(descriptor, standard)
    for descriptor in set(descriptors):
        os.close(descriptor)
    sys.stdin, sys.stdout, sys.stderr = map(_text_file, (0, 1, 2), "rww")
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(environment)
    tempfile.tempdir = None
    exec(patch, globals())
    main(arguments, prog_name="rdfreason")


def stop():
    """Prints the process id, and waits until standard input is closed. It is for use in a patch."""
    os.write(1, b"%d\n" % os.getpid())
    os.read(0, 1)


def stop_at(place, when):
    """Makes the first call of the function at `place` stop, "before" or "after" its work."""
    owner, _, name = place.rpartition(".")
    owner = pkgutil.resolve_name(owner)
    original = getattr(owner, name)

    def stopping(*arguments, **keywords):
        setattr(owner, name, original)
        if when == "before":
            stop()
        result = original(*arguments, **keywords)
        if when == "after":
            stop()
        return result

    setattr(owner, name, stopping)
