# The Serbian inter-city network with a train every two hours on each of its seven lines, after a
# study by Fischer, Mirković, Milinković and Schöbel. It is a reconstruction: docs/serbia.md says
# what is sourced and what is assumed.
format: 1
name: Serbia, two-hourly
description: >-
  A reconstruction of the seven inter-city lines proposed by Fischer, Mirković, Milinković and
  Schöbel. Many distances, speeds and track counts are assumed, and the times are not the authors'.
topology: serbia
timetable: serbia
