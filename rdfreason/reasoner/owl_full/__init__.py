"""OWL Full above a reasoner for OWL DL: what it concludes about the vocabulary is given back as input.

An axiom such as `:kindOf rdfs:subPropertyOf rdfs:subClassOf` is read with an ordinary property, a
*stand-in*, in place of the word of OWL. `saturation` runs the reasoner until nothing is new. After each run,
`conclusions` turns the stand-ins' triples into facts and axioms, and `mirror` gives the stand-ins the
triples of their words.
"""
