n
price[n]

where
2 <= n <= 10^5
1 <= price <= 10^9
