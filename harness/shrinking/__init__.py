"""Makes a failing input smaller."""
