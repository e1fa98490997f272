# An invented line: none of its places, figures or trains is real. It is there to compare
# signalling systems under mixed traffic, which docs/capacity.md does:
#
#   railsim capacity busy-line --compare
format: 1
name: Busy line (invented)
description: >-
  An invented double-track line of 42 km. Every 20 minutes it carries an express, a regional and a
  freight train each way, and the express overtakes the freight train at Middleton.
topology:
  stations:
    - {id: Westport, tracks: 4, track_length_m: 750, loop_speed_kmh: 60}
    - {id: Ashby, tracks: 2, track_length_m: 750}
    - {id: Brook, tracks: 2, track_length_m: 750}
    - {id: Middleton, tracks: 4, track_length_m: 750, loop_speed_kmh: 60}
    - {id: Oakley, tracks: 2, track_length_m: 750}
    - {id: Eastham, tracks: 4, track_length_m: 750, loop_speed_kmh: 60}
  lines:
    - id: main
      name: Westport – Eastham
      stations_km: {Westport: 0, Ashby: 7, Brook: 15, Middleton: 23, Oakley: 32, Eastham: 42}
      tracks: 2
      speed_kmh: 160
      gradient_permille: {0: 0, 9: 4, 19: 0, 27: -4, 37: 0}
      block_length_m: 1800
      signalling: three-aspect
rollingstock:
  formations:
    - id: express-emu
      name: Two four-car electric units
      kind: multiple-unit
      vehicles: [{emu-4: 2}]
      max_acceleration_mps2: 0.6
    - id: fast-freight
      name: Class 461 with 960 t, at 100 km/h
      kind: freight
      vehicles: [zs-461, {wagon-loaded: 12}]
      braking_mps2: 0.3
timetable:
  - id: EX1
    group: Express
    formation: express-emu
    priority: 1
    every_min: 20
    until: "22:59"
    calls:
      - {station: Westport, departure: "05:00"}
      - {station: Eastham, arrival: "05:18:30"}
  - id: RE1
    group: Regional
    formation: regional-emu
    priority: 2
    every_min: 20
    until: "22:59"
    calls:
      - {station: Westport, departure: "05:03"}
      - {station: Ashby, arrival: "05:07:10", departure: "05:07:40"}
      - {station: Brook, arrival: "05:12:30", departure: "05:13"}
      - {station: Middleton, arrival: "05:17:40", departure: "05:18:40"}
      - {station: Oakley, arrival: "05:23:40", departure: "05:24:10"}
      - {station: Eastham, arrival: "05:29:30"}
  - id: F1
    group: Freight
    formation: fast-freight
    priority: 3
    every_min: 20
    until: "22:59"
    calls:
      - {station: Westport, departure: "05:07"}
      - {station: Middleton, arrival: "05:24", departure: "05:32", track: 3}
      - {station: Eastham, arrival: "05:46:30"}
  - id: EX2
    group: Express
    formation: express-emu
    priority: 1
    every_min: 20
    until: "22:59"
    calls:
      - {station: Eastham, departure: "05:10"}
      - {station: Westport, arrival: "05:28:30"}
  - id: RE2
    group: Regional
    formation: regional-emu
    priority: 2
    every_min: 20
    until: "22:59"
    calls:
      - {station: Eastham, departure: "05:13"}
      - {station: Oakley, arrival: "05:18:30", departure: "05:19"}
      - {station: Middleton, arrival: "05:24", departure: "05:25"}
      - {station: Brook, arrival: "05:29:40", departure: "05:30:10"}
      - {station: Ashby, arrival: "05:34:50", departure: "05:35:20"}
      - {station: Westport, arrival: "05:39:30"}
  - id: F2
    group: Freight
    formation: fast-freight
    priority: 3
    every_min: 20
    until: "22:59"
    calls:
      - {station: Eastham, departure: "05:19"}
      - {station: Middleton, arrival: "05:33:30", departure: "05:40", track: 4}
      - {station: Westport, arrival: "05:56"}
