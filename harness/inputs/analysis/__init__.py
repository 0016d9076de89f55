"""What follows from a spec's rules: the bounds of each number, and what each name is for.

Drawing and shrinking both rest on this.
"""
