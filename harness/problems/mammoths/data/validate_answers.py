#!/usr/bin/env python3
"""Checks that the answer on standard input has one well-formed line for each case of the input."""

import re
import sys

with open(sys.argv[1]) as file:
    lines = file.read().splitlines()
cases = header = 0
while lines[header] != "0 0":
    cases += 1
    header += 3 + int(lines[header].split()[0])
layout = rb"(?:(?:IMPOSSIBLE|[1-9][0-9]*)\n){%d}" % cases
sys.exit(42 if re.fullmatch(layout, sys.stdin.buffer.read()) else 43)
