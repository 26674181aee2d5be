"""The syntaxes that are not RDF: functional syntax, OWL/XML, Manchester syntax, OBO, and rules as text.

Each parser but that of OBO builds the tree of `tree`, which `to_rdf` maps to quads. All raise `SyntaxError`,
with a line.
"""
