"""Before any search: keep one of each set of nodes that the program cannot tell apart.

copies:   connected parts of the data that are the same but for their names
twins:    nodes of one kind, with the same edges to the same neighbours
lifting:  restating a fact for the copies and twins that were dropped
"""
