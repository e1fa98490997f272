# Seven lines, each every two hours in both directions, with departures between 6:00 and 22:00.
#
# This is a reconstruction. The lines, the interval, the two-minute stops and the locomotives follow
# the study by Fischer, Mirković, Milinković and Schöbel. The choice of stops, the train numbers and
# all times are assumed, as is the diesel on IC 4 and IC 5.
#
# The times are symmetric about minute 0, so the trains of a line meet on the full hour.

# IC 1 Vojvodina. Trains cross at Novi Sad, and on the move at Mali Iđoš.
- id: 101
  group: IC 1 Vojvodina
  formation: ic-444
  every_min: 120
  until: 22:00
  calls:
    - {station: Beograd Centar, departure: 07:50}
    - {station: Novi Beograd, arrival: 07:55, departure: 07:57}
    - {station: Stara Pazova, arrival: 08:19, departure: 08:21}
    - {station: Inđija, arrival: 08:28, departure: 08:30}
    - {station: Novi Sad, arrival: 08:59, departure: 09:01}
    - {station: Vrbas, arrival: 09:41, departure: 09:43}
    - {station: Mali Iđoš, arrival: 10:00, pass: true}
    - {station: Bačka Topola, arrival: 10:13, departure: 10:15}
    - {station: Subotica, arrival: 10:51}
- id: 102
  group: IC 1 Vojvodina
  formation: ic-444
  every_min: 120
  until: 22:00
  calls:
    - {station: Subotica, departure: 07:09}
    - {station: Bačka Topola, arrival: 07:45, departure: 07:47}
    - {station: Mali Iđoš, arrival: 08:00, pass: true}
    - {station: Vrbas, arrival: 08:17, departure: 08:19}
    - {station: Novi Sad, arrival: 08:59, departure: 09:01}
    - {station: Inđija, arrival: 09:30, departure: 09:32}
    - {station: Stara Pazova, arrival: 09:39, departure: 09:41}
    - {station: Novi Beograd, arrival: 10:03, departure: 10:05}
    - {station: Beograd Centar, arrival: 10:10}

# IC 2 Morava. South by Mladenovac and north by Mala Krsna. Trains meet on double track only.
- id: 201
  group: IC 2 Morava
  formation: ic-461
  every_min: 120
  until: 22:00
  calls:
    - {station: Beograd Centar, departure: 06:26}
    - {station: Mladenovac, arrival: 07:21, departure: 07:23}
    - {station: Palanka, arrival: 07:45, departure: 07:47}
    - {station: Velika Plana, arrival: 07:58, departure: 08:00}
    - {station: Lapovo, arrival: 08:18, departure: 08:20}
    - {station: Jagodina, arrival: 08:55, departure: 08:57}
    - {station: Ćuprija, arrival: 09:10, departure: 09:12}
    - {station: Paraćin, arrival: 09:18, departure: 09:20}
    - {station: Stalać, arrival: 09:38, departure: 09:40}
    - {station: Aleksinac, arrival: 10:18, departure: 10:20}
    - {station: Niš, arrival: 10:48}
- id: 202
  group: IC 2 Morava
  formation: ic-461
  every_min: 120
  until: 22:00
  calls:
    - {station: Niš, departure: 07:12}
    - {station: Aleksinac, arrival: 07:40, departure: 07:42}
    - {station: Stalać, arrival: 08:20, departure: 08:22}
    - {station: Paraćin, arrival: 08:40, departure: 08:42}
    - {station: Ćuprija, arrival: 08:48, departure: 08:50}
    - {station: Jagodina, arrival: 09:03, departure: 09:05}
    - {station: Lapovo, arrival: 09:40, departure: 09:42}
    - {station: Velika Plana, arrival: 10:00, departure: 10:02}
    - {station: Mala Krsna, arrival: 10:28, departure: 10:30}
    - {station: Beograd Centar, arrival: 11:34}

# IC 3 Zlatibor. Trains cross at Barajevo, Valjevo and Kosjerić.
- id: 301
  group: IC 3 Zlatibor
  formation: ic-461
  every_min: 120
  until: 22:00
  calls:
    - {station: Beograd Centar, departure: 06:31}
    - {station: Rakovica, arrival: 06:39, departure: 06:41}
    - {station: Barajevo, arrival: 06:59, departure: 07:01}
    - {station: Lazarevac, arrival: 07:26, departure: 07:28}
    - {station: Lajkovac, arrival: 07:35, departure: 07:37}
    - {station: Valjevo, arrival: 07:59, departure: 08:01}
    - {station: Kosjerić, arrival: 08:59, departure: 09:01}
    - {station: Požega, arrival: 09:23, departure: 09:25}
    - {station: Užice, arrival: 09:42}
