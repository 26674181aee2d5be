"""The immutable model of an ontology: SHIQb with DL-safe rules (§2), and the rest of OWL 2."""
