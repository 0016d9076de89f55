"""From a problem's statement to its input.spec.

    markup -> blocks -> sections -> an outline of the lines, and claims about them -> a checked spec

`reading.py` leads through these steps. All that belongs to one human language is in `phrases/`.
"""
