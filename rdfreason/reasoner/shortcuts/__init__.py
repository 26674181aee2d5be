"""The facts that bypass the engine, each with the condition under which that is exact."""
