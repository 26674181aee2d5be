"""University-like ontologies and a seeded generator of data for them."""
