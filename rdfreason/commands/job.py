"""What a run is asked to do."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import IO

from rdfreason.reading.given_files import File, Input
from rdfreason.reasoner.inference.compilation import Method
from rdfreason.reasoner.selection import Selection
from rdfreason.sources.store.names import INFERRED
from rdfreason.sources.store.opening import Location


@dataclass(frozen=True)
class Job:
    """What to reason over, and how."""

    store: Location | None
    tbox: Sequence[Input] = ()
    rules: Sequence[File] = ()
    data: Sequence[Input] = ()
    sources: Sequence[str] = ()
    fetch_imports: bool = False
    wait: float = 0
    skip_conflicts: bool = False
    method: Method = field(default_factory=Method)
    unique_names: bool = False
    prefixes: Mapping[str, str] = field(default_factory=dict)
    """Those that the user gives for a question, which come before all others."""
    patches: Sequence[File] = ()
    fresh: bool = False
    """Whether to ignore the state that lies beside the store's files."""
    trust: Sequence[str] = ()
    """Graphs in falling order of trust. A conflict that is skipped costs only its least trusted triples."""

    ignore_imports: Sequence[str] = ()

    def named_files(self) -> list[File]:
        given = *self.tbox, *self.rules, *self.data, *self.patches
        return [each for each in given if isinstance(each, str | os.PathLike)]


@dataclass(frozen=True)
class Output:
    """What `materialize` writes, and where."""

    graph: str = INFERRED
    dry_run: bool = False
    require_complete: bool = False
    selection: Selection = Selection()
    replace: bool = False
    """Whether the graphs that the job's data goes into are to hold nothing else."""
    force: bool = False
    changes: IO[bytes] | None = None
    """Where the change goes as an RDF Patch."""
    overwrite: bool = False
    """Whether to remove from our graph what another program has put there."""
