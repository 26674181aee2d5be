"""Errors, divided by what the caller must do about them."""

from rdfreason.report import Report

CHECK_FAILED = 5
"""The exit code of a command that has worked, and found that a check which was asked for fails."""


class Error(Exception):
    """Anything that rdfreason reports to its user. The message stands on its own."""

    exit_code = 2
    report: Report | None = None
    """The report of the run that it ended, as far as that got."""


class ConflictError(Error):
    """A server refuses data that is inconsistent, as its report shows."""

    exit_code = 1


class InputError(Error):
    """A file, a store or an argument is wrong: mend it."""

    exit_code = 2


class LimitError(Error):
    """The run hit a limit on time, memory or disk, or fell short of a demanded completeness."""

    exit_code = 3


class StoreUnavailableError(Error):
    """The store is locked or unreachable: try later."""

    exit_code = 4
