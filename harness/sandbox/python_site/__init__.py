"""On the path of a confined Python program that uses multiprocessing."""