- id: 302
  group: IC 3 Zlatibor
  formation: ic-461
  every_min: 120
  until: 22:00
  calls:
    - {station: Užice, departure: 06:18}
    - {station: Požega, arrival: 06:35, departure: 06:37}
    - {station: Kosjerić, arrival: 06:59, departure: 07:01}
    - {station: Valjevo, arrival: 07:59, departure: 08:01}
    - {station: Lajkovac, arrival: 08:23, departure: 08:25}
    - {station: Lazarevac, arrival: 08:32, departure: 08:34}
    - {station: Barajevo, arrival: 08:59, departure: 09:01}
    - {station: Rakovica, arrival: 09:19, departure: 09:21}
    - {station: Beograd Centar, arrival: 09:29}

# IC 4 Raška. Trains cross at Kruševac, Vrnjačka Banja and Čačak.
- id: 401
  group: IC 4 Raška
  formation: ic-661
  every_min: 120
  until: 22:00
  calls:
    - {station: Stalać, departure: 06:39}
    - {station: Kruševac, arrival: 06:59, departure: 07:01}
    - {station: Trstenik, arrival: 07:44, departure: 07:46}
    - {station: Vrnjačka Banja, arrival: 07:59, departure: 08:01}
    - {station: Kraljevo, arrival: 08:31, departure: 08:33}
    - {station: Čačak, arrival: 08:59, departure: 09:01}
    - {station: Požega, arrival: 09:31, departure: 09:33}
    - {station: Užice, arrival: 09:53}
- id: 402
  group: IC 4 Raška
  formation: ic-661
  every_min: 120
  until: 22:00
  calls:
    - {station: Užice, departure: 06:07}
    - {station: Požega, arrival: 06:27, departure: 06:29}
    - {station: Čačak, arrival: 06:59, departure: 07:01}
    - {station: Kraljevo, arrival: 07:27, departure: 07:29}
    - {station: Vrnjačka Banja, arrival: 07:59, departure: 08:01}
    - {station: Trstenik, arrival: 08:14, departure: 08:16}
    - {station: Kruševac, arrival: 08:59, departure: 09:01}
    - {station: Stalać, arrival: 09:21}

# IC 5 Šumadija. Trains cross at Kragujevac and Vitkovac.
- id: 501
  group: IC 5 Šumadija
  formation: ic-661
  every_min: 120
  until: 22:00
  calls:
    - {station: Lapovo, departure: 07:12}
    - {station: Kragujevac, arrival: 07:59, departure: 08:01}
    - {station: Vitkovac (Kraljevo), arrival: 08:59, departure: 09:01}
    - {station: Kraljevo, arrival: 09:34}
- id: 502
  group: IC 5 Šumadija
  formation: ic-661
  every_min: 120
  until: 22:00
  calls:
    - {station: Kraljevo, departure: 06:26}
    - {station: Vitkovac (Kraljevo), arrival: 06:59, departure: 07:01}
    - {station: Kragujevac, arrival: 07:59, departure: 08:01}
    - {station: Lapovo, arrival: 08:48}

# EC Šid. Double track throughout.
- id: 601
  group: EC Šid
  formation: ic-444
  every_min: 120
  until: 22:00
  calls:
    - {station: Beograd Centar, departure: 07:44}
    - {station: Novi Beograd, arrival: 07:49, departure: 07:51}
    - {station: Stara Pazova, arrival: 08:13, departure: 08:15}
    - {station: Ruma, arrival: 08:36, departure: 08:38}
    - {station: Sremska Mitrovica, arrival: 08:53, departure: 08:55}
    - {station: Šid, arrival: 09:24}
- id: 602
  group: EC Šid
  formation: ic-444
  every_min: 120
  until: 22:00
  calls:
    - {station: Šid, departure: 06:36}
    - {station: Sremska Mitrovica, arrival: 07:05, departure: 07:07}
    - {station: Ruma, arrival: 07:22, departure: 07:24}
    - {station: Stara Pazova, arrival: 07:45, departure: 07:47}
    - {station: Novi Beograd, arrival: 08:09, departure: 08:11}
    - {station: Beograd Centar, arrival: 08:16}

# EC Vršac. Trains cross at Alibunar.
- id: 701
  group: EC Vršac
  formation: ic-661
  every_min: 120
  until: 22:00
  calls:
    - {station: Beograd Centar, departure: 06:01}
    - {station: Pančevo glavna, arrival: 06:27, departure: 06:29}
    - {station: Alibunar, arrival: 06:59, departure: 07:01}
    - {station: Vršac, arrival: 07:23}
- id: 702
  group: EC Vršac
  formation: ic-661
  every_min: 120
  until: 22:00
  calls:
    - {station: Vršac, departure: 06:37}
    - {station: Alibunar, arrival: 06:59, departure: 07:01}
    - {station: Pančevo glavna, arrival: 07:31, departure: 07:33}
    - {station: Beograd Centar, arrival: 07:59}
