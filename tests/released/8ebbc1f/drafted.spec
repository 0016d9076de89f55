# A draft, guessed from 1 test. Check it against the statement:
# raise each bound to the real one, and delete any rule that holds only by chance.
n x
a[n]

where
5 <= n <= 5
2 <= x <= 2
-5 <= a <= 4
distinct(a)
x <= n
