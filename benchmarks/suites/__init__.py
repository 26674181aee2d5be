"""One module for each table that the benchmarks print."""
