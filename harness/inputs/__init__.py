"""What is known about a problem's input: a `Spec`, which is a layout and some rules.

The folders here read and write its language, hold its rules, draw inputs that keep them, and give
those inputs their shapes. Nothing here runs a program.
"""
