# A coach, a multiple unit and passenger trains. Keys such as [K1] are resolved in CREDITS.md.
vehicles:
  - id: coach-y
    name: UIC-Y coach
    mass_t: 45                   # assumed: 40 empty and 5 of passengers
    length_m: 24.5               # [K1]
    max_speed_kmh: 140           # assumed
    rotating_mass_factor: 1.06   # typical of coaches [TR]
    # Derived from Sauthoff's form with the coefficients of a double-deck coach [TR], assumed to
    # fit: (2.0 + 0.715 V / 100 + 3.64 ((V + 15) / 100)²) ‰ of the weight, V in km/h.
    davis: {a_n: 918.7, b_n_per_mps: 28.71, c_n_per_mps2: 2.082}
    source: "Length: K1. Mass and speed assumed. Resistance derived from TR."

  - id: emu-4
    name: Four-car electric unit (no real class)
    traction: electric
    mass_t: 140                  # assumed, with passengers
    length_m: 75                 # assumed
    max_speed_kmh: 160           # assumed
    rotating_mass_factor: 1.08   # typical of whole trains [TR]
    # Derived from an assumed 180 kN and 2,000 kW at the rail.
    tractive_effort_kn: {0: 180, 40: 180, 48: 150.0, 57: 126.3, 68: 105.9, 80: 90.0, 95: 75.8,
      115: 62.6, 135: 53.3, 160: 45.0}
    # Derived from Sauthoff's formula, in an assumed form with the constants of [F1], for 4 cars:
    # g ((1.9 + 0.0024 V) m + 0.0048 · 1.45 (4 + 2.7) (V + 15)²) newtons, m in tonnes.
    davis: {a_n: 2711.5, b_n_per_mps: 61.25, c_n_per_mps2: 5.927}
    source: Assumed. Resistance derived from F1.

formations:
  # The study of a Serbian integrated timetable [PAPER] has one locomotive with five to seven
  # coaches, at 0.3 and 0.6 m/s². How many coaches go with which locomotive is assumed.
  - id: ic-444
    name: Class 444 with six coaches
    vehicles: [zs-444, {coach-y: 6}]
    max_acceleration_mps2: 0.3
    braking_mps2: 0.6
    source: PAPER; the number of coaches is assumed within its range.

  - id: ic-461
    name: Class 461 with seven coaches
    vehicles: [zs-461, {coach-y: 7}]
    max_acceleration_mps2: 0.3
    braking_mps2: 0.6
    source: PAPER; the number of coaches is assumed within its range.

  - id: ic-661
    name: Class 661 with five coaches
    vehicles: [zs-661, {coach-y: 5}]
    max_acceleration_mps2: 0.3
    braking_mps2: 0.6
    source: PAPER; the number of coaches is assumed within its range.

  - id: regional-emu
    name: One four-car electric unit
    kind: multiple-unit
    vehicles: [emu-4]
    max_acceleration_mps2: 0.8   # assumed
    braking_mps2: 0.525          # typical of suburban trains [U1]
    source: "Braking: U1. The rest is assumed."
