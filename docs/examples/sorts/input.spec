n
a[n]

where
1 <= n <= 20000
1 <= a <= 10^9
