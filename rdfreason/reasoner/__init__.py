"""Statements compiled into a reasoner, and what it infers of triples, classes and properties."""
