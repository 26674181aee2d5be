"""What can be said of a data range on its own, before any clause is made of it."""

from collections.abc import Iterator
from functools import reduce
from operator import and_, or_

from rdfreason.model.concepts import And, Concept, Datatype, Literal, Not, OneOf, Opaque, Or, parts
from rdfreason.model.manchester import Manchester, local_name
from rdfreason.values.cells import CellSet, Partition, TooIntricateError, is_decidable, numbers_in
from rdfreason.values.facets import UnusableFacetError, fitted_bound
from rdfreason.values.ranges import Elementary, Facet, OfType
from rdfreason.values.spaces import value_of

_ANY_LITERAL = "http://www.w3.org/2000/01/rdf-schema#Literal"


def elementary(concept: object) -> Elementary | None:
    """Gives the data range that an atom in negation normal form is, if it is one."""
    match concept:
        case Datatype("", ((facet, bound),)):
            return Facet(facet, value_of(bound))
        case Datatype(name):
            return OfType(name)
        case OneOf((Literal() as member,)):
            return value_of(member)
    return None


def conjuncts(restricted: Datatype) -> Iterator[Concept]:
    """Gives the datatype and each facet as a range of its own. A facet that cannot be used is opaque."""
    if restricted.name != _ANY_LITERAL:
        yield Datatype(restricted.name)
    for facet, bound in restricted.facets:
        try:
            yield Datatype("", ((facet, fitted_bound(restricted.name, facet, bound)),))
        except UnusableFacetError as error:
            text = Manchester(str).expression(Datatype(restricted.name, ((facet, bound),)))
            yield Opaque(text, f"the facet {local_name(facet)} of {local_name(restricted.name)} {error}")


def has_at_least(number: int, data_range: Concept) -> bool | None:
    """Says whether a range in negation normal form has so many values, or None if that is not known."""
    if not is_decided(data_range):
        return None
    try:
        partition = Partition(ranges_in(data_range))
    except TooIntricateError:
        return None
    cells = list(partition.cells.values())
    return sum(cells[i].size for i in numbers_in(cells_in(data_range, partition))) >= number


def is_decided(data_range: Concept) -> bool:
    """Says whether a range in negation normal form is made of ranges that a `Partition` can take."""
    atoms = (elementary(part) for part in parts(data_range) if not isinstance(part, And | Or | Not))
    return all(atom and is_decidable(atom) for atom in atoms)


def ranges_in(data_range: Concept) -> Iterator[Elementary]:
    return filter(None, map(elementary, parts(data_range)))


def cells_in(data_range: Concept, partition: Partition) -> CellSet:
    """Gives the cells of a range that `is_decided`, in a partition that has all its parts."""
    match data_range:
        case And(operands):
            return reduce(and_, (cells_in(each, partition) for each in operands), partition.everything)
        case Or(operands):
            return reduce(or_, (cells_in(each, partition) for each in operands), 0)
        case Not(operand):
            return partition.everything ^ cells_in(operand, partition)
    (part,) = ranges_in(data_range)
    return partition.cells_of[part]
