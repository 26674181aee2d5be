"""A STORE that may be left out before a command's other arguments. Their number says whether it is."""

from collections.abc import Callable
from typing import Any

import click

from rdfreason.cli.options import F


def store_and(others: str) -> Callable[[F], F]:
    return click.argument("store", nargs=-1, metavar=f"[STORE] {others}")


def after_the_store(given: dict[str, Any], wanted: str) -> tuple[str, ...]:
    """Gives an argument for each word of `wanted`, and leaves just the store, or None, in the options."""
    arguments, count = given["store"], len(wanted.split())
    if len(arguments) not in (count, count + 1):
        expected = f"{wanted}, with or without a STORE before it" if wanted else "no argument but a STORE"
        raise click.UsageError(f"expected {expected}, and got {len(arguments)} arguments")
    given["store"] = arguments[0] if len(arguments) > count else None
    if given["store"] is None and not (given["tbox"] or given["data"]):
        place = f" before {wanted}" if wanted else ""
        raise click.UsageError(f"give a STORE{place}, or --tbox FILE or --data FILE")
    return arguments[len(arguments) - count :]
