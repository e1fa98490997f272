"""Questions put to the tables of a run."""
