"""After a run: keep its graph up to date as facts come and go, at a cost in proportion to what changes.

The method is delete and rederive (Gupta, Mumick and Subrahmanian), on kinds and labels. It serves while
propagation alone gives every answer. Whenever that stops being so, or the work outgrows its budget, it raises
`NotLocalError`, and the caller runs the engine again.

A node's *own kind* is what follows from its stated atoms, and from its stated roles with no atom at either
end. A pair's *own label* is the closure of its stated roles. Neither rests on a derived fact, so a deletion
stops at them. A *suspect* is a node or a pair that loses all the rest.
"""
