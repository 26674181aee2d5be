"""Axioms compiled for an engine, and triples into that engine and out again."""
