# `railsim takt plan` made the timetable, connections and turnarounds; seed 1.
# To change them, change the demands under `takt` and plan again.
format: 1
name: "Serbia, two-hourly"
description: "A reconstruction of the seven inter-city lines proposed by Fischer, Mirković, Milinković and Schöbel. Many distances and track counts are assumed, some speeds are calibrated to their journey times, and the minutes are railsim's. No records of delays were at hand, so all disturbances are assumed."
topology: serbia
timetable:
  - id: "101"
    formation: ic-444
    group: IC 1 Vojvodina
    every_min: 120
    until: "20:21"
    calls:
      - {station: Beograd Centar, departure: "6:21", track: ["5", "2", "4", "3", "1"]}
      - {station: Novi Beograd, arrival: "6:26", departure: "6:28", min_dwell_s: 120}
      - {station: Zemun, arrival: "6:32:48", pass: true}
      - {station: Batajnica, arrival: "6:42:48", pass: true}
      - {station: Nova Pazova, arrival: "6:50:54", pass: true}
      - {station: Stara Pazova, arrival: "6:57", departure: "7:01", min_dwell_s: 120}
      - {station: Inđija, arrival: "7:08", departure: "7:10", min_dwell_s: 120}
      - {station: Beška, arrival: "7:19", pass: true}
      - {station: Sremski Karlovci, arrival: "7:29:30", pass: true}
      - {station: Petrovaradin, arrival: "7:36:06", pass: true}
      - {station: Novi Sad, arrival: "7:42", departure: "7:44", min_dwell_s: 120}
      - {station: Kisač, arrival: "8:00:18", departure: "8:02:54", operational: true}
      - {station: Zmajevo, arrival: "8:20:42", pass: true}
      - {station: Vrbas, arrival: "8:36", departure: "8:38", min_dwell_s: 120}
      - {station: Lovćenac, arrival: "8:52:06", pass: true}
      - {station: Mali Iđoš, arrival: "9:00:06", pass: true}
      - {station: Bačka Topola, arrival: "9:13", departure: "9:15", min_dwell_s: 120}
      - {station: Žednik, arrival: "9:29:54", pass: true}
      - {station: Naumovićevo, arrival: "9:39:54", pass: true}
      - {station: Subotica, arrival: "9:51", track: ["1", "2", "3"]}
  - id: "102"
    formation: ic-444
    group: IC 1 Vojvodina
    every_min: 120
    until: "20:09"
    calls:
      - {station: Subotica, departure: "6:09", track: ["1", "2", "3"]}
      - {station: Naumovićevo, arrival: "6:19:18", pass: true}
      - {station: Žednik, arrival: "6:29:18", pass: true}
      - {station: Bačka Topola, arrival: "6:45", departure: "6:47", min_dwell_s: 120}
      - {station: Mali Iđoš, arrival: "7:00:30", pass: true}
      - {station: Lovćenac, arrival: "7:08", pass: true}
      - {station: Vrbas, arrival: "7:22", departure: "7:24", min_dwell_s: 120}
      - {station: Zmajevo, arrival: "7:44:24", pass: true}
      - {station: Kisač, arrival: "8:01:36", pass: true, track: ["2", "1"]}
      - {station: Novi Sad, arrival: "8:16", departure: "8:18", min_dwell_s: 120}
      - {station: Petrovaradin, arrival: "8:23:30", pass: true}
      - {station: Sremski Karlovci, arrival: "8:27:48", pass: true}
      - {station: Beška, arrival: "8:39:12", pass: true}
      - {station: Inđija, arrival: "8:50", departure: "8:52", min_dwell_s: 120}
      - {station: Stara Pazova, arrival: "8:59", departure: "9:03", min_dwell_s: 120}
      - {station: Nova Pazova, arrival: "9:08:54", pass: true}
      - {station: Batajnica, arrival: "9:17", pass: true}
      - {station: Zemun, arrival: "9:27", pass: true}
      - {station: Novi Beograd, arrival: "9:32", departure: "9:34", min_dwell_s: 120}
      - {station: Beograd Centar, arrival: "9:39", track: ["5", "1", "3", "4", "2"]}
  - id: "201"
    formation: ic-461
    group: IC 2 Morava
    every_min: 120
    until: "21:54"
    calls:
      - {station: Beograd Centar, departure: "7:54", track: ["1", "3", "5", "4", "2"]}
      - {station: Rakovica, arrival: "8:04:24", departure: "8:06:42", operational: true}
      - {station: Resnik, arrival: "8:13:06", pass: true}
      - {station: Ripanj, arrival: "8:20:48", pass: true}
      - {station: Ralja, arrival: "8:35", pass: true}
      - {station: Sopot Kosmajski, arrival: "8:42:12", pass: true}
      - {station: Mladenovac, arrival: "8:55", departure: "8:57", min_dwell_s: 120}
      - {station: Kusadak, arrival: "9:09:06", pass: true}
      - {station: Palanka, arrival: "9:20", departure: "9:22", min_dwell_s: 120}
      - {station: Velika Plana, arrival: "9:33", departure: "9:35", min_dwell_s: 120}
      - {station: Markovac, arrival: "9:44:36", pass: true}
      - {station: Lapovo, arrival: "9:54", departure: "9:56", min_dwell_s: 120}
      - {station: Bagrdan, arrival: "10:06", pass: true}
      - {station: Jagodina, arrival: "10:16", departure: "10:18", min_dwell_s: 120}
      - {station: Ćuprija, arrival: "10:31", departure: "10:33", min_dwell_s: 120}
      - {station: Paraćin, arrival: "10:39", departure: "10:41", min_dwell_s: 120}
      - {station: Ćićevac, arrival: "10:56:18", pass: true}
      - {station: Stalać, arrival: "11:01", departure: "11:03", min_dwell_s: 120}
      - {station: Braljina, arrival: "11:13:48", pass: true}
      - {station: Đunis, arrival: "11:20:18", pass: true}
      - {station: Korman, arrival: "11:33:24", pass: true}
      - {station: Aleksinac, arrival: "11:43", departure: "11:45", min_dwell_s: 120}
      - {station: Trupale, arrival: "12:04:24", pass: true}
      - {station: Crveni Krst, arrival: "12:10", pass: true}
      - {station: Niš, arrival: "12:13", track: ["1", "2", "3"]}
  - id: "202"
    formation: ic-461
    group: IC 2 Morava
    every_min: 120
    until: "21:47"
    calls:
      - {station: Niš, departure: "7:47", track: ["1", "2", "3"]}
      - {station: Crveni Krst, arrival: "7:50:18", pass: true}
      - {station: Trupale, arrival: "7:55:54", pass: true}
      - {station: Aleksinac, arrival: "8:15", departure: "8:17", min_dwell_s: 120}
      - {station: Korman, arrival: "8:26:48", pass: true}
      - {station: Đunis, arrival: "8:37:48", pass: true}
      - {station: Braljina, arrival: "8:45:06", pass: true}
      - {station: Stalać, arrival: "8:57", departure: "8:59", min_dwell_s: 120}
      - {station: Ćićevac, arrival: "9:03:18", pass: true}
      - {station: Paraćin, arrival: "9:19", departure: "9:21", min_dwell_s: 120}
      - {station: Ćuprija, arrival: "9:27", departure: "9:29", min_dwell_s: 120}
      - {station: Jagodina, arrival: "9:42", departure: "9:44", min_dwell_s: 120}
      - {station: Bagrdan, arrival: "9:55:36", pass: true}
      - {station: Lapovo, arrival: "10:04", departure: "10:06", min_dwell_s: 120}
      - {station: Markovac, arrival: "10:16:48", pass: true}
      - {station: Velika Plana, arrival: "10:25", departure: "10:27", min_dwell_s: 120}
      - {station: Lozovik-Saraorci, arrival: "10:41:36", pass: true}
      - {station: Mala Krsna, arrival: "10:53", departure: "10:55", min_dwell_s: 120}
      - {station: Kolari, arrival: "11:02:24", pass: true}
      - {station: Umčari, arrival: "11:12:36", pass: true}
      - {station: Mala Ivanča, arrival: "11:21:18", pass: true}
      - {station: Vrčin, arrival: "11:30:54", pass: true}
      - {station: Jajinci, arrival: "11:45:24", pass: true}
      - {station: Rakovica, arrival: "11:57:24", pass: true}
      - {station: Beograd Centar, arrival: "12:06", track: ["2", "4", "3", "5", "1"]}
  - id: "301"
    formation: ic-461
    group: IC 3 Zlatibor
    every_min: 120
    until: "21:49"
    calls:
      - {station: Beograd Centar, departure: "7:49", track: ["1", "3", "5", "4", "2"]}
      - {station: Rakovica, arrival: "7:57", departure: "7:59", min_dwell_s: 120}
      - {station: Resnik, arrival: "8:05:24", pass: true}
      - {station: Bela Reka, arrival: "8:13:42", pass: true}
      - {station: Barajevo, arrival: "8:21", departure: "8:23", min_dwell_s: 120}
      - {station: Stepojevac, arrival: "8:38", pass: true}
      - {station: Vreoci, arrival: "8:43", pass: true}
      - {station: Lazarevac, arrival: "8:50", departure: "8:52", min_dwell_s: 120}
      - {station: Lajkovac, arrival: "8:59", departure: "9:01", min_dwell_s: 120}
      - {station: Divci, arrival: "9:13:36", pass: true}
      - {station: Valjevo, arrival: "9:22", departure: "9:24", min_dwell_s: 120}
      - {station: Lastra, arrival: "9:39:30", pass: true}
      - {station: Samari, arrival: "9:48:18", pass: true}
      - {station: Ražana, arrival: "9:56:48", departure: "9:59:24", operational: true, track: ["2", "1"]}
      - {station: Kosjerić, arrival: "10:13", departure: "10:15", min_dwell_s: 120}
      - {station: Kalenić, arrival: "10:30:30", pass: true}
      - {station: Požega, arrival: "10:40", departure: "10:46", min_dwell_s: 120}
      - {station: Uzići, arrival: "10:53:06", pass: true}
      - {station: Sevojno, arrival: "10:59:24", departure: "11:01:12", operational: true, track: ["2", "1"]}
      - {station: Užice, arrival: "11:08", track: ["1", "2", "3"]}
  - id: "302"
    formation: ic-461
    group: IC 3 Zlatibor
    every_min: 120
    until: "20:52"
    calls:
      - {station: Užice, departure: "6:52", track: ["1", "2", "3"]}
      - {station: Sevojno, arrival: "6:59:48", departure: "7:00:48", operational: true}
      - {station: Uzići, arrival: "7:07:12", pass: true}
      - {station: Požega, arrival: "7:14", departure: "7:20", min_dwell_s: 120, track: ["2", "1", "3"]}
      - {station: Kalenić, arrival: "7:31", pass: true}
      - {station: Kosjerić, arrival: "7:45", departure: "7:47", min_dwell_s: 120}
      - {station: Ražana, arrival: "7:58:06", pass: true}
      - {station: Samari, arrival: "8:05:48", pass: true}
      - {station: Lastra, arrival: "8:17:12", pass: true}
      - {station: Valjevo, arrival: "8:36", departure: "8:38", min_dwell_s: 120}
      - {station: Divci, arrival: "8:46:42", pass: true}
      - {station: Lajkovac, arrival: "8:59", departure: "9:01", min_dwell_s: 120, track: ["2", "1"]}
      - {station: Lazarevac, arrival: "9:08", departure: "9:10", min_dwell_s: 120}
      - {station: Vreoci, arrival: "9:16:48", pass: true}
      - {station: Stepojevac, arrival: "9:21:48", pass: true}
      - {station: Barajevo, arrival: "9:37", departure: "9:39", min_dwell_s: 120}
      - {station: Bela Reka, arrival: "9:45:48", pass: true}
      - {station: Resnik, arrival: "9:51:54", pass: true}
      - {station: Rakovica, arrival: "10:01", departure: "10:03", min_dwell_s: 120}
      - {station: Beograd Centar, arrival: "10:11", track: ["2", "4", "3", "5", "1"]}
  - id: "401"
    formation: ic-661
    group: IC 4 Raška
    every_min: 120
    until: "19:12"
    calls:
      - {station: Stalać, departure: "7:12", track: ["3", "1", "2"]}
      - {station: Kruševac, arrival: "7:25", departure: "7:27", min_dwell_s: 120}
      - {station: Stopanja, arrival: "7:41:36", pass: true}
      - {station: Trstenik, arrival: "7:51", departure: "7:53", min_dwell_s: 120}
      - {station: Vrnjačka Banja, arrival: "7:59", departure: "8:01", min_dwell_s: 120}
      - {station: Podunavci, arrival: "8:07:54", pass: true}
      - {station: Kraljevo, arrival: "8:18", departure: "8:20", min_dwell_s: 120}
      - {station: Samaila, arrival: "8:29:24", pass: true}
      - {station: Zablaće, arrival: "8:37:06", pass: true}
      - {station: Čačak, arrival: "8:45", departure: "8:47", min_dwell_s: 120}
      - {station: Ovčar Banja, arrival: "9:00:18", pass: true}
      - {station: Dragačevo, arrival: "9:05:54", pass: true}
      - {station: Požega, arrival: "9:13", departure: "9:15", min_dwell_s: 120}
      - {station: Uzići, arrival: "9:22:42", pass: true}
      - {station: Sevojno, arrival: "9:28:54", pass: true}
      - {station: Užice, arrival: "9:35", track: ["1", "2", "3"]}
  - id: "402"
    formation: ic-661
    group: IC 4 Raška
    every_min: 120
    until: "18:25"
    calls:
      - {station: Užice, departure: "6:25", track: ["1", "2", "3"]}
      - {station: Sevojno, arrival: "6:32:36", pass: true}
      - {station: Uzići, arrival: "6:38:12", pass: true}
      - {station: Požega, arrival: "6:45", departure: "6:47", min_dwell_s: 120, track: ["3", "1", "2"]}
      - {station: Dragačevo, arrival: "6:53:36", pass: true}
      - {station: Ovčar Banja, arrival: "6:58:54", departure: "7:01:42", operational: true, track: ["2", "1"]}
      - {station: Čačak, arrival: "7:13", departure: "7:15", min_dwell_s: 120}
      - {station: Zablaće, arrival: "7:22:06", pass: true}
      - {station: Samaila, arrival: "7:29:48", pass: true}
      - {station: Kraljevo, arrival: "7:40", departure: "7:42", min_dwell_s: 120}
      - {station: Podunavci, arrival: "7:51:54", pass: true}
      - {station: Vrnjačka Banja, arrival: "7:59", departure: "8:01", min_dwell_s: 120, track: ["2", "1"]}
      - {station: Trstenik, arrival: "8:07", departure: "8:09", min_dwell_s: 120}
      - {station: Stopanja, arrival: "8:22:18", pass: true}
      - {station: Kruševac, arrival: "8:33", departure: "8:35", min_dwell_s: 120}
      - {station: Stalać, arrival: "8:48", track: ["3", "2", "1"]}
  - id: "501"
    formation: ic-661
    group: IC 5 Šumadija
    every_min: 120
    until: "18:09"
    calls:
      - {station: Lapovo, departure: "6:09", track: ["3", "1", "2"]}
      - {station: Badnjevac, arrival: "6:24:24", pass: true}
      - {station: Kragujevac, arrival: "6:43", departure: "6:45", min_dwell_s: 120}
      - {station: Dragobraća, arrival: "6:59:30", departure: "7:05:30", operational: true}
      - {station: Knić, arrival: "7:18:48", departure: "7:19:48", operational: true}
      - {station: Vitkovac (Kraljevo), arrival: "7:47:24", pass: true}
      - {station: Vitanovac, arrival: "8:01:42", pass: true, track: ["2", "1"]}
      - {station: Kraljevo, arrival: "8:15", track: ["2", "1", "3"]}
  - id: "502"
    formation: ic-661
    group: IC 5 Šumadija
    every_min: 120
    until: "19:45"
    calls:
      - {station: Kraljevo, departure: "7:45", track: ["2", "1", "3"]}
      - {station: Vitanovac, arrival: "8:00:24", departure: "8:06:06", operational: true}
      - {station: Vitkovac (Kraljevo), arrival: "8:19:30", pass: true}
      - {station: Knić, arrival: "8:46:48", pass: true}
      - {station: Dragobraća, arrival: "9:00:48", pass: true, track: ["2", "1"]}
      - {station: Kragujevac, arrival: "9:15", departure: "9:17", min_dwell_s: 120}
      - {station: Badnjevac, arrival: "9:37:36", pass: true}
      - {station: Lapovo, arrival: "9:51", track: ["3", "2", "1"]}
  - id: "601"
    formation: ic-444
    group: EC Šid
    every_min: 120
    until: "20:26"
    calls:
      - {station: Beograd Centar, departure: "6:26", track: ["2", "4", "3", "5", "1"]}
      - {station: Novi Beograd, arrival: "6:32", departure: "6:34", min_dwell_s: 120}
      - {station: Zemun, arrival: "6:38:48", pass: true}
      - {station: Batajnica, arrival: "6:49:30", pass: true}
      - {station: Nova Pazova, arrival: "6:55:18", pass: true}
      - {station: Stara Pazova, arrival: "7:02", departure: "7:04", min_dwell_s: 120, track: ["3", "1", "2"]}
      - {station: Golubinci, arrival: "7:13:30", pass: true}
      - {station: Ruma, arrival: "7:27", departure: "7:29", min_dwell_s: 120}
      - {station: Sremska Mitrovica, arrival: "7:44", departure: "7:46", min_dwell_s: 120}
      - {station: Martinci, arrival: "7:56:30", pass: true}
      - {station: Kukujevci-Erdevik, arrival: "8:05:36", pass: true}
      - {station: Šid, arrival: "8:15", track: ["1", "3", "2"]}
  - id: "602"
    formation: ic-444
    group: EC Šid
    every_min: 120
    until: "21:45"
    calls:
      - {station: Šid, departure: "7:45", track: ["2", "3", "1"]}
      - {station: Kukujevci-Erdevik, arrival: "7:54:42", pass: true}
      - {station: Martinci, arrival: "8:03:24", pass: true}
      - {station: Sremska Mitrovica, arrival: "8:14", departure: "8:16", min_dwell_s: 120}
      - {station: Ruma, arrival: "8:31", departure: "8:33", min_dwell_s: 120}
      - {station: Golubinci, arrival: "8:48:42", pass: true}
      - {station: Stara Pazova, arrival: "8:56", departure: "8:58", min_dwell_s: 120, track: ["3", "2", "1"]}
      - {station: Nova Pazova, arrival: "9:04:48", pass: true}
      - {station: Batajnica, arrival: "9:10:30", pass: true}
      - {station: Zemun, arrival: "9:21", pass: true}
      - {station: Novi Beograd, arrival: "9:26", departure: "9:28", min_dwell_s: 120}
      - {station: Beograd Centar, arrival: "9:34", track: ["1", "3", "5", "4", "2"]}
  - id: "701"
    formation: ic-661
    group: EC Vršac
    every_min: 120
    until: "20:26"
    calls:
      - {station: Beograd Centar, departure: "6:26", track: ["1", "3", "5", "4", "2"]}
      - {station: Pančevački most, arrival: "6:31:06", pass: true}
      - {station: Ovča, arrival: "6:45:42", pass: true}
      - {station: Pančevo glavna, arrival: "6:54", departure: "6:56", min_dwell_s: 120}
      - {station: Pančevo varoš, arrival: "6:59:30", departure: "7:02:06", operational: true}
      - {station: Banatsko Novo Selo, arrival: "7:13:42", pass: true}
      - {station: Vladimirovac, arrival: "7:21:24", pass: true}
      - {station: Alibunar, arrival: "7:27", departure: "7:29", min_dwell_s: 120}
      - {station: Uljma, arrival: "7:41:12", pass: true}
      - {station: Vršac, arrival: "7:50", track: ["1", "2"]}
  - id: "702"
    formation: ic-661
    group: EC Vršac
    every_min: 120
    until: "20:10"
    calls:
      - {station: Vršac, departure: "6:10", track: ["1", "2"]}
      - {station: Uljma, arrival: "6:20:18", pass: true}
      - {station: Alibunar, arrival: "6:31", departure: "6:33", min_dwell_s: 120}
      - {station: Vladimirovac, arrival: "6:39:30", pass: true}
      - {station: Banatsko Novo Selo, arrival: "6:47:12", pass: true}
      - {station: Pančevo varoš, arrival: "7:00:48", pass: true, track: ["2", "1"]}
      - {station: Pančevo glavna, arrival: "7:04", departure: "7:06", min_dwell_s: 120}
      - {station: Ovča, arrival: "7:13:54", pass: true}
      - {station: Pančevački most, arrival: "7:27:24", pass: true}
      - {station: Beograd Centar, arrival: "7:34", track: ["2", "4", "3", "5", "1"]}
