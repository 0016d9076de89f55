input()
first, *later = map(int, input().split())
cheapest, best = first, 0
for price in later:
    best = max(best, price - cheapest)
    cheapest = min(cheapest, price)
print(best)
