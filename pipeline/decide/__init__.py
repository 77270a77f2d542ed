"""Stage 4: states a region as the solvers' problem, has it solved, and lays the solution on the ground."""