connections:
  - {from: "102", to: "201", station: Beograd Centar, transfer_s: 600}
  - {from: "202", to: "101", station: Beograd Centar, transfer_s: 600}
  - {from: "102", to: "301", station: Beograd Centar, transfer_s: 600}
  - {from: "302", to: "101", station: Beograd Centar, transfer_s: 600}
  - {from: "602", to: "201", station: Beograd Centar, transfer_s: 600}
  - {from: "202", to: "601", station: Beograd Centar, transfer_s: 600}
  - {from: "602", to: "301", station: Beograd Centar, transfer_s: 600}
  - {from: "302", to: "601", station: Beograd Centar, transfer_s: 600}
  - {from: "702", to: "201", station: Beograd Centar, transfer_s: 600}
  - {from: "202", to: "701", station: Beograd Centar, transfer_s: 600}
  - {from: "702", to: "301", station: Beograd Centar, transfer_s: 600}
  - {from: "302", to: "701", station: Beograd Centar, transfer_s: 600}
  - {from: "602", to: "101", station: Stara Pazova, transfer_s: 300}
  - {from: "102", to: "601", station: Stara Pazova, transfer_s: 300}
  - {from: "502", to: "201", station: Lapovo, transfer_s: 300}
  - {from: "502", to: "202", station: Lapovo, transfer_s: 300}
  - {from: "201", to: "501", station: Lapovo, transfer_s: 300}
  - {from: "202", to: "501", station: Lapovo, transfer_s: 300}
  - {from: "402", to: "201", station: Stalać, transfer_s: 300}
  - {from: "402", to: "202", station: Stalać, transfer_s: 300}
  - {from: "201", to: "401", station: Stalać, transfer_s: 300}
  - {from: "202", to: "401", station: Stalać, transfer_s: 300}
  - {from: "501", to: "401", station: Kraljevo, transfer_s: 300}
  - {from: "402", to: "502", station: Kraljevo, transfer_s: 300}
  - {from: "301", to: "402", station: Požega, transfer_s: 420}
  - {from: "401", to: "302", station: Požega, transfer_s: 420}
turnarounds:
  - {from: "101", to: "102", min_s: 900}
  - {from: "102", to: "101", min_s: 900}
  - {from: "201", to: "202", min_s: 900}
  - {from: "401", to: "402", min_s: 900}
  - {from: "402", to: "401", min_s: 900}
  - {from: "501", to: "502", min_s: 900}
  - {from: "502", to: "501", min_s: 900}
disturbances:
  - kind: entry-delay
    probability: 0.4
    source: assumed
    delay_s: {distribution: exponential, mean: 180}
  - kind: entry-delay
    station: [Subotica, Šid, Vršac, Niš, Užice]
    probability: 0.6
    source: "assumed; trains from abroad bring their delay with them"
    delay_s: {distribution: exponential, mean: 420, max: 5400}
  - kind: longer-dwell
    probability: 0.3
    source: assumed
    delay_s: {distribution: lognormal, mean: 40, sd: 40}
  - kind: driver-performance
    source: assumed
    slower_percent: {distribution: lognormal, mean: 2, sd: 1.5, max: 10}
takt: serbia
margins: uic-451-1
