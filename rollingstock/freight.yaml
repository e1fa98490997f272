# A wagon and freight trains. Keys such as [TR] are resolved in CREDITS.md.
vehicles:
  - id: wagon-loaded
    name: Loaded four-axle bulk wagon (no real class)
    mass_t: 80                   # assumed: 20 on each axle
    length_m: 14                 # assumed
    max_speed_kmh: 100           # assumed
    rotating_mass_factor: 1.03   # assumed
    # Derived from Strahl's form for loaded hoppers [TR]:
    # (1.4 + 3.9 (V / 100)²) ‰ of the weight, V in km/h.
    davis: {a_n: 1098.3, c_n_per_mps2: 3.965}
    source: Assumed. Resistance derived from TR.

formations:
  - id: freight-461
    name: Class 461 with 1,200 t
    kind: freight
    vehicles: [zs-461, {wagon-loaded: 15}]   # assumed
    max_speed_kmh: 80                        # assumed
    braking_mps2: 0.225                      # [U1, TR]
    source: "Braking: U1, TR. Load and speed assumed."

  - id: freight-661
    name: Class 661 with 800 t
    kind: freight
    vehicles: [zs-661, {wagon-loaded: 10}]   # assumed
    max_speed_kmh: 80                        # assumed
    braking_mps2: 0.225                      # [U1, TR]
    source: "Braking: U1, TR. Load and speed assumed."
