# `railsim takt plan` made the timetable, connections and turnarounds; seed 1.
# To change them, change the demands under `takt` and plan again.
format: 1
name: "North-western Hungary, clock-face"
description: "A reconstruction after the periodic timetable of Borza, Vincze and Kormányos. The lines, stops, track counts and trains are assumed, and the times are planned by railsim, not the authors'."
topology: hungary-northwest
timetable:
  - id: "61"
    formation: intercity-160
    group: "EC Wien–Budapest"
    type: EC
    priority: 1
    every_min: 120
    until: "20:02"
    calls:
      - {station: Wien, departure: "6:02", track: ["2", "4", "3", "1"]}
      - {station: Bruck an der Leitha, arrival: "6:21:12", pass: true}
      - {station: Parndorf, arrival: "6:24:30", pass: true}
      - {station: Hegyeshalom, arrival: "6:35", departure: "6:37", min_dwell_s: 120}
      - {station: Mosonmagyaróvár, arrival: "6:42:30", pass: true}
      - {station: Kimle, arrival: "6:45:48", pass: true}
      - {station: Lébény-Mosonszentmiklós, arrival: "6:49:06", pass: true}
      - {station: Öttevény, arrival: "6:52", pass: true}
      - {station: Abda, arrival: "6:54:30", pass: true}
      - {station: Győr, arrival: "6:58", departure: "7:00", min_dwell_s: 120}
      - {station: Győrszentiván, arrival: "7:04:18", pass: true}
      - {station: Nagyszentjános, arrival: "7:08:24", pass: true}
      - {station: Ács, arrival: "7:12:30", pass: true}
      - {station: Komárom, arrival: "7:16:12", pass: true}
      - {station: Szőny, arrival: "7:18:18", pass: true}
      - {station: Almásfüzitő, arrival: "7:20:48", pass: true}
      - {station: Tata, arrival: "7:24:30", pass: true}
      - {station: Tatabánya, arrival: "7:30", departure: "7:32", min_dwell_s: 120}
      - {station: Szárliget, arrival: "7:38:54", pass: true}
      - {station: Bicske, arrival: "7:44:30", pass: true}
      - {station: Herceghalom, arrival: "7:49:12", pass: true}
      - {station: Biatorbágy, arrival: "7:52:30", pass: true}
      - {station: Törökbálint, arrival: "7:56:12", pass: true}
      - {station: Budaörs, arrival: "7:58:06", pass: true}
      - {station: Kelenföld, arrival: "8:02", departure: "8:04", min_dwell_s: 120}
      - {station: Budapest-Déli, arrival: "8:08:30", track: ["2", "4", "6", "3", "5", "1"]}
  - id: "60"
    formation: intercity-160
    group: "EC Wien–Budapest"
    type: EC
    priority: 1
    every_min: 120
    until: "19:49:30"
    calls:
      - {station: Budapest-Déli, departure: "5:49:30", track: ["2", "1", "3", "5", "4", "6"]}
      - {station: Kelenföld, arrival: "5:54", departure: "5:56", min_dwell_s: 120}
      - {station: Budaörs, arrival: "5:59:54", pass: true}
      - {station: Törökbálint, arrival: "6:01:48", pass: true}
      - {station: Biatorbágy, arrival: "6:05:30", pass: true}
      - {station: Herceghalom, arrival: "6:08:48", pass: true}
      - {station: Bicske, arrival: "6:13:30", pass: true}
      - {station: Szárliget, arrival: "6:19:24", pass: true}
      - {station: Tatabánya, arrival: "6:26", departure: "6:28", min_dwell_s: 120}
      - {station: Tata, arrival: "6:33:30", pass: true}
      - {station: Almásfüzitő, arrival: "6:37:12", pass: true}
      - {station: Szőny, arrival: "6:39:42", pass: true}
      - {station: Komárom, arrival: "6:41:48", pass: true}
      - {station: Ács, arrival: "6:45:30", pass: true}
      - {station: Nagyszentjános, arrival: "6:49:36", pass: true}
      - {station: Győrszentiván, arrival: "6:53:42", pass: true}
      - {station: Győr, arrival: "6:58", departure: "7:00", min_dwell_s: 120}
      - {station: Abda, arrival: "7:03:54", pass: true}
      - {station: Öttevény, arrival: "7:06:24", pass: true}
      - {station: Lébény-Mosonszentmiklós, arrival: "7:09:18", pass: true}
      - {station: Kimle, arrival: "7:12:36", pass: true}
      - {station: Mosonmagyaróvár, arrival: "7:15:54", pass: true}
      - {station: Hegyeshalom, arrival: "7:21", departure: "7:23", min_dwell_s: 120}
      - {station: Parndorf, arrival: "7:33:48", pass: true}
      - {station: Bruck an der Leitha, arrival: "7:37", pass: true}
      - {station: Wien, arrival: "7:56", track: ["1", "3", "4", "2"]}
  - id: "911"
    formation: intercity-160
    group: "IC Sopron–Budapest"
    type: IC
    priority: 1
    every_min: 120
    until: "21:09"
    calls:
      - {station: Sopron, departure: "7:09", track: ["1", "2", "3", "4", "5"]}
      - {station: Fertőboz, arrival: "7:15:18", pass: true}
      - {station: Pinnye, arrival: "7:18:54", pass: true}
      - {station: Fertőszentmiklós, arrival: "7:22:36", pass: true}
      - {station: Petőháza, arrival: "7:23:54", pass: true}
      - {station: Kapuvár, arrival: "7:30:24", pass: true}
      - {station: Rábatamási, arrival: "7:35:06", pass: true}
      - {station: Csorna, arrival: "7:39:30", departure: "7:40:30"}
      - {station: Kóny, arrival: "7:45:54", pass: true}
      - {station: Enese, arrival: "7:48:42", pass: true}
      - {station: Ikrény, arrival: "7:52:48", pass: true}
      - {station: Győr, arrival: "7:58:30", departure: "8:03", min_dwell_s: 120, track: ["3", "2", "4", "6", "8", "5", "7", "1"]}
      - {station: Győrszentiván, arrival: "8:07:30", pass: true}
      - {station: Nagyszentjános, arrival: "8:11:36", pass: true}
      - {station: Ács, arrival: "8:15:42", pass: true}
      - {station: Komárom, arrival: "8:19:24", pass: true}
      - {station: Szőny, arrival: "8:21:30", pass: true}
      - {station: Almásfüzitő, arrival: "8:24", pass: true}
      - {station: Tata, arrival: "8:27:42", pass: true}
      - {station: Tatabánya, arrival: "8:33", departure: "8:35", min_dwell_s: 120}
      - {station: Szárliget, arrival: "8:41:54", pass: true}
      - {station: Bicske, arrival: "8:47:30", pass: true}
      - {station: Herceghalom, arrival: "8:52:12", pass: true}
      - {station: Biatorbágy, arrival: "8:55:30", pass: true}
      - {station: Törökbálint, arrival: "8:59:12", pass: true}
      - {station: Budaörs, arrival: "9:01:06", pass: true}
      - {station: Kelenföld, arrival: "9:05", departure: "9:07", min_dwell_s: 120}
      - {station: Budapest-Déli, arrival: "9:11:30", track: ["4", "2", "6", "3", "5", "1"]}
  - id: "910"
    formation: intercity-160
    group: "IC Sopron–Budapest"
    type: IC
    priority: 1
    every_min: 120
    until: "20:46:30"
    calls:
      - {station: Budapest-Déli, departure: "6:46:30", track: ["4", "1", "3", "5", "6", "2"]}
      - {station: Kelenföld, arrival: "6:51", departure: "6:53", min_dwell_s: 120}
      - {station: Budaörs, arrival: "6:56:54", pass: true}
      - {station: Törökbálint, arrival: "6:58:48", pass: true}
      - {station: Biatorbágy, arrival: "7:02:30", pass: true}
      - {station: Herceghalom, arrival: "7:05:48", pass: true}
      - {station: Bicske, arrival: "7:10:48", pass: true}
      - {station: Szárliget, arrival: "7:16:24", pass: true}
      - {station: Tatabánya, arrival: "7:23", departure: "7:25", min_dwell_s: 120}
      - {station: Tata, arrival: "7:30:30", pass: true}
      - {station: Almásfüzitő, arrival: "7:34:12", pass: true}
      - {station: Szőny, arrival: "7:36:42", pass: true}
      - {station: Komárom, arrival: "7:38:48", pass: true}
      - {station: Ács, arrival: "7:42:36", pass: true}
      - {station: Nagyszentjános, arrival: "7:46:42", pass: true}
      - {station: Győrszentiván, arrival: "7:50:48", pass: true}
      - {station: Győr, arrival: "7:55", departure: "7:59:30", min_dwell_s: 120, track: ["5", "1", "3", "7", "4", "6", "8", "2"]}
      - {station: Ikrény, arrival: "8:05:18", pass: true}
      - {station: Enese, arrival: "8:09:24", pass: true}
      - {station: Kóny, arrival: "8:12:12", pass: true}
      - {station: Csorna, arrival: "8:17:30", departure: "8:18:30"}
      - {station: Rábatamási, arrival: "8:23", pass: true}
      - {station: Kapuvár, arrival: "8:27:42", pass: true}
      - {station: Petőháza, arrival: "8:34:12", pass: true}
      - {station: Fertőszentmiklós, arrival: "8:35:30", pass: true}
      - {station: Pinnye, arrival: "8:39:12", pass: true}
      - {station: Fertőboz, arrival: "8:42:48", pass: true}
      - {station: Sopron, arrival: "8:49", track: ["1", "2", "3", "4", "5"]}
  - id: "941"
    formation: regional-emu
    group: "IR Wien–Győr"
    type: IR
    every_min: 120
    until: "21:01:30"
    calls:
      - {station: Wien, departure: "7:01:30", track: ["1", "2", "4", "3"]}
      - {station: Bruck an der Leitha, arrival: "7:21", departure: "7:22"}
      - {station: Parndorf, arrival: "7:25:18", pass: true}
      - {station: Hegyeshalom, arrival: "7:36", departure: "7:37"}
      - {station: Mosonmagyaróvár, arrival: "7:43", departure: "7:44"}
      - {station: Kimle, arrival: "7:47:54", pass: true}
      - {station: Lébény-Mosonszentmiklós, arrival: "7:51:06", pass: true}
      - {station: Öttevény, arrival: "7:53:54", pass: true}
      - {station: Abda, arrival: "7:56:18", pass: true}
      - {station: Győr, arrival: "8:00", track: ["2", "4", "6", "8", "3", "5", "7", "1"]}
  - id: "940"
    formation: regional-emu
    group: "IR Wien–Győr"
    type: IR
    every_min: 120
    until: "19:58"
    calls:
      - {station: Győr, departure: "5:58", track: ["1", "3", "5", "7", "4", "6", "8", "2"]}
      - {station: Abda, arrival: "6:01:30", pass: true}
      - {station: Öttevény, arrival: "6:03:54", pass: true}
      - {station: Lébény-Mosonszentmiklós, arrival: "6:06:42", pass: true}
      - {station: Kimle, arrival: "6:09:54", pass: true}
      - {station: Mosonmagyaróvár, arrival: "6:14", departure: "6:15"}
      - {station: Hegyeshalom, arrival: "6:21", departure: "6:22"}
      - {station: Parndorf, arrival: "6:32:36", pass: true}
      - {station: Bruck an der Leitha, arrival: "6:36", departure: "6:37"}
      - {station: Wien, arrival: "6:56:30", track: ["1", "3", "4", "2"]}
  - id: "951"
    formation: regional-dmu
    group: "IP Szombathely–Győr"
    type: IP
    every_min: 120
    until: "20:30:30"
    calls:
      - {station: Szombathely, departure: "6:30:30", track: ["1", "2", "4", "3", "5"]}
      - {station: Porpác, arrival: "6:40:24", pass: true}
      - {station: Sárvár, arrival: "6:45", departure: "6:46"}
      - {station: Ostffyasszonyfa, arrival: "6:51:18", pass: true}
      - {station: Celldömölk, arrival: "6:58:30", departure: "6:59:30"}
      - {station: Külsővat, arrival: "7:03:48", pass: true}
      - {station: Vinár, arrival: "7:07:12", pass: true}
      - {station: Mezőlak, arrival: "7:11:24", pass: true}
      - {station: Pápa, arrival: "7:17", departure: "7:18"}
      - {station: Vaszar, arrival: "7:23:18", pass: true}
      - {station: Gecse-Gyarmat, arrival: "7:27:30", pass: true}
      - {station: Gyömöre, arrival: "7:31:12", pass: true}
      - {station: Győrszemere, arrival: "7:37:12", pass: true}
      - {station: Ménfőcsanak, arrival: "7:41:06", pass: true}
      - {station: Győrszabadhegy, arrival: "7:44:54", pass: true}
      - {station: Győr, arrival: "7:49", track: ["6", "1", "3", "5", "7", "4", "8", "2"]}
  - id: "950"
    formation: regional-dmu
    group: "IP Szombathely–Győr"
    type: IP
    every_min: 120
    until: "20:09"
    calls:
      - {station: Győr, departure: "6:09", track: ["6", "2", "4", "8", "3", "5", "7", "1"]}
      - {station: Győrszabadhegy, arrival: "6:13:06", pass: true}
      - {station: Ménfőcsanak, arrival: "6:16:54", pass: true}
      - {station: Győrszemere, arrival: "6:21:12", pass: true}
      - {station: Gyömöre, arrival: "6:27:12", pass: true}
      - {station: Gecse-Gyarmat, arrival: "6:30:54", pass: true}
      - {station: Vaszar, arrival: "6:34:42", pass: true}
      - {station: Pápa, arrival: "6:40", departure: "6:41"}
      - {station: Mezőlak, arrival: "6:46:12", pass: true}
      - {station: Vinár, arrival: "6:50:24", pass: true}
      - {station: Külsővat, arrival: "6:53:48", pass: true}
      - {station: Celldömölk, arrival: "6:58:30", departure: "6:59:30", track: ["3", "1", "2", "4"]}
      - {station: Ostffyasszonyfa, arrival: "7:06:48", pass: true}
      - {station: Sárvár, arrival: "7:12", departure: "7:13"}
      - {station: Porpác, arrival: "7:18:06", pass: true}
      - {station: Szombathely, arrival: "7:27:30", track: ["1", "3", "5", "4", "2"]}
  - id: "771"
    formation: regional-dmu
    group: "SPR Wiener Neustadt–Sopron"
    type: SPR
    every_min: 60
    until: "20:32:30"
    calls:
      - {station: Wiener Neustadt, departure: "5:32:30", track: ["1", "2"]}
      - {station: Mattersburg, arrival: "5:44:30", departure: "5:45:30"}
      - {station: Loipersbach-Schattendorf, arrival: "5:51:30", pass: true}
      - {station: Sopron, arrival: "5:57", track: ["2", "1", "3", "4", "5"]}
  - id: "770"
    formation: regional-dmu
    group: "SPR Wiener Neustadt–Sopron"
    type: SPR
    every_min: 60
    until: "21:01"
    calls:
      - {station: Sopron, departure: "6:01", track: ["2", "1", "3", "4", "5"]}
      - {station: Loipersbach-Schattendorf, arrival: "6:06:42", pass: true}
      - {station: Mattersburg, arrival: "6:12:30", departure: "6:13:30"}
      - {station: Wiener Neustadt, arrival: "6:25:30", track: ["1", "2"]}
  - id: "9401"
    formation: regional-emu
    group: "R Hegyeshalom–Győr"
    type: regional
    priority: 3
    every_min: 60
    until: "21:09"
    calls:
      - {station: Hegyeshalom, departure: "6:09", track: ["2", "4", "3", "1"]}
      - {station: Mosonmagyaróvár, arrival: "6:15", departure: "6:15:30"}
      - {station: Kimle, arrival: "6:20:30", departure: "6:21"}
      - {station: Lébény-Mosonszentmiklós, arrival: "6:26", departure: "6:26:30"}
      - {station: Öttevény, arrival: "6:31", departure: "6:31:30"}
      - {station: Abda, arrival: "6:35:30", departure: "6:36"}
      - {station: Győr, arrival: "6:40:30", track: ["2", "4", "6", "8", "3", "5", "7", "1"]}
  - id: "9400"
    formation: regional-emu
    group: "R Hegyeshalom–Győr"
    type: regional
    priority: 3
    every_min: 60
    until: "21:17:30"
    calls:
      - {station: Győr, departure: "6:17:30", track: ["1", "3", "5", "7", "4", "6", "8", "2"]}
      - {station: Abda, arrival: "6:22", departure: "6:22:30"}
      - {station: Öttevény, arrival: "6:26:30", departure: "6:27"}
      - {station: Lébény-Mosonszentmiklós, arrival: "6:31:30", departure: "6:32"}
      - {station: Kimle, arrival: "6:37", departure: "6:37:30"}
      - {station: Mosonmagyaróvár, arrival: "6:42:30", departure: "6:43"}
      - {station: Hegyeshalom, arrival: "6:49", track: ["2", "1", "3", "4"]}
  - id: "4901"
    formation: regional-emu
    group: "R Győr–Tatabánya"
    type: regional
    priority: 3
    every_min: 60
    until: "20:43:30"
    calls:
      - {station: Győr, departure: "5:43:30", track: ["2", "4", "6", "8", "3", "5", "7", "1"]}
      - {station: Győrszentiván, arrival: "5:48:30", departure: "5:49"}
      - {station: Nagyszentjános, arrival: "5:54:30", departure: "5:55"}
      - {station: Ács, arrival: "6:00:30", departure: "6:01"}
      - {station: Komárom, arrival: "6:06", departure: "6:06:30"}
      - {station: Szőny, arrival: "6:10", departure: "6:10:30"}
      - {station: Almásfüzitő, arrival: "6:14:30", departure: "6:15"}
      - {station: Tata, arrival: "6:20", departure: "6:20:30"}
      - {station: Tatabánya, arrival: "6:26:30", track: ["2", "4", "3", "1"]}
  - id: "4900"
    formation: regional-emu
    group: "R Győr–Tatabánya"
    type: regional
    priority: 3
    every_min: 60
    until: "20:31:30"
    calls:
      - {station: Tatabánya, departure: "5:31:30", track: ["1", "3", "4", "2"]}
      - {station: Tata, arrival: "5:37:30", departure: "5:38"}
      - {station: Almásfüzitő, arrival: "5:43", departure: "5:43:30"}
      - {station: Szőny, arrival: "5:47:30", departure: "5:48"}
      - {station: Komárom, arrival: "5:51:30", departure: "5:52"}
      - {station: Ács, arrival: "5:57", departure: "5:57:30"}
      - {station: Nagyszentjános, arrival: "6:03", departure: "6:03:30"}
      - {station: Győrszentiván, arrival: "6:09", departure: "6:09:30"}
      - {station: Győr, arrival: "6:14:30", track: ["1", "3", "5", "7", "4", "6", "8", "2"]}
  - id: "9901"
    formation: regional-emu
    group: "R Sopron–Győr"
    type: regional
    priority: 3
    every_min: 120
    until: "19:46:30"
    calls:
      - {station: Sopron, departure: "5:46:30", track: ["1", "2", "3", "4", "5"]}
      - {station: Fertőboz, arrival: "5:53", departure: "5:53:30"}
      - {station: Pinnye, arrival: "5:58:30", departure: "5:59:30", min_dwell_s: 30, track: ["2", "1"]}
      - {station: Fertőszentmiklós, arrival: "6:04:30", departure: "6:05"}
      - {station: Petőháza, arrival: "6:07:30", departure: "6:08"}
      - {station: Kapuvár, arrival: "6:15:30", departure: "6:16"}
      - {station: Rábatamási, arrival: "6:22", departure: "6:24", min_dwell_s: 30, track: ["2", "1"]}
      - {station: Csorna, arrival: "6:29", departure: "6:29:30"}
      - {station: Kóny, arrival: "6:35:30", departure: "6:36"}
      - {station: Enese, arrival: "6:40", departure: "6:40:30"}
      - {station: Ikrény, arrival: "6:45:30", departure: "6:46"}
      - {station: Győr, arrival: "6:52", track: ["2", "4", "6", "8", "3", "5", "7", "1"]}
  - id: "9900"
    formation: regional-emu
    group: "R Sopron–Győr"
    type: regional
    priority: 3
    every_min: 120
    until: "21:06"
    calls:
      - {station: Győr, departure: "7:06", track: ["1", "3", "5", "7", "4", "6", "8", "2"]}
      - {station: Ikrény, arrival: "7:12", departure: "7:12:30"}
      - {station: Enese, arrival: "7:17:30", departure: "7:18"}
      - {station: Kóny, arrival: "7:22", departure: "7:22:30"}
      - {station: Csorna, arrival: "7:28:30", departure: "7:29"}
      - {station: Rábatamási, arrival: "7:34", departure: "7:36", min_dwell_s: 30, track: ["2", "1"]}
      - {station: Kapuvár, arrival: "7:42", departure: "7:42:30"}
      - {station: Petőháza, arrival: "7:50", departure: "7:50:30"}
      - {station: Fertőszentmiklós, arrival: "7:53", departure: "7:53:30"}
      - {station: Pinnye, arrival: "7:58:30", departure: "7:59:30", min_dwell_s: 30}
      - {station: Fertőboz, arrival: "8:04:30", departure: "8:05"}
      - {station: Sopron, arrival: "8:11:30", track: ["1", "2", "3", "4", "5"]}
  - id: "9101"
    formation: regional-emu
    group: "R Sopron–Szombathely"
    type: regional
    priority: 3
    every_min: 60
    until: "21:03:30"
    calls:
      - {station: Sopron, departure: "6:03:30", track: ["1", "2", "3", "4", "5"]}
      - {station: Harka, arrival: "6:07", departure: "6:07:30"}
      - {station: Kópháza, arrival: "6:09:30", departure: "6:10"}
      - {station: Nagycenk, arrival: "6:14", departure: "6:14:30"}
      - {station: Sopronkövesd, arrival: "6:19:30", departure: "6:20"}
      - {station: Lövő, arrival: "6:23:30", departure: "6:24"}
      - {station: Újkér, arrival: "6:28:30", departure: "6:29:30", min_dwell_s: 30, track: ["2", "1"]}
      - {station: Tormásliget, arrival: "6:32:30", departure: "6:33"}
      - {station: Bük, arrival: "6:37", departure: "6:37:30"}
      - {station: Acsád, arrival: "6:45", departure: "6:45:30"}
      - {station: Salköveskút-Vassurány, arrival: "6:48:30", departure: "6:49"}
      - {station: Szombathely, arrival: "6:54:30", track: ["2", "1", "3", "5", "4"]}
  - id: "9100"
    formation: regional-emu
    group: "R Sopron–Szombathely"
    type: regional
    priority: 3
    every_min: 60
    until: "21:03:30"
    calls:
      - {station: Szombathely, departure: "6:03:30", track: ["2", "4", "3", "5", "1"]}
      - {station: Salköveskút-Vassurány, arrival: "6:09", departure: "6:09:30"}
      - {station: Acsád, arrival: "6:12:30", departure: "6:13"}
      - {station: Bük, arrival: "6:20:30", departure: "6:21"}
      - {station: Tormásliget, arrival: "6:25", departure: "6:25:30"}
      - {station: Újkér, arrival: "6:28:30", departure: "6:29:30", min_dwell_s: 30}
      - {station: Lövő, arrival: "6:34", departure: "6:34:30"}
      - {station: Sopronkövesd, arrival: "6:38", departure: "6:38:30"}
      - {station: Nagycenk, arrival: "6:43:30", departure: "6:44"}
      - {station: Kópháza, arrival: "6:48", departure: "6:48:30"}
      - {station: Harka, arrival: "6:50:30", departure: "6:51"}
      - {station: Sopron, arrival: "6:54:30", track: ["1", "2", "3", "4", "5"]}
  - id: "9201"
    formation: regional-dmu
    group: "R Celldömölk–Győr"
    type: regional
    priority: 3
    every_min: 120
    until: "19:42:30"
    calls:
      - {station: Celldömölk, departure: "5:42:30", track: ["2", "1", "3", "4"]}
      - {station: Külsővat, arrival: "5:47:30", departure: "5:48"}
      - {station: Vinár, arrival: "5:52:30", departure: "5:53"}
      - {station: Mezőlak, arrival: "5:58:30", departure: "5:59:30", min_dwell_s: 30, track: ["2", "1"]}
      - {station: Pápa, arrival: "6:05:30", departure: "6:06"}
      - {station: Vaszar, arrival: "6:12:30", departure: "6:13"}
      - {station: Gecse-Gyarmat, arrival: "6:19", departure: "6:19:30"}
      - {station: Gyömöre, arrival: "6:26", departure: "6:28", min_dwell_s: 30, track: ["2", "1"]}
      - {station: Győrszemere, arrival: "6:35:30", departure: "6:36"}
      - {station: Ménfőcsanak, arrival: "6:41", departure: "6:41:30"}
      - {station: Győrszabadhegy, arrival: "6:46:30", departure: "6:47"}
      - {station: Győr, arrival: "6:51:30", track: ["1", "3", "5", "7", "4", "6", "8", "2"]}
  - id: "9200"
    formation: regional-dmu
    group: "R Celldömölk–Győr"
    type: regional
    priority: 3
    every_min: 120
    until: "21:06:30"
    calls:
      - {station: Győr, departure: "7:06:30", track: ["2", "4", "6", "8", "3", "5", "7", "1"]}
      - {station: Győrszabadhegy, arrival: "7:11", departure: "7:11:30"}
      - {station: Ménfőcsanak, arrival: "7:16:30", departure: "7:17"}
      - {station: Győrszemere, arrival: "7:22", departure: "7:22:30"}
      - {station: Gyömöre, arrival: "7:30", departure: "7:32", min_dwell_s: 30, track: ["2", "1"]}
      - {station: Gecse-Gyarmat, arrival: "7:38:30", departure: "7:39"}
      - {station: Vaszar, arrival: "7:45", departure: "7:45:30"}
      - {station: Pápa, arrival: "7:52", departure: "7:52:30"}
      - {station: Mezőlak, arrival: "7:58:30", departure: "7:59:30", min_dwell_s: 30}
      - {station: Vinár, arrival: "8:05", departure: "8:05:30"}
      - {station: Külsővat, arrival: "8:10", departure: "8:10:30"}
      - {station: Celldömölk, arrival: "8:15:30", track: ["2", "1", "3", "4"]}
  - id: "9001"
    formation: regional-emu
    group: "R Szombathely–Celldömölk"
    type: regional
    priority: 3
    every_min: 120
    until: "21:09:30"
    calls:
      - {station: Szombathely, departure: "7:09:30", track: ["1", "2", "4", "3", "5"]}
      - {station: Porpác, arrival: "7:19:30", departure: "7:20"}
      - {station: Sárvár, arrival: "7:25", departure: "7:25:30"}
      - {station: Ostffyasszonyfa, arrival: "7:31:30", departure: "7:32"}
      - {station: Celldömölk, arrival: "7:39:30", track: ["1", "2", "3", "4"]}
  - id: "9000"
    formation: regional-emu
    group: "R Szombathely–Celldömölk"
    type: regional
    priority: 3
    every_min: 120
    until: "20:18:30"
    calls:
      - {station: Celldömölk, departure: "6:18:30", track: ["1", "2", "3", "4"]}
      - {station: Ostffyasszonyfa, arrival: "6:26", departure: "6:26:30"}
      - {station: Sárvár, arrival: "6:32:30", departure: "6:33"}
      - {station: Porpác, arrival: "6:38", departure: "6:38:30"}
      - {station: Szombathely, arrival: "6:48:30", track: ["1", "3", "5", "4", "2"]}
  - id: "4801"
    formation: regional-emu
    group: "S Tatabánya–Budapest"
    type: suburban
    priority: 3
    every_min: 60
    until: "20:39"
    calls:
      - {station: Tatabánya, departure: "5:39", track: ["4", "2", "3", "1"]}
      - {station: Szárliget, arrival: "5:46:30", departure: "5:47"}
      - {station: Bicske, arrival: "5:54", departure: "5:54:30"}
      - {station: Herceghalom, arrival: "6:00:30", departure: "6:01"}
      - {station: Biatorbágy, arrival: "6:05:30", departure: "6:06"}
      - {station: Törökbálint, arrival: "6:11", departure: "6:11:30"}
      - {station: Budaörs, arrival: "6:14:30", departure: "6:15"}
      - {station: Kelenföld, arrival: "6:19:30", departure: "6:20"}
      - {station: Budapest-Déli, arrival: "6:24", track: ["1", "2", "4", "6", "3", "5"]}
  - id: "4800"
    formation: regional-emu
    group: "S Tatabánya–Budapest"
    type: suburban
    priority: 3
    every_min: 60
    until: "20:34"
    calls:
      - {station: Budapest-Déli, departure: "5:34", track: ["1", "3", "5", "4", "6", "2"]}
      - {station: Kelenföld, arrival: "5:38", departure: "5:38:30"}
      - {station: Budaörs, arrival: "5:43", departure: "5:43:30"}
      - {station: Törökbálint, arrival: "5:46:30", departure: "5:47"}
      - {station: Biatorbágy, arrival: "5:52", departure: "5:52:30"}
      - {station: Herceghalom, arrival: "5:57", departure: "5:57:30"}
      - {station: Bicske, arrival: "6:03:30", departure: "6:04"}
      - {station: Szárliget, arrival: "6:11", departure: "6:11:30"}
      - {station: Tatabánya, arrival: "6:19", track: ["4", "1", "3", "2"]}
  - id: "4851-1"
    formation: regional-emu
    group: "S Bicske–Budapest"
    type: suburban
    peak: true
    priority: 4
    every_min: 60
    until: "8:10:30"
    calls:
      - {station: Bicske, departure: "6:10:30", track: ["2", "4", "3", "1"]}
      - {station: Herceghalom, arrival: "6:16:30", departure: "6:17"}
      - {station: Biatorbágy, arrival: "6:21:30", departure: "6:22"}
      - {station: Törökbálint, arrival: "6:27", departure: "6:27:30"}
      - {station: Budaörs, arrival: "6:30:30", departure: "6:31"}
      - {station: Kelenföld, arrival: "6:35:30", departure: "6:36"}
      - {station: Budapest-Déli, arrival: "6:40", track: ["6", "2", "4", "3", "5", "1"]}
  - id: "4851-2"
    formation: regional-emu
    group: "S Bicske–Budapest"
    type: suburban
    peak: true
    priority: 4
    every_min: 60
    until: "18:10:30"
    calls:
      - {station: Bicske, departure: "15:10:30", track: ["2", "4", "3", "1"]}
      - {station: Herceghalom, arrival: "15:16:30", departure: "15:17"}
      - {station: Biatorbágy, arrival: "15:21:30", departure: "15:22"}
      - {station: Törökbálint, arrival: "15:27", departure: "15:27:30"}
      - {station: Budaörs, arrival: "15:30:30", departure: "15:31"}
      - {station: Kelenföld, arrival: "15:35:30", departure: "15:36"}
      - {station: Budapest-Déli, arrival: "15:40", track: ["6", "2", "4", "3", "5", "1"]}
  - id: "4850-1"
    formation: regional-emu
    group: "S Bicske–Budapest"
    type: suburban
    peak: true
    priority: 4
    every_min: 60
    until: "8:18"
    calls:
      - {station: Budapest-Déli, departure: "6:18", track: ["1", "3", "5", "4", "6", "2"]}
      - {station: Kelenföld, arrival: "6:22", departure: "6:22:30"}
      - {station: Budaörs, arrival: "6:27", departure: "6:27:30"}
      - {station: Törökbálint, arrival: "6:30:30", departure: "6:31"}
      - {station: Biatorbágy, arrival: "6:36", departure: "6:36:30"}
      - {station: Herceghalom, arrival: "6:41", departure: "6:41:30"}
      - {station: Bicske, arrival: "6:47:30", track: ["1", "3", "4", "2"]}
  - id: "4850-2"
    formation: regional-emu
    group: "S Bicske–Budapest"
    type: suburban
    peak: true
    priority: 4
    every_min: 60
    until: "18:18"
    calls:
      - {station: Budapest-Déli, departure: "15:18", track: ["1", "3", "5", "4", "6", "2"]}
      - {station: Kelenföld, arrival: "15:22", departure: "15:22:30"}
      - {station: Budaörs, arrival: "15:27", departure: "15:27:30"}
      - {station: Törökbálint, arrival: "15:30:30", departure: "15:31"}
      - {station: Biatorbágy, arrival: "15:36", departure: "15:36:30"}
      - {station: Herceghalom, arrival: "15:41", departure: "15:41:30"}
      - {station: Bicske, arrival: "15:47:30", track: ["1", "3", "4", "2"]}
