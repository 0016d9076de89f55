"""Decides whether an output is right, and whether an input is."""
