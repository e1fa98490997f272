"""A small scenario as text, and ways to load it with changes."""

import pytest

import railsim

SAMPLE = """\
format: 1
name: Sample
topology:
  stations:
    - {id: A, name: Alpha, tracks: 2}
    - {id: B, name: Beta, tracks: 2}
    - {id: Užice, tracks: 2}
  lines:
    - id: main
      stations_km: {A: 0, B: 12.5, Užice: 25}
      speed_kmh: {0: 100, 8.5: 60, 9: 100}
      tracks: 1
rollingstock:
  vehicles:
    - id: railcar
      mass_t: 100.5
      length_m: 50
      tractive_effort_kn: {0: 120, 140: 35}
  formations:
    - {id: local, vehicles: [railcar]}
timetable:
  - id: R1
    formation: local
    calls:
      - {station: A, departure: 06:00}
      - {station: B, arrival: 06:10, departure: 06:12}
      - {station: Užice, arrival: 06:24}
"""


def changed(*replacements: str, text: str = SAMPLE) -> str:
    """The sample with each old text replaced by the new text that follows it."""
    for old, new in zip(replacements[::2], replacements[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return text


def saved(folder, content, name="sample.yaml"):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def loaded(folder, content=SAMPLE):
    return railsim.load(saved(folder, content))


def faults_of(source):
    with pytest.raises(railsim.InputError) as caught:
        railsim.load(source)
    return caught.value.faults


def only_fault(folder, content):
    (fault,) = faults_of(saved(folder, content))
    return fault


def line_of(text: str, words: str) -> int:
    return text[: text.index(words)].count("\n") + 1
