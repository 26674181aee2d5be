"""Data that passes through no store: files and rdflib graphs as columns, and the result back out."""
