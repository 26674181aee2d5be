"""`serve`: a SPARQL endpoint that makes each write together with its consequences.

keeper:  the owner of the reasoner, and the only writer of the store. It works in turns, on one thread.
reader:  a thread that runs one query on a snapshot and writes out its results
merge:   the graphs that make up a query's default graph
"""
