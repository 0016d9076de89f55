"""Builds and runs solvers under limits. Knows nothing of any problem."""
