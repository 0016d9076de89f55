from bisect import bisect_left

n, k = map(int, input().split())
weights = sorted(map(int, input().split()))
print(sum(bisect_left(weights, k - each, 0, place) for place, each in enumerate(weights)))
