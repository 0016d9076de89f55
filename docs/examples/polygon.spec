n
repeat n:
    x y

where
3 <= n <= 500
-10^6 <= x, y <= 10^6
convex(x, y)
