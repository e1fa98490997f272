# Running-time margins after UIC 451-1 (4th edition, December 2000).
#
# These tables are second-hand: the leaflet itself was not at hand. Check them against it before
# you rely on them. To use other figures, copy this file and name the copy under `margins`.
#
# Sources:
#   course notes   Spanish university notes on traction that cite the leaflet
#                  (GitHub StructuralWizard/Rail, en/10Traction/Traction.md)
#   worked case    a public research note that works out a 393 t train at 230 km/h
#   assumed        seen in no source
#
# The first rule that fits a train gives its margin. Mass is that of the whole train, and speed
# the highest that it may reach on its path. The distance part counts on runs of every length.
name: UIC 451-1
rules:
  # Locomotive-hauled passenger trains.
  - {kind: passenger, max_mass_t: 300, max_speed_kmh: 140, min_per_100_km: 1.5, percent: 3, source: course notes}
  - {kind: passenger, max_mass_t: 300, max_speed_kmh: 160, min_per_100_km: 1.5, percent: 3, source: course notes}
  - {kind: passenger, max_mass_t: 300, max_speed_kmh: 200, min_per_100_km: 1.5, percent: 4, source: course notes}
  - {kind: passenger, max_mass_t: 300, min_per_100_km: 1.5, percent: 5, source: course notes}
  - {kind: passenger, max_mass_t: 500, max_speed_kmh: 140, min_per_100_km: 1.5, percent: 4, source: course notes}
  - {kind: passenger, max_mass_t: 500, max_speed_kmh: 160, min_per_100_km: 1.5, percent: 4, source: course notes}
  - {kind: passenger, max_mass_t: 500, max_speed_kmh: 200, min_per_100_km: 1.5, percent: 5, source: course notes}
  - {kind: passenger, max_mass_t: 500, min_per_100_km: 1.5, percent: 6, source: worked case}
  - {kind: passenger, max_mass_t: 700, max_speed_kmh: 140, min_per_100_km: 1.5, percent: 4, source: course notes}
  - {kind: passenger, max_mass_t: 700, max_speed_kmh: 160, min_per_100_km: 1.5, percent: 5, source: course notes}
  - {kind: passenger, max_mass_t: 700, max_speed_kmh: 200, min_per_100_km: 1.5, percent: 6, source: course notes}
  - {kind: passenger, max_mass_t: 700, min_per_100_km: 1.5, percent: 7, source: assumed}
  - {kind: passenger, max_speed_kmh: 140, min_per_100_km: 1.5, percent: 5, source: course notes}
  - {kind: passenger, max_speed_kmh: 160, min_per_100_km: 1.5, percent: 5, source: course notes}
  - {kind: passenger, max_speed_kmh: 200, min_per_100_km: 1.5, percent: 6, source: course notes}
  - {kind: passenger, min_per_100_km: 1.5, percent: 7, source: course notes}
  # Multiple units. The minute and the range of 3 to 7 % have sources; the steps within it do not.
  - {kind: multiple-unit, max_speed_kmh: 140, min_per_100_km: 1, percent: 3, source: assumed}
  - {kind: multiple-unit, max_speed_kmh: 160, min_per_100_km: 1, percent: 4, source: assumed}
  - {kind: multiple-unit, max_speed_kmh: 200, min_per_100_km: 1, percent: 5, source: assumed}
  - {kind: multiple-unit, max_speed_kmh: 250, min_per_100_km: 1, percent: 6, source: assumed}
  - {kind: multiple-unit, min_per_100_km: 1, percent: 7, source: assumed}
  # Freight. The notes give this as one of three choices up to 120 km/h, and treat faster trains
  # like passenger trains. Here it holds at every speed.
  - {kind: freight, max_speed_kmh: 120, min_per_100_km: 1, percent: 3, source: course notes}
  - {kind: freight, min_per_100_km: 1, percent: 3, source: assumed}
