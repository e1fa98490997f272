"""How much a scenario may ask for. The bounds of single values stand with their fields."""

MAX_HOURS = 1000
MAX_REPEATS = 10_000
MAX_TRAINS = 100_000
MAX_CALLS = 2_000_000
# A step of moving block counts as a block: 1,000 km in steps of 20 m are 50,000.
MAX_BLOCKS_PER_LINE = 100_000
MAX_BLOCKS = 400_000
MAX_TRAIN_LENGTH_M = 10_000
# Röckl's formula has a pole at 30 m and means nothing near it.
MIN_RADIUS_M = 50
