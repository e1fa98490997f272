# yaml-language-server: $schema=./scenario.schema.json
# A single-track line on which two trains cross at Beta every two hours.
#   railsim check FOLDER   lists the faults of this file
#   railsim run FOLDER     writes tables, plots and report.html
#   railsim list           names the bundled vehicles and formations
#
# Each key ends in its unit. Times are H:MM or H:MM:SS, and go on from 24:00 after midnight.
# railsim needs no quotes around them, but other readers of YAML would take 10:00 for 600.
format: 1
name: Crossing at Beta

topology:
  stations:
    # Trains can cross or overtake only where a station has two tracks or more.
    - {id: A, name: Alpha, tracks: 2, track_length_m: 600}
    - {id: B, name: Beta, tracks: 2, track_length_m: 600, loop_speed_kmh: 50}
    - {id: C, name: Gamma, tracks: 2, track_length_m: 600}
  lines:
    - id: main
      stations_km: {A: 0, B: 12, C: 25}   # the middle of each station
      tracks: 1
      # A property is one value, or gives the km at which each value starts.
      speed_kmh: {0: 100, 8: 60, 9: 100}
      gradient_permille: {0: 0, 15: 10}   # positive climbs towards rising km
      block_length_m: 2000                # left out: one block from station to station

rollingstock:
  vehicles:                               # bundled vehicles, such as zs-444, need no entry
    - id: railcar
      mass_t: 100
      length_m: 50
      max_speed_kmh: 140
      rotating_mass_factor: 1.08
      tractive_effort_kn: {0: 120, 40: 120, 80: 60, 140: 35}   # at each km/h
      davis: {a_n: 1500, b_n_per_mps: 25, c_n_per_mps2: 3.5}   # running resistance
  formations:
    - {id: intercity, vehicles: [zs-444, {coach-y: 6}]}
    - {id: local, vehicles: [railcar], kind: multiple-unit, max_acceleration_mps2: 0.3}

timetable:
  - id: IC1                               # its repeats are IC1/1, IC1/2, ...
    formation: intercity
    priority: 1                           # 1 goes before 2, which is the default
    every_min: 120
    until: "10:00"                        # the last departure
    calls:
      - {station: A, departure: "06:00"}
      - {station: B, arrival: "06:11", departure: "06:14"}
      - {station: C, arrival: "06:25"}
  - id: R2
    formation: local
    every_min: 120
    until: "10:00"
    calls:
      - {station: C, departure: "05:58"}
      - {station: B, arrival: "06:09", departure: "06:14", track: 2}   # track 2 is the loop
      - {station: A, arrival: "06:25"}

# Take away the # signs to see how a delay spreads from one train to the other.
# incidents:
#   - {kind: entry-delay, train: IC1/2, delay_s: 600}

# What goes wrong by chance. Take away the # signs, and `railsim study FOLDER` runs 100 such days.
# disturbances:
#   - {kind: entry-delay, probability: 0.4, delay_s: {distribution: exponential, mean: 180}}
#   - {kind: longer-dwell, station: B, delay_s: {distribution: lognormal, mean: 20, sd: 15}}
