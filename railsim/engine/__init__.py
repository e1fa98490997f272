"""Model to arrays, the run itself, and its tables."""
