"""Walks over ontologies as people write them: loosely declared, with rules, facts and untidy values."""

import random
import re

import pyoxigraph as ox

import rdfreason
from tests.support.helpers import write
from tests.support.walks import Walk, parsed

_LINKS, _VALUES, _UNDECLARED = "rstu", "def", "pqw"
_DECLARED = " ".join(
    [*(f":{p} a owl:ObjectProperty ." for p in _LINKS), *(f":{p} a owl:DatatypeProperty ." for p in "defg")]
)

# In these lines, CLASS, LINK, VALUE, LOOSE, NODE and TEXT each stand for a name or a literal of that kind.
_AXIOMS = """
    :CLASS rdfs:subClassOf :CLASS .
    :CLASS rdfs:subClassOf :CLASS .
    [ owl:intersectionOf ( :CLASS :CLASS ) ] rdfs:subClassOf :CLASS .
    :CLASS rdfs:subClassOf [ owl:unionOf ( :E :F ) ] .
    :CLASS owl:disjointWith :CLASS .
    owl:Thing rdfs:subClassOf :CLASS .
    owl:Thing rdfs:subClassOf [ owl:onProperty :LINK ; owl:hasValue NODE ] .
    :CLASS owl:equivalentClass [ owl:oneOf ( NODE ) ] .
    :CLASS owl:equivalentClass [ owl:onProperty :LINK ; owl:hasValue NODE ] .
    :CLASS owl:equivalentClass [ owl:onProperty :VALUE ; owl:hasValue TEXT ] .
    :CLASS owl:equivalentClass [ owl:onProperty :LINK ; owl:someValuesFrom :CLASS ] .
    :CLASS owl:equivalentClass [ owl:onProperty :r ; owl:hasSelf true ] .
    :CLASS rdfs:subClassOf [ owl:onProperty :LINK ; owl:allValuesFrom :CLASS ] .
    :CLASS rdfs:subClassOf [ owl:onProperty :r ; owl:maxQualifiedCardinality 1 ; owl:onClass :CLASS ] .
    [ owl:onProperty :VALUE ; owl:someValuesFrom xsd:integer ] rdfs:subClassOf :CLASS .
    [ owl:onProperty :LOOSE ; owl:minCardinality 1 ] rdfs:subClassOf :CLASS .
    [ owl:onProperty owl:topObjectProperty ; owl:someValuesFrom :CLASS ] rdfs:subClassOf :CLASS .
    :LINK rdfs:domain :CLASS .
    :LINK rdfs:range :CLASS .
    :VALUE rdfs:domain :CLASS .
    :VALUE rdfs:range rdfs:Literal .
    :VALUE rdfs:range xsd:decimal .
    :LOOSE rdfs:domain :CLASS .
    :LOOSE rdfs:domain [ owl:intersectionOf ( :CLASS :CLASS ) ] .
    :LOOSE rdfs:range :CLASS .
    :LINK rdfs:subPropertyOf :t .
    :r rdfs:subPropertyOf :s .
    :VALUE rdfs:subPropertyOf :VALUE .
    :VALUE owl:equivalentProperty :VALUE .
    :LOOSE rdfs:subPropertyOf :LOOSE .
    :q rdfs:subPropertyOf :VALUE .
    :VALUE rdfs:subPropertyOf :LOOSE .
    :p rdfs:subPropertyOf :LINK .
    :p owl:inverseOf :w .
    rdfs:label rdfs:subPropertyOf :VALUE .
    :note a owl:AnnotationProperty ; rdfs:subPropertyOf :LOOSE . NODE :note NODE, TEXT .
    :r owl:inverseOf :s .
    :LINK a owl:SymmetricProperty .
    :LINK a owl:ReflexiveProperty .
    :t a owl:TransitiveProperty .
    :u owl:propertyChainAxiom ( :LINK :LINK ) .
    :u owl:propertyChainAxiom ( :u :t ) .
    :VALUE owl:propertyChainAxiom ( :LINK :VALUE ) .
    :r a owl:FunctionalProperty .
    :s a owl:InverseFunctionalProperty .
    :VALUE a owl:FunctionalProperty .
    :LOOSE a owl:InverseFunctionalProperty .
    :CLASS owl:hasKey ( :VALUE ) .
    owl:Thing owl:hasKey ( :VALUE :LINK ) .
    NODE a :CLASS .
    NODE :LINK NODE .
    NODE :VALUE TEXT .
    NODE :LOOSE NODE .
    NODE :unheard NODE, TEXT .
    NODE owl:sameAs NODE .
    NODE owl:differentFrom NODE .
    NODE a owl:NamedIndividual .
    :CLASS(?x) ^ :LINK(?x, ?y) ^ :LINK(?y, ?z) -> :LINK(?x, ?z)
    :CLASS(?x) ^ :CLASS(?y) -> :LOOSE(?x, ?y)
    :LINK(?x, ?y) ^ :LINK(?x, ?z) ^ :CLASS(?x) -> sameAs(?y, ?z)
    :LINK(?x, ?y) ^ :LINK(?x, ?z) ^ differentFrom(?y, ?z) -> :CLASS(?x)
    :LINK(?x, NODE) -> :CLASS(?x)
    :CLASS(?x) -> :VALUE(?x, TEXT)
    :LINK(?x, ?y) ^ :VALUE(?y, ?v) -> :VALUE(?x, ?v)
    :VALUE(?x, ?v) ^ :VALUE(?y, ?v) -> :LINK(?x, ?y)
    :VALUE(?x, ?v) ^ swrlb:greaterThan(?v, 1) -> :CLASS(?x)
    :d(?x, ?v) ^ swrlb:add(?w, ?v, 1) -> :g(?x, ?w)
    :g(?x, ?v) ^ :VALUE(?y, ?v) -> :LINK(?x, ?y)
    :d(?x, ?v) ^ :LINK(?x, ?y) ^ swrlb:divide(?w, 2, ?v) -> :g(?y, ?w)
    :VALUE(?x, ?v) ^ swrlb:lessThan(?v, 3) ^ swrlb:add(?w, ?v, 1) -> :VALUE(?x, ?w)
    :d(?x, ?v) ^ :e(?x, ?w) ^ swrlb:subtractYearMonthDurations(?t, ?v, ?w) -> :f(?x, ?t)
    :d(?x, ?v) ^ swrlb:stringConcat(?w, ?v, "b") -> :g(?x, ?w)
"""
_FACTS = """
    NODE a :CLASS .
    NODE a :CLASS .
    NODE :LINK NODE .
    NODE :LINK NODE .
    NODE :LINK NODE .
    NODE :VALUE TEXT .
    NODE :VALUE TEXT .
    NODE :p NODE .
    NODE :q TEXT .
    NODE :w NODE .
    NODE :unheard NODE .
    NODE :unheard TEXT .
    NODE owl:sameAs NODE .
    NODE rdfs:label TEXT .
    NODE a owl:NamedIndividual .
"""
_ODD_FACTS = """
    NODE a :New .
    NODE a :New .
    NODE :LOOSE TEXT .
    NODE :LOOSE NODE .
    NODE a :Other .
    :New owl:sameAs :Other .
    :New owl:sameAs NODE .
    :CLASS a :CLASS .
    :CLASS :LINK NODE .
    :LOOSE :unheard NODE .
    NODE a rdfs:Resource .
    NODE a owl:Axiom .
    NODE a TEXT .
    NODE :VALUE NODE .
    NODE :LINK TEXT .
    NODE :VALUE "x"^^xsd:integer .
    NODE :LOOSE "x"^^:unknown .
    NODE :LOOSE <<( :i0 :r :i1 )>> .
    NODE owl:sameAs TEXT .
    NODE owl:differentFrom NODE .
    NODE rdfs:seeAlso NODE .
    NODE rdf:_1 NODE .
    NODE rdf:first NODE .
    :CLASS rdfs:subClassOf :CLASS .
    :LOOSE a owl:AnnotationProperty .
    :CLASS owl:unionOf :list .
    :list rdf:first :CLASS .
    :list rdf:rest rdf:nil .
"""
_TEXTS = [
    ["0", "1", "01", "1.0", "2", "2.0", '"2"^^xsd:byte', "3"],
    ["1", "+1", "2", "2e0", '"a"', '"a"@en', '"a"^^xsd:token', '"ab"', "true"],
    [f'"{text}"^^xsd:yearMonthDuration' for text in ("P0M", "P1Y", "P12M", "P2Y")]
    + ['"P1Y"^^xsd:duration', '"PT0S"^^xsd:dayTimeDuration'],
]


