"""The back end for Linux, and all the calls that only Linux has."""
