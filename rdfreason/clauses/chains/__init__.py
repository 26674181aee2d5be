"""Non-simple roles: Θ_S for transitivity (§6.2), and its extension to property chains by automata.

detour:  a path from an element into its tree and back
"""
