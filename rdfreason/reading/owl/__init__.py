"""From RDF triples to the model, by the OWL 2 mapping to RDF and the RDF syntax of SWRL."""
