"""Triples as integer columns: from them to an engine's facts, and from its consequences back."""
