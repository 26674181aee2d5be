"""Generated knowledge bases as lines of Turtle, each in its own file or graph so that a citation names it."""

from itertools import combinations

import rdfreason
from rdfreason.model import axioms as a
from rdfreason.model import concepts as c
from tests.support.helpers import PREFIXES, inferred, store_with, write
from tests.support.knowledge_bases import CLASSES, DATA_PROPERTIES, NON_SIMPLE, SIMPLE, of_any_kind

PROPERTIES = SIMPLE + NON_SIMPLE
_OPERATORS = {
    c.And: "owl:intersectionOf",
    c.Or: "owl:unionOf",
    c.RoleAnd: "rr:intersectionOf",
    c.RoleOr: "rr:unionOf",
    c.Not: "owl:complementOf",
    c.RoleNot: "rr:complementOf",
    c.OneOf: "owl:oneOf",
    c.Some: "owl:someValuesFrom",
    c.Only: "owl:allValuesFrom",
    c.AtLeast: "owl:minQualifiedCardinality",
    c.AtMost: "owl:maxQualifiedCardinality",
    c.Exactly: "owl:qualifiedCardinality",
    a.SubClassOf: "rdfs:subClassOf",
    a.EquivalentClasses: "owl:equivalentClass",
    a.DisjointClasses: "owl:disjointWith",
    a.SubPropertyOf: "rdfs:subPropertyOf",
    a.DisjointProperties: "owl:propertyDisjointWith",
    a.Domain: "rdfs:domain",
    a.Range: "rdfs:range",
    a.SameAtom: "swrl:SameIndividualAtom",
    a.DifferentAtom: "swrl:DifferentIndividualsAtom",
}


def generated(seed):
    """Gives an ontology as a whole Turtle document, and its data as lines of one triple each.

    The lines use the ontology's prefixes, which are `helpers.PREFIXES`. The data may be inconsistent.
    """
    base = of_any_kind(seed)
    return PREFIXES + ontology_of(base), lines_of(base)


def ontology_of(base):
    declared = [f":{name} a owl:Class ." for name in CLASSES]
    declared += [f":{name} a owl:ObjectProperty ." for name in PROPERTIES]
    declared += [f":{name} a owl:DatatypeProperty ." for name in DATA_PROPERTIES]
    declared += [f":{name} a swrl:Variable ." for name in "xyz"]
    declared += [f":i{node} a owl:NamedIndividual ." for node in range(base.size)]
    return "\n".join([" ".join(declared), *map(turtle, base.axioms)])


def lines_of(base):
    lines = [f":i{node} a :{name} ." for name, node in base.types]
    for name, one, other in base.links:
        lines.append(f":i{one} {'owl:sameAs' if name == '=' else ':' + name} :i{other} .")
    lines += [f":i{node} :{name} {turtle(literal)} ." for name, node, literal in base.values]
    pairs = (pair for group in base.different for pair in combinations(group, 2))
    return sorted({*lines, *(f":i{one} owl:differentFrom :i{other} ." for one, other in pairs)})


