# Locomotives of the Serbian railways (ŽS). Keys such as [L1] are resolved in CREDITS.md.
#
# No measured effort curve was found. Each curve is derived as the least of starting effort,
# adhesion after Curtius and Kniffler [F3] and power over speed.
# Each `davis` is Wende's formula with the coefficients of an 85 t electric locomotive [TR],
# which are assumed to fit these classes: (2.5 + 6.0 ((V + 15) / 100)²) ‰ of the weight, V in km/h.
vehicles:
  - id: zs-444
    name: ŽS class 444
    traction: electric
    mass_t: 78                   # [L1]
    length_m: 15.47              # [L1]
    max_speed_kmh: 120           # [L1]
    rotating_mass_factor: 1.09   # typical of locomotives [TR]
    # Derived from 276 kN [L3] and 3,860 kW [L2, L3], both of class 441, from which it was rebuilt.
    tractive_effort_kn: {0: 253.5, 10: 229.4, 20: 212.8, 30: 200.7, 40: 191.4, 60: 178.3,
      83: 167.4, 90: 154.4, 100: 139.0, 110: 126.3, 120: 115.8}
    davis: {a_n: 2015.6, b_n_per_mps: 49.57, c_n_per_mps2: 5.948}   # derived
    source: "Mass, length, speed: L1. Effort derived from L2, L3, F3; resistance from TR."

  - id: zs-461
    name: ŽS class 461
    traction: electric
    mass_t: 120                  # [L4]; 126 in [L5]
    length_m: 19.8               # [L4]
    max_speed_kmh: 120           # [L4]
    rotating_mass_factor: 1.09   # typical of locomotives [TR]
    # Derived from 413 kN and 5,100 kW [L4], both of the Electroputere 060-EA, its design.
    tractive_effort_kn: {0: 390.1, 10: 352.9, 20: 327.4, 30: 308.7, 40: 294.5, 50: 283.4,
      60: 274.3, 68: 268.3, 80: 229.5, 90: 204.0, 100: 183.6, 110: 166.9, 120: 153.0}
    davis: {a_n: 3100.9, b_n_per_mps: 76.26, c_n_per_mps2: 9.151}   # derived
    source: "Mass, length, speed: L4. Effort derived from L4, F3; resistance from TR."

  - id: zs-661
    name: ŽS class 661 (EMD G16, series 661-1)
    traction: diesel
    mass_t: 112                  # [L6, L7]
    length_m: 18.47              # [L7]; 18.94 in [L6]
    max_speed_kmh: 124           # [L6, L8]
    rotating_mass_factor: 1.09   # typical of locomotives [TR]
    # Derived from 281.9 kN [L7] and 1,140 kW at the rail: an assumed 85 % of 1,342 kW [L6].
    tractive_effort_kn: {0: 281.9, 14.5: 281.9, 17: 241.4, 20: 205.2, 24: 171.0, 29: 141.5,
      35: 117.3, 42: 97.7, 50: 82.1, 60: 68.4, 70: 58.6, 85: 48.3, 100: 41.0, 124: 33.1}
    davis: {a_n: 2894.1, b_n_per_mps: 71.17, c_n_per_mps2: 8.541}   # derived
    source: >-
      Mass, length, speed: L6, L7, L8. Effort derived from L6, L7 and an assumed efficiency;
      resistance from TR.
