"""From examples to a `Spec`: a generator's inputs, a statement's samples, or one failing input.

`learning.learn` finds a layout and every rule that the examples keep. `drafting.draft` keeps the
rules that a statement may have promised. Every weight and threshold is in `weights.py`.
"""
