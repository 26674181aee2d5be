"""The syntaxes that are not RDF: OWL functional syntax, OWL/XML, and rules as typed in Protégé.

Each parser builds the tree of `tree`, which `to_rdf` maps to quads. All raise `SyntaxError`, with a line.
"""
