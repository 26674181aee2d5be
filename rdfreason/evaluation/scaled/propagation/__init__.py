"""Step 1: derive all that needs no search. For a Horn program that is the whole answer.

delta:  the nodes and edges that changed in the last round, as in semi-naive evaluation
"""
