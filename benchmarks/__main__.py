"""The command line of the benchmarks."""

import compileall
import functools
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

import rdfreason
from benchmarks.peers import PEERS, Peer, installed
from benchmarks.suites.collection import collection
from benchmarks.suites.compare import compare
from benchmarks.suites.conflicts import bad_links, conflicts
from benchmarks.suites.edits import WORK, edits
from benchmarks.suites.explain import explain
from benchmarks.suites.gates import gates, relations
from benchmarks.suites.nightly import NIGHTS, nightly, unchanged
from benchmarks.suites.ontologies import compile_ontologies, schema
from benchmarks.suites.pace import COMMANDS, growth, pace
from benchmarks.suites.serve import serve
from benchmarks.suites.shapes import SHAPES, shapes
from benchmarks.suites.soak import soak
from benchmarks.suites.value_shapes import VALUE_SHAPES
from benchmarks.university.generate import VARIANTS, generate
from benchmarks.workspace import Dataset, Workspace

ALL_SHAPES = SHAPES | VALUE_SHAPES
DEFAULT_TRIPLES = 100_000
# Fewer may end before the first student.
TRIPLES = click.IntRange(min=1000)
POSITIVE = click.FloatRange(min=0, min_open=True)
FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)
NEW_FOLDER = click.Path(file_okay=False, resolve_path=True, path_type=Path)


def choose_peers(_context: click.Context, _option: click.Parameter, names: str | None) -> list[Peer]:
    if names is None:
        return installed()
    wanted = set(names.lower().split(",")) - {"none"}
    chosen = installed(peer for peer in PEERS if peer.name.lower() in wanted)
    if missing := wanted - {peer.name.lower() for peer in chosen}:
        available = ", ".join(peer.name for peer in installed()) or "none"
        raise click.BadParameter(f"{', '.join(sorted(missing))} is not among those installed: {available}.")
    return chosen


variant_option = click.option("--variant", type=click.Choice(list(VARIANTS)), default="horn")
triples_option = click.option("--triples", type=TRIPLES, default=DEFAULT_TRIPLES)
seed_option = click.option("--seed", default=0)
peers_option = click.option(
    "--peers", callback=choose_peers, help="Names with commas between, or 'none'. By default all installed."
)
folders_argument = click.argument("folders", type=FOLDER, nargs=-1, required=True)


def with_workspace(command: Callable[..., None]) -> Callable[..., None]:
    @click.option("--keep", type=NEW_FOLDER, help="Keep generated data and loaded stores here, for reuse.")
    @click.option("--timeout", type=POSITIVE, default=600, help="Seconds allowed for each run.")
    @functools.wraps(command)
    def run(keep: Path | None, timeout: float, **arguments: Any) -> None:
        # pip compiles what it installs. A checkout's source might be compiled again in every run.
        compileall.compile_dir(Path(rdfreason.__file__).parent, quiet=2)
        with tempfile.TemporaryDirectory(prefix="rdfreason-benchmarks-") as temporary:
            root = keep or Path(temporary)
            root.mkdir(parents=True, exist_ok=True)
            command(Workspace(root, timeout), **arguments)

    return run


@click.group(context_settings={"show_default": True})
def main() -> None:
    """Measure rdfreason. Times are for the whole process, with the store already loaded.

    A FOLDER holds the ontology in tbox* and imp* files, and the data in data* files.
    """


@main.command("generate")
@click.argument("folder", type=NEW_FOLDER)
@variant_option
@triples_option
@seed_option
def generate_command(folder: Path, variant: str, triples: int, seed: int) -> None:
    """Write university data and its ontology into FOLDER."""
    generate(folder, variant, triples, seed)


@main.command("compare")
@click.argument("folder", type=FOLDER, required=False)
@variant_option
@click.option("--triples", "sizes", type=TRIPLES, multiple=True, help="Repeat it to see the growth.")
@seed_option
@peers_option
@with_workspace
def compare_command(
    workspace: Workspace,
    folder: Path | None,
    variant: str,
    sizes: tuple[int, ...],
    seed: int,
    peers: list[Peer],
) -> None:
    """Run rdfreason, the floor and the peers on FOLDER or on generated data."""
    if folder and sizes:
        raise click.UsageError("Give either FOLDER or --triples.")
    generated = (workspace.university(variant, size, seed) for size in sizes or [DEFAULT_TRIPLES])
    compare(workspace, [Dataset.in_folder(folder)] if folder else generated, peers)


@main.command("shapes")
@click.option("--only", type=click.Choice(list(ALL_SHAPES)), multiple=True)
@click.option("--scale", type=POSITIVE, default=1.0, help="Multiply every size by this.")
@with_workspace
def shapes_command(workspace: Workspace, only: tuple[str, ...], scale: float) -> None:
    """Run awkward shapes of data and of ontology, each at two sizes ten times apart."""
    shapes(workspace, {name: ALL_SHAPES[name] for name in only or ALL_SHAPES}, scale)


@main.command("nightly")
@click.argument("folders", type=FOLDER, nargs=-1)
@click.option("--only", type=click.Choice(NIGHTS), multiple=True)
@variant_option
@triples_option
@seed_option
@with_workspace
def nightly_command(
    workspace: Workspace,
    folders: tuple[Path, ...],
    only: tuple[str, ...],
    variant: str,
    triples: int,
    seed: int,
) -> None:
    """Run again after no change on each folder, or after several kinds of change to generated data."""
    if folders:
        unchanged(workspace, map(Dataset.in_folder, folders))
    else:
        nightly(workspace, variant, triples, seed, only or NIGHTS)


