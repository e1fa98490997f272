# What `railsim reproduce serbia` compares the scenario with. Keys in brackets are resolved in
# CREDITS.md, and docs/serbia.md has the results.

# Table 2 of [PAPER].
journeys:
  - {origin: Novi Sad, destination: Niš, minutes: 354, per_day: 7}
  - {origin: Novi Sad, destination: Užice, minutes: 289, per_day: 8}
  - {origin: Subotica, destination: Kraljevo, minutes: 445, per_day: 4}
  - {origin: Subotica, destination: Valjevo, minutes: 318, per_day: 8}
  - {origin: Kragujevac, destination: Užice, minutes: 168, per_day: 6}
  - {origin: Čačak, destination: Niš, minutes: 177, per_day: 7}

# The text of [PAPER]. A change is a station and the far ends of its two trains, either way round.
period_min: 120
symmetry_minute: 0
hub: Beograd Centar
hub_transfer_min: [10, 20]
hub_changes: [[Subotica, Niš], [Subotica, Užice], [Šid, Niš], [Šid, Užice]]
nodes: [Stara Pazova, Lapovo, Stalać, Kraljevo, Požega]
node_transfer_min: [5, 15]
corner: {station: Požega, ends: [Beograd Centar, Stalać]}
corner_min: 7
given_up:
  - {station: Kraljevo, ends: [Lapovo, Stalać]}
  - {station: Beograd Centar, ends: [Vršac, Šid]}
  - {station: Beograd Centar, ends: [Vršac, Subotica]}
recovery_min: [15, 25]
main_run: [Niš, Beograd Centar]
main_recovery_min: 20
island: {line: stara-pazova-subotica, station: Mali Iđoš}
hub_tracks: 5
node_tracks: 3

# The whole fleet of each class, in service or not; [PAPER] gives no figure.
fleet:
  zs-444: 30   # [L9]
  zs-461: 46   # [L10]

# The lines that are calibrated in the topology, with the speeds of their sources.
sourced_speeds_kmh:
  velika-plana-nis: {90.4: 80, 109.6: 50, 135: 80, 176: 65, 186.5: 85, 195: 60, 214.2: 70}   # [TC, WBIF]
  resnik-uzice: {0.425: 85, 77.6: 50, 129.8: 100, 157: 90}   # [TC, DNE]
  stalac-pozega: {0: 50, 71.6: 100}   # [BLOG, CSW]
  lapovo-kraljevo: 40   # [W4]

# Where the planner's remedy for an hourly service has trains meet, as loops of the default length.
hourly_loops:
  - {id: Vrbas south loop, line: stara-pazova-subotica, km: 113.3}
  - {id: Bačka Topola north loop, line: stara-pazova-subotica, km: 150.5}
  - {id: Knić south loop, line: lapovo-kraljevo, km: 50.3}

# A stop of train 790 that the topology lacks. Its km is assumed.
halts:
  - {id: Lapovo Varoš, line: velika-plana-nis, km: 106.5}

# Published timetables: 790 of a year after 2015 [T790], 433 and 432 of 2026 [ZPCG], between
# Beograd and Užice only. The formations are assumed.
real_trains:
  - id: "790"
    formation: ic-444
    calls:
      - {station: Niš, departure: "06:40"}
      - {station: Aleksinac, arrival: "07:09", departure: "07:10"}
      - {station: Korman, arrival: "07:19", departure: "07:20"}
      - {station: Braljina, arrival: "07:37", departure: "07:38"}
      - {station: Stalać, arrival: "07:55", departure: "07:56"}
      - {station: Ćićevac, arrival: "08:01", departure: "08:02"}
      - {station: Paraćin, arrival: "08:16", departure: "08:17"}
      - {station: Ćuprija, arrival: "08:23", departure: "08:24"}
      - {station: Jagodina, arrival: "08:32", departure: "08:33"}
      - {station: Lapovo, arrival: "09:05", departure: "09:07"}
      - {station: Lapovo Varoš, arrival: "09:11", departure: "09:11"}
      - {station: Markovac, arrival: "09:17", departure: "09:18"}
      - {station: Velika Plana, arrival: "09:31", departure: "09:32"}
      - {station: Palanka, arrival: "09:43", departure: "09:44"}
      - {station: Mladenovac, arrival: "10:03", departure: "10:04"}
      - {station: Resnik, arrival: "10:51", departure: "10:52"}
      - {station: Rakovica, arrival: "10:57", departure: "10:58"}
      - {station: Beograd Centar, arrival: "11:05"}
  - id: "433"
    formation: ic-461
    calls:
      - {station: Beograd Centar, departure: "19:54"}
      - {station: Rakovica, arrival: "20:02", departure: "20:03"}
      - {station: Lazarevac, arrival: "20:44", departure: "20:45"}
      - {station: Lajkovac, arrival: "20:51", departure: "20:52"}
      - {station: Valjevo, arrival: "21:09", departure: "21:10"}
      - {station: Kosjerić, arrival: "22:05", departure: "22:06"}
      - {station: Požega, arrival: "22:34", departure: "22:36"}
      - {station: Užice, arrival: "22:56"}
  - id: "432"
    formation: ic-461
    calls:
      - {station: Užice, departure: "04:04"}
      - {station: Požega, arrival: "04:25", departure: "04:26"}
      - {station: Kosjerić, arrival: "04:54", departure: "04:55"}
      - {station: Valjevo, arrival: "05:50", departure: "05:51"}
      - {station: Lajkovac, arrival: "06:11", departure: "06:12"}
      - {station: Lazarevac, arrival: "06:18", departure: "06:19"}
      - {station: Rakovica, arrival: "06:59", departure: "07:00"}
      - {station: Beograd Centar, arrival: "07:08"}
