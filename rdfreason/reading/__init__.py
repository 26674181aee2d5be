"""From files to axioms: `files` gives triples in any of the `syntaxes`, and `owl` reads those."""
