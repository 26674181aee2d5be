"""What can be said of a data range on its own, before any clause is made of it."""

from collections.abc import Iterator

from rdfreason.model.concepts import And, Concept, Datatype, Literal, Not, OneOf, Opaque, Or, parts
from rdfreason.model.manchester import Manchester, local_name
from rdfreason.values.cells import Partition, Signature, TooIntricateError, is_decidable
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
    atoms = [elementary(part) for part in parts(data_range) if not isinstance(part, And | Or | Not)]
    ranges = [atom for atom in atoms if atom and is_decidable(atom)]
    if len(ranges) < len(atoms):
        return None
    try:
        cells = Partition(ranges).cells
    except TooIntricateError:
        return None
    return sum(cell.size for signature, cell in cells.items() if _holds(data_range, signature)) >= number


def _holds(data_range: Concept, signature: Signature) -> bool:
    match data_range:
        case And(operands):
            return all(_holds(operand, signature) for operand in operands)
        case Or(operands):
            return any(_holds(operand, signature) for operand in operands)
        case Not(operand):
            return not _holds(operand, signature)
    return elementary(data_range) in signature
