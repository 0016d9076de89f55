"""Rules on single items and places, and rules that are made of others.

Where such a rule says what a plainer one does, `lowering` finds that one, which is drawn by
construction. Any other becomes a `Claim`, which is checked at every place of a whole input.
"""
