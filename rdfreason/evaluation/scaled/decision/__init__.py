"""Step 3: decide each candidate, by stars where that suffices and else by a search of regions.

arm:      an edge of a star whose neighbours are free, given by its label and the neighbour's kind
halving:  a crowd merged into two individuals. What does not follow even then is not entailed.
"""
