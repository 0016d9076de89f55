"""Runs one command under limits and confinement."""
