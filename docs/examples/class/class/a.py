from bisect import bisect_right

n, k = map(int, input().split())
weights = sorted(map(int, input().split()))
print(sum(bisect_right(weights, k - each, 0, place) for place, each in enumerate(weights)))
