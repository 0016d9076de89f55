"""Rounds of timed runs, their statistics, and baselines."""
