# What the study by Fischer, Mirković, Milinković and Schöbel [PAPER] asks of its timetable.
# `railsim takt plan serbia` turns it into the bundled scenario; docs/serbia.md has the command.
#
# The study names the lines but prints neither stops nor minutes in its text. So the stops, the
# train numbers, the hours of the branch lines, the passengers and the added margins are assumed.
name: The seven inter-city lines of Serbia
source: PAPER, but for what is marked as assumed
period_min: 120
symmetry_minute: 0
from: "6:00"
until: "22:00"
min_dwell_s: 120
max_dwell_s: 360
transfer_s: 300
max_transfer_s: 900

# Trains to and from abroad leave the network at the border, so their stock does not turn there.
lines:
  - id: IC1
    name: IC 1 Vojvodina
    numbers: [101, 102]
    formation: ic-444
    passengers: 200
    stops: [Beograd Centar, Novi Beograd, Stara Pazova, Inđija, Novi Sad, Vrbas,
      {station: Mali Iđoš, pass: true}, Bačka Topola, Subotica]
    turnaround_s: 900
  - id: IC2
    name: IC 2 Morava
    numbers: [201, 202]
    formation: ic-461
    passengers: 200
    stops: [Beograd Centar, {station: Mladenovac, only: out}, {station: Palanka, only: out},
      {station: Mala Krsna, only: back}, Velika Plana, Lapovo, Jagodina, Ćuprija, Paraćin, Stalać,
      Aleksinac, Niš]
    turnaround_s: 900
    turns_at: Niš
  - id: IC3
    name: IC 3 Zlatibor
    numbers: [301, 302]
    formation: ic-461
    passengers: 150
    stops: [Beograd Centar, Rakovica, Barajevo, Lazarevac, Lajkovac, Valjevo, Kosjerić, Požega, Užice]
  - id: IC4
    name: IC 4 Raška
    numbers: [401, 402]
    formation: ic-661   # assumed: there are no wires between Stalać and Kraljevo
    stops: [Stalać, Kruševac, Trstenik, Vrnjačka Banja, Kraljevo, Čačak, Požega, Užice]
    hours: [{from: "6:00", until: "20:00"}]
    turnaround_s: 900
  - id: IC5
    name: IC 5 Šumadija
    numbers: [501, 502]
    formation: ic-661   # assumed: the line has no wires
    stops: [Lapovo, Kragujevac, Kraljevo]
    hours: [{from: "6:00", until: "20:00"}]
    turnaround_s: 900
  - id: EC-Šid
    name: EC Šid
    numbers: [601, 602]
    formation: ic-444
    stops: [Beograd Centar, Novi Beograd, Stara Pazova, Ruma, Sremska Mitrovica, Šid]
  - id: EC-Vršac
    name: EC Vršac
    numbers: [701, 702]
    formation: ic-661
    stops: [Beograd Centar, Pančevo glavna, Alibunar, Vršac]

nodes:
  - {station: Beograd Centar, transfer_s: 600, max_transfer_s: 1200, headway_s: 300, margin_s: 120}
  - {station: Stara Pazova, margin_s: 120}
  - {station: Lapovo, margin_s: 120}
  - {station: Stalać, margin_s: 120}
  - {station: Kraljevo, margin_s: 30}
  - {station: Požega, margin_s: 120}
  - {station: Užice, margin_s: 180}
  # Where trains turn out to cross on single track. The line by Kraljevo has little to spare.
  - {station: Kisač, margin_s: 120}
  - {station: Mali Iđoš, margin_s: 120}
  - {station: Lajkovac, margin_s: 60}
  - {station: Ražana, margin_s: 60}
  - {station: Dragobraća, margin_s: 60}
  - {station: Vitanovac, margin_s: 60}
  - {station: Pančevo varoš, margin_s: 60}

crossings:
  - {line: IC1, station: Mali Iđoš}

transfers:
  - {station: Beograd Centar, from: IC1, to: IC2, passengers: 60, required: true}
  - {station: Beograd Centar, from: IC1, to: IC3, passengers: 40, required: true}
  - {station: Beograd Centar, from: EC-Šid, to: IC2, required: true}
  - {station: Beograd Centar, from: EC-Šid, to: IC3, required: true}
  - {station: Beograd Centar, from: EC-Vršac, to: IC2, passengers: 10}
  - {station: Beograd Centar, from: EC-Vršac, to: IC3, passengers: 10}
  - {station: Stara Pazova, from: EC-Šid, to: IC1, coming_from: Šid, towards: Subotica, required: true}
  - {station: Lapovo, from: IC5, to: IC2, required: true}
  - {station: Stalać, from: IC4, to: IC2, required: true}
  - {station: Kraljevo, from: IC5, to: IC4, towards: Užice, required: true}
  - {station: Požega, from: IC3, to: IC4, coming_from: Beograd Centar, towards: Kraljevo,
     transfer_s: 420, max_transfer_s: 420, required: true}
  # The study gives these up. They are asked for, so that the search decides.
  - {station: Kraljevo, from: IC5, to: IC4, towards: Stalać, passengers: 5}
  - {station: Beograd Centar, from: EC-Vršac, to: IC1, passengers: 5}
  - {station: Beograd Centar, from: EC-Vršac, to: EC-Šid, passengers: 5}
