"""Data on its way into a store: files that are added, files that replace their graphs, and patches."""
