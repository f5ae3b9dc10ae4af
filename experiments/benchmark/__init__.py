"""`quality`, `speed` and `bounds`, each measured against its targets as the lines of a table."""
