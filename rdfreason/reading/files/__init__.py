"""From files as people save them to RDF quads."""
