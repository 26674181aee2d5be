"""What a run must tell its user: likely slips in the input, and gaps in the result."""
