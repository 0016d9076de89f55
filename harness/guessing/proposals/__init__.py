"""For each kind of rule: the statements that would be no accident if the examples kept them.

A proposer need not check its statements. Learning does that, with the rules' own checks.
"""
