"""Oxigraph stores, on disk or behind a server: reading them, loading them, and publishing to them.

switch:   the one atomic step in which a run changes a store
record:   what the meta graph says of a run or a load
draft:    a copy of a store, made of hard links, in which a large change is prepared
staging:  the graphs in which a large change waits on a server
"""
