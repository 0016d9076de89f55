"""The launcher: a small, long-lived process that starts programs and watches them.

A child's peak memory starts at its parent's, and every worker waits for one to start. So
this package and ../linux import only light parts of the standard library, and make their few system
calls through ctypes: the Landlock and seccomp libraries each take longer to import than all of it.
"""
