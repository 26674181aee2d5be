"""A reasoner that stays: its data is edited, and what follows is kept up to date.

There are two ways, with one result. To reason *afresh* is to run the engine on all the data, with the axioms
still compiled and its caches warm; that is exact for all of OWL. To *follow* an edit is to work only around
it. `conditions` says when that is exact, and anything else raises `NotLocalError`.
"""
