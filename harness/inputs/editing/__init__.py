"""Takes an input apart and leaves items out, as both shrinking and growing one need to."""
