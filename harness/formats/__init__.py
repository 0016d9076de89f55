"""What a path on disk means. Each format gives a `Problem`."""
