# The share of the time for which UIC 406 lets trains occupy a line.
#
# These figures are third-hand: the leaflet itself was not at hand. Check them against it before
# you rely on them.
#
#   sourced   stated by files in public repositories that cite the leaflet (C1 to C3 in CREDITS.md)
#   assumed   seen in no source
line_types:
  mixed:
    peak: {percent: 75, mark: sourced}   # [C1, C2]
    day: {percent: 60, mark: sourced}    # [C2, C3]
  suburban:
    peak: {percent: 85, mark: sourced}   # [C1]
    day: {percent: 70, mark: assumed}
  high-speed:
    peak: {percent: 75, mark: sourced}   # [C1]
    day: {percent: 60, mark: assumed}
# Assumed: a window that the user gives counts as a peak if it is no longer than this.
longest_peak_h: 4
