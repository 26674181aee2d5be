"""The files of a benchmark: its inputs, what is prepared from them, and scratch space for each run."""

import hashlib
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import click
from pyoxigraph import Store

from benchmarks.university.generate import generate

RDFREASON = (sys.executable, "-m", "rdfreason")


@dataclass(frozen=True)
class Dataset:
    name: str
    ontology: tuple[Path, ...]
    data: tuple[Path, ...]

    @staticmethod
    def in_folder(folder: Path) -> "Dataset":
        folder = folder.resolve()
        ontology = (*sorted(folder.glob("tbox*")), *sorted(folder.glob("imp*")))
        if not ontology:
            raise click.UsageError(f"{folder} has no tbox* file.")
        return Dataset(folder.name, ontology, tuple(sorted(folder.glob("data*"))))


@dataclass(frozen=True)
class Workspace:
    root: Path
    timeout: float

    def prepared(self, name: str, build: Callable[[Path], object]) -> Path:
        """The file or folder of this name. `build` makes it unless it is there, and complete, already."""
        path = self.root / name
        if not path.exists():
            with self.scratch() as scratch:
                build(scratch / name)
                (scratch / name).rename(path)
        return path

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        with tempfile.TemporaryDirectory(prefix="scratch-", dir=self.root) as folder:
            yield Path(folder)

    def university(self, variant: str, triples: int, seed: int) -> Dataset:
        name = f"{variant}-{triples}-seed{seed}"
        return Dataset.in_folder(self.prepared(name, lambda path: generate(path, variant, triples, seed)))

    def loaded_store(self, files: Sequence[Path]) -> Path:
        """A store of these files, only to be read."""
        return self.prepared(f"store-{fingerprint(files)}", lambda path: _load(path, files))

    @contextmanager
    def fresh_store(self, files: Sequence[Path]) -> Iterator[Path]:
        """A store of these files that a run may change."""
        with self.scratch() as scratch:
            yield shutil.copytree(self.loaded_store(files), scratch / "store")


def fingerprint(files: Sequence[Path]) -> str:
    versions = [(str(file), file.stat().st_size, file.stat().st_mtime_ns) for file in files]
    return hashlib.sha256(repr(versions).encode()).hexdigest()[:12]


def _load(store: Path, files: Sequence[Path]) -> None:
    if not files:
        Store(store).flush()
        return
    loading = subprocess.run([*RDFREASON, "load", store, *files], capture_output=True, text=True)
    if loading.returncode:
        raise click.ClickException(f"rdfreason load failed: {loading.stderr.strip()}")
