n, k = map(int, input().split())
weights = list(map(int, input().split()))
print(sum(weights[i] + weights[j] <= k for j in range(n) for i in range(j)))
