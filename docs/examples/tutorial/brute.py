n = int(input())
prices = list(map(int, input().split()))
print(max(prices[j] - prices[i] for j in range(n) for i in range(j)))
