"""Runs solvers, here or on a cluster. Knows nothing of any problem."""
