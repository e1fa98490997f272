"""Constants that turn the units of files and tables into SI."""

GRAVITY = 9.80665
KMH = 1 / 3.6
KWH = 3.6e6

# Two places closer than this are the same place.
SAME_PLACE_M = 1e-6
