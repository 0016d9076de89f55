"""Reads and writes input.spec. docs/input-spec.md describes the language."""
