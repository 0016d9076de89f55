n, k = map(int, input().split())
weights = sorted(map(int, input().split()))
pairs, light, heavy = 0, 0, n - 1
while light < heavy:
    if weights[light] + weights[heavy] <= k:
        pairs += heavy - light
        light += 1
    else:
        heavy -= 1
print(pairs)
