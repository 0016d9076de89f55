"""What may follow `where`. To add a word, make a `harness.Rule`, as those in numbers.py are made.

Reading a statement gives *constraints*, which are tied to the names of one spec. Most words need
only the general ones of checked.py. A word that takes part in choosing sizes, or that builds its
values from nothing as `tree` does, is a `NativeRule` with a class of its own.
"""
