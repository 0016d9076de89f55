"""Prints how many pairs are in strictly increasing order."""

from itertools import combinations

input()
print(sum(left < right for left, right in combinations(map(int, input().split()), 2)))
