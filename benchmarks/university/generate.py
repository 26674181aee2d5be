"""A seeded, endless stream of universities, cut off at the size asked for."""

from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path
from random import Random

from benchmarks.university.department import PASTIMES, Department, World
from benchmarks.university.vocabulary import individual, text, typed

VARIANTS = {
    "horn": ("horn.ttl",),
    "disjunctive": ("horn.ttl", "disjunctive.ttl"),
    "duplicates": ("horn.ttl", "duplicates.ttl"),
}


def generate(folder: Path, variant: str, triples: int, seed: int) -> None:
    """Write tbox.ttl and data.nt. A smaller data set is a prefix of a larger one with the same seed."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "tbox.ttl").write_text(ontology(variant), encoding="utf-8")
    with (folder / "data.nt").open("w", encoding="utf-8") as data:
        data.writelines(islice(data_lines(variant, seed), triples))


def ontology(variant: str) -> str:
    return "\n".join(Path(__file__).with_name(name).read_text(encoding="utf-8") for name in VARIANTS[variant])


def data_lines(variant: str, seed: int) -> Iterator[str]:
    """Distinct N-Triples lines, without end."""
    world = World(Random(seed), disjunctive=variant == "disjunctive", duplicates=variant == "duplicates")
    if world.disjunctive:
        for kind, pastimes in PASTIMES.items():
            yield from (typed(pastime, kind) for pastime in pastimes)
    for number in count():
        world.universities = number + 1
        university = individual(f"u{number}")
        yield typed(university, "University")
        yield text(university, "name", f"University {number}")
        for department in range(world.random.randint(2, 14)):
            yield from Department(world, university, f"u{number}/d{department}").lines()