def turtle(part):
    word = _OPERATORS.get(type(part))
    match part:
        case c.Literal(text, datatype):
            return f'"{text}"^^<{datatype}>'
        case str():
            return f":i{part}"
        case c.TOP_ROLE:
            return "owl:topObjectProperty"
        case tuple() if type(part) is tuple:
            return f"( {' '.join(map(turtle, part))} )"
        case c.Role(name, inverse=True):
            return f"[ owl:inverseOf :{name} ]"
        case c.Class(name) | c.Role(name) | a.Variable(name):
            return f":{name}"
        case c.And(()):
            return "owl:Thing"
        case c.Datatype(name, ()):
            return f"<{name}>"
        case c.Datatype(name, facets):
            bounds = " ".join(f"[ <{facet}> {turtle(bound)} ]" for facet, bound in facets)
            return f"[ a rdfs:Datatype ; owl:onDatatype <{name}> ; owl:withRestrictions ( {bounds} ) ]"
        case c.Not(x) if c.is_data_range(x):
            return f"[ a rdfs:Datatype ; owl:datatypeComplementOf {turtle(x)} ]"
        case c.And(x) | c.Or(x) | c.OneOf(x) if c.is_data_range(part):
            return f"[ a rdfs:Datatype ; {word} {turtle(x)} ]"
        case c.OneOf(x):
            return f"[ {word} {turtle(x)} ]"
        case c.HasSelf(role):
            return f"[ owl:onProperty {turtle(role)} ; owl:hasSelf true ]"
        case c.Some(role, c.OneOf((member,))):
            return f"[ owl:onProperty {turtle(role)} ; owl:hasValue {turtle(member)} ]"
        case c.And(x) | c.Or(x) | c.RoleAnd(x) | c.RoleOr(x) | c.Not(x) | c.RoleNot(x):
            return f"[ {word} {turtle(x)} ]"
        case c.Some(role, filler) | c.Only(role, filler):
            return f"[ owl:onProperty {turtle(role)} ; {word} {turtle(filler)} ]"
        case c.AtLeast(n, role, filler) | c.AtMost(n, role, filler) | c.Exactly(n, role, filler):
            on = "owl:onDataRange" if c.is_data(role) else "owl:onClass"
            return f"[ owl:onProperty {turtle(role)} ; {word} {n} ; {on} {turtle(filler)} ]"
        case a.PropertyChain(links, role):
            return f"{turtle(role)} owl:propertyChainAxiom {turtle(links)} ."
        case a.HasKey(concept, roles):
            return f"{turtle(concept)} owl:hasKey {turtle(roles)} ."
        case a.SubClassOf(x, y) | a.EquivalentClasses(x, y) | a.SubPropertyOf(x, y):
            return f"{turtle(x)} {word} {turtle(y)} ."
        case a.Domain(x, y) | a.Range(x, y) | a.DisjointClasses((x, y)) | a.DisjointProperties((x, y)):
            return f"{turtle(x)} {word} {turtle(y)} ."
        case a.ClassAssertion(individual, concept):
            return f"{turtle(individual)} a {turtle(concept)} ."
        case a.DifferentIndividuals(members):
            return f"[] a owl:AllDifferent ; owl:members {turtle(members)} ."
        case a.NegativeAssertion(x, role, y):
            ends = f"owl:sourceIndividual {turtle(x)} ; owl:targetIndividual {turtle(y)}"
            return f"[] a owl:NegativePropertyAssertion ; owl:assertionProperty {turtle(role)} ; {ends} ."
        case a.Characteristic(role, trait):
            return f"{turtle(role)} a owl:{trait.value}Property ."
        case a.Rule(body, head):
            return f"[] a swrl:Imp ; swrl:body {turtle(body)} ; swrl:head {turtle(head)} ."
        case a.BuiltinAtom(name, arguments):
            return f"[ a swrl:BuiltinAtom ; swrl:builtin <{name}> ; swrl:arguments {turtle(arguments)} ]"
        case a.ConceptAtom(values, x) if c.is_data_range(values):
            return f"[ a swrl:DataRangeAtom ; swrl:dataRange {turtle(values)} ; {_arguments(x)} ]"
        case a.ConceptAtom(concept, x):
            return f"[ a swrl:ClassAtom ; swrl:classPredicate {turtle(concept)} ; {_arguments(x)} ]"
        case a.RoleAtom(role, x, y):
            kind = "swrl:DatavaluedPropertyAtom" if c.is_data(role) else "swrl:IndividualPropertyAtom"
            return f"[ a {kind} ; swrl:propertyPredicate {turtle(role)} ; {_arguments(x, y)} ]"
        case a.SameAtom(x, y) | a.DifferentAtom(x, y):
            return f"[ a {word} ; {_arguments(x, y)} ]"
    raise ValueError(part)


def _arguments(*variables):
    return " ; ".join(f"swrl:argument{i} {turtle(variable)}" for i, variable in enumerate(variables, 1))


class Lines:
    """`axioms` are paths, and `triples` are lines of Turtle."""

    def __init__(self, base, folder):
        declared = [f":{name} a owl:Class ." for name in CLASSES]
        declared += [f":{name} a owl:ObjectProperty ." for name in PROPERTIES]
        declared += [f":{name} a swrl:Variable ." for name in "xyz"]
        declared += [f":i{node} a owl:NamedIndividual ." for node in range(base.size)]
        self.declarations = write(folder / "declarations.ttl", "\n".join(declared))
        self.axioms = [str(write(folder / f"{i}.ttl", turtle(axiom))) for i, axiom in enumerate(base.axioms)]
        lines = [f":i{node} a :{name} ." for name, node in base.types]
        lines += [f":i{one} :{name} :i{other} ." for name, one, other in base.links]
        lines += [f":i{group[0]} owl:differentFrom :i{group[1]} ." for group in base.different]
        self.triples = sorted(set(lines))

    def store(self):
        return store_with("".join(f"<urn:line:{i}> {{ {line} }}" for i, line in enumerate(self.triples)))

    def tbox(self):
        return [self.declarations, *self.axioms]

    def cited(self, axioms=(), triples=()):
        numbers = (int(triple.sources[0][len("<urn:line:") : -1]) for triple in triples)
        return [axiom.file for axiom in axioms] + [self.triples[number] for number in numbers]

    def entailed(self, lines):
        """What the plain engine makes of just these lines, or None if they have no model."""
        store = store_with(" ".join(line for line in lines if line not in self.axioms))
        stored = {str(quad.triple) for quad in store}
        tbox = [self.declarations, *(line for line in lines if line in self.axioms)]
        report = rdfreason.materialize(store, tbox, engine="plain")
        return stored | inferred(store) if report.consistent else None


def each_but_one(lines):
    return [lines[:i] + lines[i + 1 :] for i in range(len(lines))]
