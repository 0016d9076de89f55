"""`tests`: make a test set, and hold it to some solutions."""
