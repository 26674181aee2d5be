"""What follows of the names themselves: unsatisfiable classes, and the two hierarchies."""
