"""Days of a resumed study that another release of railsim has run."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

from railsim.formats.checkpoint import Label
from railsim.model.names import counted
from railsim.model.pairing import Pair, PairedLink
from railsim.model.release import build, version
from railsim.studies.day_runner import DayRunner
from railsim.studies.tallies import Tallies


@dataclass(frozen=True)
class EarlierDays:
    release: str
    first_day: int
    last_day: int

    def __str__(self) -> str:
        first, last = self.first_day, self.last_day
        days = f"day {first:,}" if first == last else f"days {first:,} to {last:,}"
        return f"{days} from railsim {self.release}"


def earlier_days(label: Label | None, number: int) -> list[EarlierDays]:
    """Of the label's scenario with this number."""
    found, before = [], 0
    for stint in label.stints if label else ():
        if stint.build != build() and stint.done[number] > before:
            name = stint.version + (f" (build {stint.build})" if stint.build else "")
            found.append(EarlierDays(name, before + 1, stint.done[number]))
        before = stint.done[number]
    return found


def notes_on(earlier: Sequence[EarlierDays], tallies: Tallies, subject: str) -> list[str]:
    if not earlier:
        return []
    notes = [
        f"{subject} takes {' and '.join(map(str, earlier))}. This is {version()} "
        f"(build {build()}), which may run the same days differently, also in a replay. "
        "For days of one release, start afresh with --force and no --resume."
    ]
    if anew := int((tallies.tried < tallies.days).sum()):
        notes.append(
            f"{subject} has {counted(anew, 'connection')} between trains that the earlier release "
            "did not pair. The table of connections leaves its days out for them."
        )
    return notes


def connections_of_first_release(runner: DayRunner) -> list[tuple[str, str, str]]:
    """In the order of its checkpoints, which do not name them."""
    names = runner.prepared.names
    running = {id_ for id_, runs in zip(names.ids, runner.layout.live, strict=True) if runs}
    return [
        (feeder.train.id, onward.train.id, feeder.station)
        for link in runner.scenario.planned_workings.links
        if link.key == "connections"
        for feeder, onward in _pairs_of_first_release(link)
        if {feeder.train.id, onward.train.id} <= running
    ]


def _pairs_of_first_release(link: PairedLink) -> list[Pair]:
    """Each arrival took the first departure that left time to change; without times, in order."""
    arrivals, departures = link.arrivals, link.departures
    is_timed = all(one.arrival_s is not None for one in (*arrivals, *departures))
    if not is_timed or len(arrivals) == len(departures) == 1:
        return list(zip(arrivals, departures, strict=False))
    leaving = sorted(departures, key=lambda one: one.departure_s or 0.0)
    times_s = [one.departure_s or 0.0 for one in leaving]
    reached = (
        (one, bisect_left(times_s, (one.arrival_s or 0.0) + link.needs_s - 1e-6))
        for one in sorted(arrivals, key=lambda one: one.arrival_s or 0.0)
    )
    return [(one, leaving[index]) for one, index in reached if index < len(leaving)]
