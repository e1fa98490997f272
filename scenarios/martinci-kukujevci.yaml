# Works on one track of the line from Beograd to Šid, after a study by Bošković, Ivić and Marković
# [CLOSURE]. Keys in brackets are resolved in CREDITS.md, and docs/closure.md compares the results.
#
#   railsim closure martinci-kukujevci    # the study
#   railsim run martinci-kukujevci        # the passenger trains, with both tracks open
format: 1
name: Martinci–Kukujevci
description: >-
  The line on which Bošković, Ivić and Marković studied the closure of one track. The timetable, the
  trains and the stations' tracks are assumed.

topology:
  stations:   # the number and length of their tracks are assumed
    - {id: Sremska Mitrovica, tracks: 4}
    - {id: Martinci, tracks: 4}
    - {id: Kukujevci, tracks: 4}
    - {id: Šid, tracks: 4}
  lines:
    - id: beograd-sid
      name: Sremska Mitrovica–Šid
      stations_km: {Sremska Mitrovica: 81.721, Martinci: 94.076, Kukujevci: 105.018, Šid: 116.365}
      tracks: 2
      block_length_m: 1500   # automatic block [CLOSURE]; the spacing is assumed
      speed_kmh: 80
      gradient_permille: {81.7: 0, 94.1: 0.2, 105: 0.8}
      source: "Km, heights, tracks, wires: W1. Speed: TC."

disturbances:
  # The study's F(x) = 1 − exp(−0.103 (x + 4)), with x in minutes.
  - kind: entry-delay
    category: passenger
    direction: rising
    delay_s: {distribution: shifted-exponential, shift: -240, mean: 342.5}
    source: CLOSURE
  # Towards Beograd it is F(x) = 1 − exp(−0.091 (x + 5)).
  - kind: entry-delay
    category: passenger
    direction: falling
    delay_s: {distribution: shifted-exponential, shift: -300, mean: 359.3}
    source: CLOSURE
  - kind: extra-trains
    id: freight west
    formation: freight-461
    count: 32
    per_hour: 1
    calls: [{station: Sremska Mitrovica}, {station: Šid}]
    source: "Total: CLOSURE. The split, the formation and the flat profile are assumed."
  - kind: extra-trains
    id: freight east
    formation: freight-461
    count: 31
    per_hour: 1
    calls: [{station: Šid}, {station: Sremska Mitrovica}]
    source: "Total: CLOSURE. The split, the formation and the flat profile are assumed."

closure:
  between: [Martinci, Kukujevci]
  speed_kmh: 60   # assumed, and chosen because it brings the delays near those of the study
  following_s: 240
  other_following_s: 180
  crossing_s: 60
  freight: 63
  volumes: [40, 50, 60, 70, 80, 90, 100]
  tolerated_delay_min: 4   # assumed, as an example
  source: "Intervals and numbers of trains: CLOSURE. The speed and the tolerated delay are assumed."

