"""Writes a problem as an ICPC package that needs nothing of this product."""
