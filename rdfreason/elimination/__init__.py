"""Type elimination (§3, §4): from a terminology with witnesses to clauses that need none.

cone:     the clauses that can fire on a witness's edge and neighbour, which are its cone of influence
context:  what follows, without a choice, for a child that is handed some atoms
support:  a label and a neighbour that meet a witness for many types at once
"""