class MixedWalk(Walk):
    """With `stored`, the data is a store, which has blank nodes and named graphs."""

    def __init__(self, seed, folder, odd=0.1, stored=False):
        self.chance, self.folder, self._odd, self._gone = random.Random(seed), folder, odd, []
        self._stored, chance = stored, self.chance
        self._words = {
            "CLASS": "ABCD",
            "LINK": chance.sample(_LINKS, chance.choice([2, 4])),
            "VALUE": chance.choice(["de", _VALUES]),
            "LOOSE": chance.sample(_UNDECLARED, 2),
            "NODE": [f":i{n}" for n in range(chance.choice([3, 5, 8]))],
            "TEXT": _TEXTS[chance.choice([0, 0, 1, 2])],
        }
        lines = [self._one_of(_AXIOMS) for _ in range(chance.choice([3, 5, 8, 12]))]
        self.tbox = write(folder / "tbox.ttl", "\n".join([_DECLARED, *(x for x in lines if "->" not in x)]))
        self.rules = folder / "rules.txt"
        self.rules.write_text("\n".join(line for line in lines if "->" in line))
        self._lasting = self._one_use_of_each_name() if chance.random() < 0.8 else set()
        self._words["NODE"] += [":j0", "_:b0", "_:b1"] if stored else [":j0"]
        self.data = self._lasting | self._parsed(self._one_of(_FACTS) for _ in range(chance.choice([4, 12])))

    def _one_use_of_each_name(self):
        text = self._words["TEXT"][-1]
        lines = [f":k{name} a :{name}, owl:NamedIndividual ." for name in "ABCD"]
        lines += [f":k{name} :{name} :l{name} ." for name in (*_LINKS, *"pw", "unheard")]
        lines += [f":m{name} :{name} {text} ." for name in (*_VALUES, "q", "unheard")]
        lines += [f'{node} rdfs:comment "named" .' for node in self._words["NODE"]]
        return parsed([*lines, ':k owl:sameAs :l ; rdfs:label "k" .'])

    def _one_of(self, templates):
        line = self.chance.choice(templates.strip().splitlines()).strip()
        return re.sub("|".join(self._words), lambda word: self.chance.choice(self._words[word[0]]), line)

    def _line(self):
        return self._one_of(_ODD_FACTS if self.chance.random() < self._odd else _FACTS)

    def _parsed(self, lines):
        triples = parsed(lines)
        return {quad.triple for quad in self._store(triples)} if self._stored else triples

    def _store(self, triples):
        store, graphs = ox.Store(), [ox.DefaultGraph(), ox.NamedNode("urn:one"), ox.NamedNode("urn:two")]
        for number, triple in enumerate(sorted(triples, key=str)):
            store.extend(ox.Quad(*triple, graph) for graph in graphs[number % 3 :][:2])
        return store

    def inputs(self, data=None):
        if self._stored:
            return {
                "store": self._store(self.data if data is None else data),
                "tbox": self.tbox,
                "rules": self.rules,
            }
        return super().inputs(data) | {"rules": self.rules}

    def afresh(self, data=None, **options):
        if not self._stored:
            return super().afresh(data, **options)
        with rdfreason.Reasoner(**self.inputs(data), **options) as reasoner:
            return reasoner.report, set(reasoner.inferred())
