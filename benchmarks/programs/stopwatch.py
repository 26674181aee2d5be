"""Usage: stopwatch.py TIMEOUT COMMAND...  Prints the command's seconds, peak bytes and exit code.

A process inherits its parent's peak memory, so the command is started from this small one. The peak is that
of the largest process in the command's tree.
"""

import os
import signal
import sys
import time


def main(timeout: float, command: list[str]) -> None:
    discard_output = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    start = time.perf_counter()
    # A process group of its own lets one signal stop the command's workers too.
    child = os.posix_spawnp(command[0], command, os.environ, file_actions=discard_output, setpgroup=0)
    for reason in (signal.SIGALRM, signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(reason, lambda *_: os.killpg(child, signal.SIGKILL))
    signal.setitimer(signal.ITIMER_REAL, timeout)
    _, status, usage = os.wait4(child, 0)
    signal.setitimer(signal.ITIMER_REAL, 0)
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(time.perf_counter() - start, peak_bytes, os.waitstatus_to_exitcode(status))


if __name__ == "__main__":
    main(float(sys.argv[1]), sys.argv[2:])
