"""Running a program on facts (§5). Individuals and values are numbers here, and are called nodes."""
