"""The work of `compare`: its rows, the rounds that are played on them, and its result."""
