"""One department, with a size, a make-up and a standard of record keeping of its own.

Each individual gets its true classes first, and the data then states only some of what is true. That keeps
the data consistent, whatever is left out.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from random import Random

from benchmarks.university.vocabulary import individual, integer, link, same, text, typed

PASTIMES = {
    kind: [individual(f"pastime/{kind.lower()}{number}") for number in range(size)]
    for kind, size in (("Sport", 14), ("Art", 9), ("Game", 6))
}
ALL_PASTIMES = [pastime for pastimes in PASTIMES.values() for pastime in pastimes]
RANKS = ("FullProfessor", "AssociateProfessor", "JuniorProfessor", "Lecturer")
SYLLABLES = ("an", "bel", "cor", "da", "el", "fi", "gun", "ha", "is", "jo", "ka", "lu", "mar", "no", "ri")
NAMES = [(first + second).title() for first in SYLLABLES for second in SYLLABLES]
# Links between universities go to a sample of earlier individuals, so that memory does not grow.
SAMPLE_SIZE = 5000


@dataclass
class World:
    """What the departments share."""

    random: Random
    disjunctive: bool
    duplicates: bool
    universities: int = 0
    professors: list[str] = field(default_factory=list)
    publications: list[str] = field(default_factory=list)

    def remember(self, sample: list[str], newcomers: list[str]) -> None:
        for newcomer in newcomers:
            if len(sample) < SAMPLE_SIZE:
                sample.append(newcomer)
            else:
                sample[self.random.randrange(SAMPLE_SIZE)] = newcomer

    def any_university(self) -> str:
        # Some are never described, and known only as the place of a degree.
        return individual(f"u{self.random.randrange(self.universities + 20)}")


class Department:
    def __init__(self, world: World, university: str, path: str) -> None:
        self.world, self.random, self.university, self.path = world, world.random, university, path
        self.iri = individual(path)
        self.share_typed = self.random.uniform(0.6, 1)
        self.share_with_contact = self.random.uniform(0.6, 1)
        self.research_activity = self.random.uniform(0.1, 1)
        size = min(3 + int(self.random.lognormvariate(2, 0.8)), 150)
        self.groups = self._named("group", size * self.research_activity / 3)
        self.academics = self._named("academic", size)
        self.staff = self._named("staff", size * self.random.uniform(0, 0.5))
        self.basic_courses = self._named("basic", size * self.random.uniform(0.6, 1.5))
        self.advanced_courses = self._named("advanced", size * self.random.uniform(0.2, 1))
        self.courses = self.basic_courses + self.advanced_courses
        self.undergraduates = self._named("undergraduate", size * self.random.uniform(1, 12))
        self.graduates = self._named("graduate", size * self.research_activity * 4)
        self.publications = self._named("publication", size * self.research_activity * 8)
        weights = [self.random.uniform(0.2, 1) for _ in RANKS]
        self.ranks = ["FullProfessor", *self.random.choices(RANKS, weights, k=len(self.academics) - 1)]
        self.professors = [
            academic for academic, rank in zip(self.academics, self.ranks, strict=True) if rank != "Lecturer"
        ]

    def lines(self) -> Iterator[str]:
        yield from self._organization()
        for academic, rank in zip(self.academics, self.ranks, strict=True):
            yield from self._academic(academic, rank)
        for employee in self.staff:
            yield from self._person(employee, self.random.choice(("Technician", "Secretary")))
            yield link(employee, "worksFor", self.iri)
        for course in self.basic_courses:
            yield from self._course(course, "BasicCourse")
        for course in self.advanced_courses:
            yield from self._course(course, "AdvancedCourse")
        for student in self.undergraduates:
            yield from self._student(student, "Undergraduate", self.basic_courses, share_advised=0.08)
        for student in self.graduates:
            yield from self._graduate(student)
        for publication in self.publications:
            yield from self._publication(publication)
        self.world.remember(self.world.professors, self.professors)
        self.world.remember(self.world.publications, self.publications)

    def _organization(self) -> Iterator[str]:
        yield from self._perhaps_typed(self.iri, "Department")
        yield text(self.iri, "name", f"Department of {self.random.choice(NAMES)} Studies")
        yield link(self.iri, "partOf", self.university)
        yield link(self.academics[0], "heads", self.iri)
        for number, group in enumerate(self.groups):
            yield from self._perhaps_typed(group, "ResearchGroup")
            yield link(group, "partOf", self.random.choice([self.iri, *self.groups[:number]]))

    def _person(self, person: str, class_name: str) -> Iterator[str]:
        yield from self._perhaps_typed(person, class_name)
        given, family = self.random.choices(NAMES, k=2)
        yield text(person, "name", f"{given} {family}")
        if self._chance(self.share_with_contact):
            yield text(person, "email", f"{given}.{family}@{self.path.replace('/', '.')}.example.org")
        if self._chance(self.share_with_contact):
            yield text(person, "phone", f"555-{self.random.getrandbits(23):07}")
        if self.world.disjunctive and self._chance(0.4):
            athlete = self._chance(0.1)
            if athlete:
                yield typed(person, "Athlete")
            for pastime in self._some(PASTIMES["Sport"] if athlete else ALL_PASTIMES, 0, 4):
                yield link(person, "enjoys", pastime)

    def _academic(self, academic: str, rank: str) -> Iterator[str]:
        if self.world.disjunctive and self._chance(0.3):
            rank = "Untenured" if rank in ("JuniorProfessor", "Lecturer") else "Tenured"
        yield from self._person(academic, rank)
        for employer in (self.iri, *self._some(self.groups, 0, 1)):
            yield link(academic, "worksFor", employer)
        for degree in self._some(["firstDegreeFrom", "doctorateFrom"], 0, 2):
            yield link(academic, degree, self.world.any_university())
        if self._chance(self.research_activity):
            for colleague in self._some(self.world.professors, 1, 3):
                yield link(academic, "collaboratesWith", colleague)

    def _course(self, course: str, level: str) -> Iterator[str]:
        yield from self._perhaps_typed(course, level)
        yield text(course, "name", f"{self.random.choice(NAMES)} {self.random.randint(100, 499)}")
        for teacher in self._some(self.academics, 0, 2):
            yield link(teacher, "teaches", course)
        if level == "AdvancedCourse":
            for earlier in self._some(self.basic_courses, 0, 2):
                yield link(course, "buildsOn", earlier)
        if self.world.disjunctive and self._chance(0.2):
            yield typed(course, self.random.choice(("Practical", "Practical", "LabCourse", "FieldCourse")))

    def _student(self, student: str, level: str, courses: list[str], share_advised: float) -> Iterator[str]:
        yield from self._person(student, level)
        yield text(student, "registrationNumber", number := f"R{self.random.getrandbits(40):010X}")
        if self.world.duplicates and self._chance(0.06):
            again = student.replace(">", "/again>")
            yield text(again, "registrationNumber", number) if self._chance(0.5) else same(again, student)
            yield link(again, "takes", self.random.choice(courses))
        if self._chance(0.9):
            yield link(student, "memberOf", self.iri)
        part_time = self.world.disjunctive and self._chance(0.1)
        if part_time:
            yield typed(student, "PartTimeStudent")
        for course in self._some(courses, 0, 2 if part_time else 6):
            yield link(student, "takes", course)
        if self._chance(share_advised):
            external = self.world.professors and self._chance(0.1)
            advisor = self.random.choice(self.world.professors if external else self.professors)
            yield link(student, "advisor", advisor)
            if self.world.disjunctive and self._chance(0.01):
                yield link(student, "advisor", advisor.replace(">", "/alias>"))

    def _graduate(self, student: str) -> Iterator[str]:
        level = "DoctoralStudent" if self._chance(self.research_activity / 2) else "Graduate"
        yield from self._student(student, level, self.courses, share_advised=0.6)
        if self._chance(0.7):
            yield link(student, "firstDegreeFrom", self.world.any_university())
        if self._chance(0.2):
            yield link(student, "assistsIn", self.random.choice(self.basic_courses))
        if self._chance(0.2):
            yield typed(student, "ResearchAssistant")
            if self._chance(0.3):
                yield link(student, "worksFor", self.random.choice(self.groups))

    def _publication(self, publication: str) -> Iterator[str]:
        kind = self.random.choices(("Article", "Report", "Book"), (7, 2, 1))[0]
        yield from self._perhaps_typed(publication, kind)
        yield text(publication, "name", "On " + " and ".join(self.random.choices(NAMES, k=2)))
        if self._chance(0.8):
            yield integer(publication, "year", self.random.randint(1980, 2025))
        local_authors = self._some(self.academics, 1, 2) + self._some(self.graduates, 0, 2)
        for author in local_authors + self._some(self.world.professors, 0, 1):
            yield link(publication, "author", author)
        for cited in self._some(self.world.publications, 0, 3):
            yield link(publication, "cites", cited)

    def _named(self, kind: str, about: float) -> list[str]:
        return [individual(f"{self.path}/{kind}{number}") for number in range(max(1, round(about)))]

    def _perhaps_typed(self, subject: str, class_name: str) -> Iterator[str]:
        if self._chance(self.share_typed):
            yield typed(subject, class_name)

    def _chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def _some(self, population: list[str], fewest: int, most: int) -> list[str]:
        return self.random.sample(population, min(len(population), self.random.randint(fewest, most)))
