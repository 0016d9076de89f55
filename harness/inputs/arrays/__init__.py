"""Long columns of whole numbers as NumPy arrays, which makes large inputs cheap.

Everything here gives the same result as the plain code on lists, and tests compare the two. NumPy
is imported only once a long column is met, so small inputs never wait for it.
"""
