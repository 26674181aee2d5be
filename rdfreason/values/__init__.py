"""Data values: the OWL 2 datatype map, data ranges, and the SWRL built-ins."""
