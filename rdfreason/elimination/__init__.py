"""Type elimination (§3, §4): from a terminology with witnesses to clauses that need none."""
