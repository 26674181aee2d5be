"""The command line. Each command imports its work inside the worker process, so `--help` is quick."""

import os
import sys
from typing import Any, NoReturn

import click

from rdfreason import __version__
from rdfreason.cli import explaining, infer, questions, reasoning, serve, signals, stores
from rdfreason.cli.completion import complete_file_names
from rdfreason.cli.display import say
from rdfreason.errors import Error, LimitError


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            try:
                signals.catch()
                return super().invoke(ctx)
            finally:
                signals.hold()
        except Error as error:
            _fail(error)
        except OSError as error:  # such as a full disk under the temporary directory
            _fail(LimitError(str(error)))
        except KeyboardInterrupt:  # click would exit with 1, which means inconsistent
            sys.exit(130)
        finally:
            signals.ignore()


def _fail(error: Error) -> NoReturn:
    if signals.has_published():
        if not isinstance(error, signals.SignalError):
            say([f"warning: the result was written, but: {error}"], err=True)
        os._exit(0)  # Python's own exit would wait for the pipe that held up the summary.
    say([f"error: {error}"], err=True)
    sys.exit(error.exit_code)


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(__version__)
def main() -> None:
    """An OWL reasoner for Oxigraph stores.

    STORE is the store's directory, or the URL of the server that holds it.

    \b
    Exit codes: 0 done; 1 inconsistent; 2 bad input; 3 a limit was hit, or
    --require-complete was not met; 4 the store is locked or unreachable;
    5 a check that was asked for has failed.
    """
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # nothing here multiplies matrices
    # Python has None for a stream that was closed, as by `>&-` in a cron line.
    sys.stdout = sys.stdout or open(os.devnull, "w")  # noqa: SIM115
    sys.stderr = sys.stderr or open(os.devnull, "w")  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")


for _command in (
    reasoning.materialize,
    serve.serve,
    infer.infer,
    stores.load,
    questions.query,
    questions.ask,
    explaining.explain,
    explaining.entails,
    reasoning.check,
    stores.status,
    stores.clear,
    reasoning.compile_,
):
    complete_file_names(_command)
    main.add_command(_command)
