"""Searches that spend a budget of time: for a wrong answer, and for a solver's slowest input."""
