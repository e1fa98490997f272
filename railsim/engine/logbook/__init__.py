"""The tables of a run, with names in place of numbers."""
