"""Puts the knowledge base of a run together from its files and its store."""
