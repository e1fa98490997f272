# Forty freight trains that ask for a path between the passenger trains of `serbia`.
# All are assumed: their numbers, routes, times, priorities and links. None is a real train.
# The class 661 diesel works the lines without wires: Stalać–Kraljevo, Lapovo–Kraljevo, and to Vršac.
format: 1
based_on: serbia
name: Serbia with freight
description: The two-hourly Serbian timetable with 40 requests for freight paths, all assumed.
requests:
  # Transit, priority 3. A stop at Lapovo or Novi Sad is for a change of crew.
  - {id: "45001", formation: freight-461, priority: 3, group: Transit, calls: [{station: Šid, departure: "2:10"}, {station: Lapovo, min_dwell_s: 600}, {station: Niš}]}
  - {id: "45002", formation: freight-461, priority: 3, group: Transit, calls: [{station: Niš, departure: "3:30"}, {station: Lapovo, min_dwell_s: 600}, {station: Šid}]}
  - {id: "45003", formation: freight-461, priority: 3, group: Transit, calls: [{station: Šid, departure: "9:15"}, {station: Niš}]}
  - {id: "45004", formation: freight-461, priority: 3, group: Transit, calls: [{station: Niš}, {station: Šid, arrival: "17:00"}]}
  - {id: "45005", formation: freight-461, priority: 3, group: Transit, calls: [{station: Šid, departure: "19:40"}, {station: Niš}]}
  - {id: "45006", formation: freight-461, priority: 3, group: Transit, calls: [{station: Niš, departure: "20:30"}, {station: Šid}]}
  - {id: "46001", formation: freight-461, priority: 3, group: Transit, calls: [{station: Subotica, departure: "1:30"}, {station: Novi Sad, min_dwell_s: 600}, {station: Niš}]}
  - {id: "46002", formation: freight-461, priority: 3, group: Transit, calls: [{station: Niš}, {station: Novi Sad, min_dwell_s: 600}, {station: Subotica, arrival: "8:30"}]}
  - {id: "46003", formation: freight-461, priority: 3, group: Transit, calls: [{station: Subotica, departure: "13:00"}, {station: Niš}]}
  - {id: "46004", formation: freight-461, priority: 3, group: Transit, calls: [{station: Niš, departure: "14:20"}, {station: Subotica}]}
  - {id: "47001", formation: freight-461, priority: 3, group: Transit, calls: [{station: Ruma, departure: "5:00"}, {station: Valjevo, min_dwell_s: 600}, {station: Užice}]}
  - {id: "47002", formation: freight-461, priority: 3, group: Transit, calls: [{station: Užice, departure: "17:30"}, {station: Valjevo, min_dwell_s: 600}, {station: Ruma}]}

  # Block trains within the country, priority 4.
  - {id: "52001", formation: freight-461, priority: 4, group: Block trains, calls: [{station: Subotica, departure: "7:00"}, {station: Batajnica}]}
  - {id: "52002", formation: freight-461, priority: 4, group: Block trains, calls: [{station: Batajnica}, {station: Subotica, arrival: "14:30"}]}
  - {id: "52003", formation: freight-461, priority: 4, group: Block trains, calls: [{station: Subotica, departure: "21:00"}, {station: Batajnica}]}
  - {id: "52101", formation: freight-461, priority: 4, group: Block trains, calls: [{station: Sremska Mitrovica, departure: "7:30"}, {station: Resnik}]}
  - {id: "52102", formation: freight-461, priority: 4, group: Block trains, calls: [{station: Resnik, departure: "15:10"}, {station: Sremska Mitrovica}]}
  - {id: "53001", formation: freight-461, priority: 4, group: Block trains, calls: [{station: Resnik}, {station: Požega, arrival: "12:30"}]}
  - {id: "53002", formation: freight-461, priority: 4, group: Block trains, calls: [{station: Požega, departure: "13:30"}, {station: Resnik}]}
  - {id: "53101", formation: freight-461, priority: 4, group: Block trains, calls: [{station: Vreoci, departure: "4:30"}, {station: Batajnica}]}
  - {id: "53102", formation: freight-461, priority: 4, group: Block trains, calls: [{station: Batajnica, departure: "22:00"}, {station: Vreoci}]}
  - {id: "54001", formation: freight-461, priority: 4, group: Block trains, calls: [{station: Resnik, departure: "6:40"}, {station: Lapovo, min_dwell_s: 900}, {station: Niš}]}
  - {id: "54002", formation: freight-461, priority: 4, group: Block trains, calls: [{station: Niš}, {station: Lapovo, arrival: "19:00", min_dwell_s: 900}, {station: Rakovica}]}
  - {id: "55001", formation: freight-661, priority: 4, group: Block trains, calls: [{station: Vršac, departure: "8:10"}, {station: Pančevo glavna}]}
  - {id: "55002", formation: freight-661, priority: 4, group: Block trains, calls: [{station: Pančevo glavna}, {station: Vršac, arrival: "16:00"}]}
  - {id: "56001", formation: freight-661, priority: 4, group: Block trains, calls: [{station: Stalać, departure: "9:00"}, {station: Kraljevo, min_dwell_s: 600}, {station: Požega}]}
  - {id: "56002", formation: freight-661, priority: 4, group: Block trains, calls: [{station: Požega, departure: "16:00"}, {station: Kraljevo, min_dwell_s: 600}, {station: Stalać}]}

  # Local trains that set down and pick up wagons, priority 5.
  - {id: "61001", formation: freight-661, priority: 5, group: Local freight, max_shift_min: 90, calls: [{station: Lapovo, departure: "9:30"}, {station: Kragujevac, min_dwell_s: 900}, {station: Kraljevo}]}
  - {id: "61002", formation: freight-661, priority: 5, group: Local freight, max_shift_min: 90, calls: [{station: Kraljevo, departure: "14:00"}, {station: Kragujevac, min_dwell_s: 900}, {station: Lapovo}]}
  - {id: "61101", formation: freight-661, priority: 5, group: Local freight, max_shift_min: 90, calls: [{station: Kraljevo, departure: "6:30"}, {station: Trstenik, min_dwell_s: 600}, {station: Kruševac}]}
  - {id: "61102", formation: freight-661, priority: 5, group: Local freight, max_shift_min: 90, calls: [{station: Kruševac, departure: "18:30"}, {station: Trstenik, min_dwell_s: 600}, {station: Kraljevo}]}
  - {id: "62001", formation: freight-461, priority: 5, group: Local freight, max_shift_min: 90, calls: [{station: Ruma, departure: "10:00"}, {station: Sremska Mitrovica, min_dwell_s: 900}, {station: Šid}]}
  - {id: "62002", formation: freight-461, priority: 5, group: Local freight, max_shift_min: 90, calls: [{station: Šid, departure: "12:15"}, {station: Sremska Mitrovica, min_dwell_s: 900}, {station: Ruma}]}
  - {id: "63001", formation: freight-461, priority: 5, group: Local freight, max_shift_min: 90, calls: [{station: Novi Sad, departure: "9:20"}, {station: Vrbas}]}
  - {id: "63002", formation: freight-461, priority: 5, group: Local freight, max_shift_min: 90, calls: [{station: Vrbas}, {station: Novi Sad, arrival: "18:00"}]}
  - {id: "64001", formation: freight-461, priority: 5, group: Local freight, max_shift_min: 90, calls: [{station: Lapovo, departure: "11:00"}, {station: Jagodina, min_dwell_s: 900}, {station: Paraćin}]}
  - {id: "64002", formation: freight-461, priority: 5, group: Local freight, max_shift_min: 90, calls: [{station: Paraćin, departure: "12:45"}, {station: Jagodina, min_dwell_s: 900}, {station: Lapovo}]}
  - {id: "65001", formation: freight-461, priority: 5, group: Local freight, max_shift_min: 90, calls: [{station: Požega, departure: "7:45"}, {station: Čačak, min_dwell_s: 600}, {station: Kraljevo}]}
  - {id: "66001", formation: freight-661, priority: 5, group: Local freight, max_shift_min: 90, calls: [{station: Ovča, departure: "5:30"}, {station: Alibunar, min_dwell_s: 600}, {station: Vršac}]}
  - {id: "66002", formation: freight-661, priority: 5, group: Local freight, max_shift_min: 90, calls: [{station: Vršac, departure: "19:30"}, {station: Alibunar, min_dwell_s: 600}, {station: Ovča}]}

add:
  connections:
    # Wagons that change trains.
    - {from: "54001", to: "64001", station: Lapovo, transfer_s: 3600}
    - {from: "56001", to: "61002", station: Kraljevo, transfer_s: 3600}
  turnarounds:
    # Local trains that come back with the same engine.
    - {from: "62001", to: "62002", min_s: 2700}
    - {from: "64001", to: "64002", min_s: 1800}