connections:
  - {from: "771", to: "911", station: Sopron, transfer_s: 180}
  - {from: "910", to: "770", station: Sopron, transfer_s: 180}
  - {from: "771", to: "9101", station: Sopron, transfer_s: 180}
  - {from: "9100", to: "770", station: Sopron, transfer_s: 180}
  - {from: "9100", to: "911", station: Sopron, transfer_s: 180}
  - {from: "910", to: "9101", station: Sopron, transfer_s: 180}
  - {from: "941", to: "911", station: Győr, transfer_s: 180}
  - {from: "910", to: "940", station: Győr, transfer_s: 180}
  - {from: "951", to: "911", station: Győr, transfer_s: 180}
  - {from: "910", to: "950", station: Győr, transfer_s: 180}
  - {from: "9901", to: "61", station: Győr, transfer_s: 180}
  - {from: "60", to: "9900", station: Győr, transfer_s: 180}
  - {from: "9201", to: "61", station: Győr, transfer_s: 180}
  - {from: "60", to: "9200", station: Győr, transfer_s: 180}
  - {from: "9401", to: "61", station: Győr, transfer_s: 180}
  - {from: "60", to: "9400", station: Győr, transfer_s: 180}
  - {from: "9401", to: "4901", station: Győr, transfer_s: 180}
  - {from: "4900", to: "9400", station: Győr, transfer_s: 180}
  - {from: "4901", to: "4801", station: Tatabánya, transfer_s: 180}
  - {from: "4800", to: "4900", station: Tatabánya, transfer_s: 180}
  - {from: "4901", to: "61", station: Tatabánya, transfer_s: 180}
  - {from: "60", to: "4900", station: Tatabánya, transfer_s: 180}
  - {from: "4901", to: "911", station: Tatabánya, transfer_s: 180}
  - {from: "910", to: "4900", station: Tatabánya, transfer_s: 180}
  - {from: "9001", to: "9201", station: Celldömölk, transfer_s: 180}
  - {from: "9200", to: "9000", station: Celldömölk, transfer_s: 180}
  - {from: "9101", to: "9001", station: Szombathely, transfer_s: 180}
  - {from: "9000", to: "9100", station: Szombathely, transfer_s: 180}
turnarounds:
  - {from: "61", to: "60", min_s: 1800}
  - {from: "911", to: "910", min_s: 1800}
  - {from: "940", to: "941"}
  - {from: "951", to: "950", min_s: 360}
  - {from: "950", to: "951", min_s: 360}
  - {from: "771", to: "770", min_s: 240}
  - {from: "770", to: "771", min_s: 240}
  - {from: "9400", to: "9401"}
  - {from: "9101", to: "9100"}
  - {from: "9100", to: "9101"}
  - {from: "9200", to: "9201"}
  - {from: "9001", to: "9000"}
  - {from: "9000", to: "9001"}
  - {from: "4801", to: "4800", min_s: 360}
  - {from: "4800", to: "4801", min_s: 360}
takt: hungary-northwest
margins: uic-451-1