@main.command("edits")
@click.argument("folders", type=FOLDER, nargs=-1)
@variant_option
@triples_option
@seed_option
@click.option("--work", type=click.Choice(WORK), multiple=True, default=["one"])
@click.option("--count", type=click.IntRange(min=2), default=1000, help="How many edits or questions.")
@with_workspace
def edits_command(
    workspace: Workspace,
    folders: tuple[Path, ...],
    variant: str,
    triples: int,
    seed: int,
    work: tuple[str, ...],
    count: int,
) -> None:
    """Edit and ask a reasoner that stays, on each folder or on generated data."""
    datasets = map(Dataset.in_folder, folders) if folders else [workspace.university(variant, triples, seed)]
    edits(workspace, datasets, work, count, seed)


@main.command("serve")
@variant_option
@click.option("--triples", type=TRIPLES, default=1_000_000)
@seed_option
@click.option(
    "--count", type=click.IntRange(8, 1000), default=1000, help="How many facts to edit and ask for."
)
@with_workspace
def serve_command(workspace: Workspace, variant: str, triples: int, seed: int, count: int) -> None:
    """Update and query `rdfreason serve` over loopback, beside `oxigraph serve`."""
    serve(workspace, workspace.university(variant, triples, seed), count, seed)


@main.command("soak")
@triples_option
@seed_option
@click.option("--minutes", type=POSITIVE, default=10.0)
@with_workspace
def soak_command(workspace: Workspace, triples: int, seed: int, minutes: float) -> None:
    """Read and write through `rdfreason serve`, kill it now and then, and check that nothing is lost."""
    soak(workspace, workspace.university("horn", triples, seed), minutes, seed)


@main.command("conflicts")
@variant_option
@triples_option
@seed_option
@click.option("--bad", type=click.IntRange(min=1), default=1000, help="How many bad records to plant.")
@click.option("--links", is_flag=True, help="Plant bad owl:sameAs, and run with and without --trust.")
@with_workspace
def conflicts_command(
    workspace: Workspace, variant: str, triples: int, seed: int, bad: int, links: bool
) -> None:
    """Find and skip bad records, against a run on clean data."""
    (bad_links if links else conflicts)(workspace, variant, triples, seed, bad)


@main.command("explain")
@click.argument("folder", type=FOLDER)
@click.option("--facts", type=click.IntRange(min=1), default=5, help="How many facts to explain.")
@seed_option
@with_workspace
def explain_command(workspace: Workspace, folder: Path, facts: int, seed: int) -> None:
    """Explain a sample of the facts inferred from FOLDER."""
    explain(workspace, Dataset.in_folder(folder), facts, seed)


@main.command("schema")
@folders_argument
@peers_option
@with_workspace
def schema_command(workspace: Workspace, folders: tuple[Path, ...], peers: list[Peer]) -> None:
    """Classify each folder's ontology, beside the complete reasoners."""
    classifiers = [peer for peer in peers if peer.complete]
    schema(workspace, [Dataset.in_folder(folder) for folder in folders], classifiers)


@main.command("pace")
@folders_argument
@click.option("--command", "commands", type=click.Choice(list(COMMANDS)), multiple=True)
@peers_option
@with_workspace
def pace_command(
    workspace: Workspace, folders: tuple[Path, ...], commands: tuple[str, ...], peers: list[Peer]
) -> None:
    """Run materialize and check on each folder, beside the complete reasoners."""
    datasets = [Dataset.in_folder(folder) for folder in folders]
    pace(workspace, datasets, commands or list(COMMANDS), [peer for peer in peers if peer.complete])


@main.command("collection")
@folders_argument
@peers_option
@with_workspace
def collection_command(workspace: Workspace, folders: tuple[Path, ...], peers: list[Peer]) -> None:
    """Classify and realize each folder with infer, beside the first complete reasoner, and sum up."""
    peer = next((peer for peer in peers if peer.complete), None)
    collection(workspace, [Dataset.in_folder(folder) for folder in folders], peer)


@main.command("gates")
@folders_argument
@with_workspace
def gates_command(workspace: Workspace, folders: tuple[Path, ...]) -> None:
    """Check each folder's ontology with all four gates, and with none."""
    gates(workspace, map(Dataset.in_folder, folders))


@main.command("relations")
@folders_argument
@click.option("--property", "properties", multiple=True, default=["all"])
@with_workspace
def relations_command(workspace: Workspace, folders: tuple[Path, ...], properties: tuple[str, ...]) -> None:
    """Write the relations between each folder's classes, and their hierarchy."""
    relations(workspace, map(Dataset.in_folder, folders), properties)


@main.command("growth")
@click.option("--classes", type=click.IntRange(min=100), default=35_000)
@seed_option
@with_workspace
def growth_command(workspace: Workspace, classes: int, seed: int) -> None:
    """Run a generated ontology like the Gene Ontology, and one of ten times its size."""
    growth(workspace, classes, seed)


@main.command("compile")
@folders_argument
@with_workspace
def compile_command(workspace: Workspace, folders: tuple[Path, ...]) -> None:
    """Compile each folder's ontology."""
    compile_ontologies(workspace, [Dataset.in_folder(folder) for folder in folders])


if __name__ == "__main__":
    main(prog_name="python -m benchmarks")
