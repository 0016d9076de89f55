"""Who is who in a folder: the solution, the generator, the reference and so on.

`names.py` reads a file's name and `loops.py` the user's own stress loop. `folder.py` weighs the two
into candidates for each role, and `assumed.py` gives a command those that it was not told.
"""
