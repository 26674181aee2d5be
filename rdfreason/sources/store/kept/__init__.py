"""What lies beside a store's files from one run to the next.

state:   the holdings of the last run, and what it needs to see that nothing has changed. It is a cache.
seal:    a digest of RocksDB's files, which shows whether anyone else has opened the store for writing
memo:    the inputs and the report of a run, while its graph is still the result for the store's data
trace:   what a run that has failed leaves for `status`
"""
