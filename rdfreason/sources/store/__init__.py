"""Oxigraph stores, on disk or behind a server: reading them, loading them, and publishing to them."""
