"""The knowledge base of one run: files and store read together, and what can be said of its limits."""