# 31 passenger trains towards Šid and 30 towards Beograd. Their total is that of the study by
# Bošković, Ivić and Marković, which gives no timetable, so all else is assumed: the split, the
# numbers, the formation and the times. These are a single draw of whole minutes, flat over the day,
# and then pushed to at least four minutes apart in each direction.
timetable:
  - {id: 101, formation: ic-444, calls: [{station: Sremska Mitrovica, departure: "00:39"}, {station: Šid}]}
  - {id: 103, formation: ic-444, calls: [{station: Sremska Mitrovica, departure: "00:50"}, {station: Šid}]}
  - {id: 105, formation: ic-444, calls: [{station: Sremska Mitrovica, departure: "02:03"}, {station: Šid}]}
  - {id: 107, formation: ic-444, calls: [{station: Sremska Mitrovica, departure: "02:58"}, {station: Šid}]}
  - {id: 109, formation: ic-444, calls: [{station: Sremska Mitrovica, departure: "03:02"}, {station: Šid}]}
  - {id: 111, formation: ic-444, calls: [{station: Sremska Mitrovica, departure: "03:27"}, {station: Šid}]}
  - {id: 113, formation: ic-444, calls: [{station: Sremska Mitrovica, departure: "05:58"}, {station: Šid}]}
  - {id: 115, formation: ic-444, calls: [{station: Sremska Mitrovica, departure: "06:10"}, {station: Šid}]}
  - {id: 117, formation: ic-444, calls: [{station: Sremska Mitrovica, departure: "06:33"}, {station: Šid}]}
  - {id: 119, formation: ic-444, calls: [{station: Sremska Mitrovica, departure: "07:16"}, {station: Šid}]}
  - {id: 121, formation: ic-444, calls: [{station: Sremska Mitrovica, departure: "07:29"}, {station: Šid}]}
  - {id: 123, formation: ic-444, calls: [{station: Sremska Mitrovica, departure: "07:54"}, {station: Šid}]}
  - {id: 125, formation: ic-444, calls: [{station: Sremska Mitrovica, departure: "09:49"}, {station: Šid}]}
  - {id: 127, formation: ic-444, calls: [{station: Sremska Mitrovica, departure: "10:09"}, {station: Šid}]}
  - {id: 129, formation: ic-444, calls: [{station: Sremska Mitrovica, departure: "10:51"}, {station: Šid}]}
  - {id: 131, formation: ic-444, calls: [{station: Sremska Mitrovica, departure: "11:21"}, {station: Šid}]}
  - {id: 133, formation: ic-444, calls: [{station: Sremska Mitrovica, departure: "12:17"}, {station: Šid}]}
  - {id: 135, formation: ic-444, calls: [{station: Sremska Mitrovica, departure: "12:54"}, {station: Šid}]}
  - {id: 137, formation: ic-444, calls: [{station: Sremska Mitrovica, departure: "13:11"}, {station: Šid}]}
  - {id: 139, formation: ic-444, calls: [{station: Sremska Mitrovica, departure: "15:27"}, {station: Šid}]}
  - {id: 141, formation: ic-444, calls: [{station: Sremska Mitrovica, departure: "18:05"}, {station: Šid}]}
  - {id: 143, formation: ic-444, calls: [{station: Sremska Mitrovica, departure: "18:09"}, {station: Šid}]}
  - {id: 145, formation: ic-444, calls: [{station: Sremska Mitrovica, departure: "18:55"}, {station: Šid}]}
  - {id: 147, formation: ic-444, calls: [{station: Sremska Mitrovica, departure: "19:37"}, {station: Šid}]}
  - {id: 149, formation: ic-444, calls: [{station: Sremska Mitrovica, departure: "19:45"}, {station: Šid}]}
  - {id: 151, formation: ic-444, calls: [{station: Sremska Mitrovica, departure: "19:51"}, {station: Šid}]}
  - {id: 153, formation: ic-444, calls: [{station: Sremska Mitrovica, departure: "20:06"}, {station: Šid}]}
  - {id: 155, formation: ic-444, calls: [{station: Sremska Mitrovica, departure: "20:46"}, {station: Šid}]}
  - {id: 157, formation: ic-444, calls: [{station: Sremska Mitrovica, departure: "20:51"}, {station: Šid}]}
  - {id: 159, formation: ic-444, calls: [{station: Sremska Mitrovica, departure: "22:46"}, {station: Šid}]}
  - {id: 161, formation: ic-444, calls: [{station: Sremska Mitrovica, departure: "22:50"}, {station: Šid}]}

  - {id: 102, formation: ic-444, calls: [{station: Šid, departure: "00:28"}, {station: Sremska Mitrovica}]}
  - {id: 104, formation: ic-444, calls: [{station: Šid, departure: "01:29"}, {station: Sremska Mitrovica}]}
  - {id: 106, formation: ic-444, calls: [{station: Šid, departure: "02:12"}, {station: Sremska Mitrovica}]}
  - {id: 108, formation: ic-444, calls: [{station: Šid, departure: "02:48"}, {station: Sremska Mitrovica}]}
  - {id: 110, formation: ic-444, calls: [{station: Šid, departure: "03:13"}, {station: Sremska Mitrovica}]}
  - {id: 112, formation: ic-444, calls: [{station: Šid, departure: "03:51"}, {station: Sremska Mitrovica}]}
  - {id: 114, formation: ic-444, calls: [{station: Šid, departure: "04:52"}, {station: Sremska Mitrovica}]}
  - {id: 116, formation: ic-444, calls: [{station: Šid, departure: "06:17"}, {station: Sremska Mitrovica}]}
  - {id: 118, formation: ic-444, calls: [{station: Šid, departure: "06:38"}, {station: Sremska Mitrovica}]}
  - {id: 120, formation: ic-444, calls: [{station: Šid, departure: "06:43"}, {station: Sremska Mitrovica}]}
  - {id: 122, formation: ic-444, calls: [{station: Šid, departure: "07:02"}, {station: Sremska Mitrovica}]}
  - {id: 124, formation: ic-444, calls: [{station: Šid, departure: "07:44"}, {station: Sremska Mitrovica}]}
  - {id: 126, formation: ic-444, calls: [{station: Šid, departure: "09:11"}, {station: Sremska Mitrovica}]}
  - {id: 128, formation: ic-444, calls: [{station: Šid, departure: "09:40"}, {station: Sremska Mitrovica}]}
  - {id: 130, formation: ic-444, calls: [{station: Šid, departure: "10:06"}, {station: Sremska Mitrovica}]}
  - {id: 132, formation: ic-444, calls: [{station: Šid, departure: "10:53"}, {station: Sremska Mitrovica}]}
  - {id: 134, formation: ic-444, calls: [{station: Šid, departure: "11:38"}, {station: Sremska Mitrovica}]}
  - {id: 136, formation: ic-444, calls: [{station: Šid, departure: "11:57"}, {station: Sremska Mitrovica}]}
  - {id: 138, formation: ic-444, calls: [{station: Šid, departure: "12:03"}, {station: Sremska Mitrovica}]}
  - {id: 140, formation: ic-444, calls: [{station: Šid, departure: "12:59"}, {station: Sremska Mitrovica}]}
  - {id: 142, formation: ic-444, calls: [{station: Šid, departure: "17:23"}, {station: Sremska Mitrovica}]}
  - {id: 144, formation: ic-444, calls: [{station: Šid, departure: "17:27"}, {station: Sremska Mitrovica}]}
  - {id: 146, formation: ic-444, calls: [{station: Šid, departure: "17:58"}, {station: Sremska Mitrovica}]}
  - {id: 148, formation: ic-444, calls: [{station: Šid, departure: "18:02"}, {station: Sremska Mitrovica}]}
  - {id: 150, formation: ic-444, calls: [{station: Šid, departure: "21:41"}, {station: Sremska Mitrovica}]}
  - {id: 152, formation: ic-444, calls: [{station: Šid, departure: "22:11"}, {station: Sremska Mitrovica}]}
  - {id: 154, formation: ic-444, calls: [{station: Šid, departure: "23:04"}, {station: Sremska Mitrovica}]}
  - {id: 156, formation: ic-444, calls: [{station: Šid, departure: "23:16"}, {station: Sremska Mitrovica}]}
  - {id: 158, formation: ic-444, calls: [{station: Šid, departure: "23:26"}, {station: Sremska Mitrovica}]}
  - {id: 160, formation: ic-444, calls: [{station: Šid, departure: "23:32"}, {station: Sremska Mitrovica}]}
