from itertools import combinations

n, k = map(int, input().split())
weights = set(map(int, input().split()))
print(sum(one + other <= k for one, other in combinations(weights, 2)))
