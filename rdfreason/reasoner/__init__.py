"""An ontology with its data, and what follows from the two. `reasoner.Reasoner` is the way in."""
