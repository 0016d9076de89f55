"""`stress`: search for a failing or the slowest input, shrink it, and save it."""
