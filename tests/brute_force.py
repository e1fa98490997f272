"""Small days with obstacles that last for hours, and the best that any dispatcher could do.

The search knows nothing of railsim. It tries every order of moves and every track, with time in
shifts: trains start early in a shift, obstacles end as one begins, and a move takes no time.
"""

import random
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import pairwise
from math import inf

from tests.builders import line, network, scenario, unit

SHIFT_S = 3 * 3600
CLOSES = 1  # the shift with which closures begin
OUTSIDE, GONE = "outside", "gone"


@dataclass
class Trip:
    """One set of vehicles. Its places are by turns a station and the line to the next."""

    id: str
    stations: list
    ready: dict  # the shift before which it does not leave a station, by the station's number
    tracks: dict = field(default_factory=dict)  # those that it is bound to, likewise
    goals: dict = field(default_factory=dict)  # train and call that arrive at a station, likewise


@dataclass
class Day:
    stated: dict
    trips: list
    double: bool
    opens: dict  # the shift in which a line (two stations) or a track (station, number) opens


def _way(rng, lines):
    """Stations in a row, on the main line or between it and the branch."""
    row = lines[0]
    if len(lines) > 1 and rng.random() < 0.5:
        row = [*row[: row.index(lines[1][0])], *lines[1]]
    first, last = sorted(rng.sample(range(len(row)), 2))
    if rng.random() < 0.5:
        first, last = 0, len(row) - 1
    return row[first : last + 1][:: rng.choice([1, -1])]


def _add_service(day, trip, id_, first, last, departure_s):
    calls = [{"station": station} for station in trip.stations[first : last + 1]]
    calls[0]["departure"] = departure_s
    for number, track in trip.tracks.items():
        if first <= number <= last:
            calls[number - first]["track"] = track
    day.stated["timetable"].append({"id": id_, "formation": "unit", "calls": calls})
    trip.goals[last] = id_, last - first
    return calls


def _add_train(rng, day, lines, shift, bound):
    trip = Trip(f"T{len(day.trips)}", _way(rng, lines), {0: shift})
    tracks = {one["id"]: one["tracks"] for one in day.stated["topology"]["stations"]}
    for number, station in enumerate(trip.stations):
        if rng.random() < bound:
            trip.tracks[number] = rng.randint(1, tracks[station])
    day.trips.append(trip)
    departure_s = shift * SHIFT_S + 1500 + 60 * rng.randrange(12)
    return trip, _add_service(day, trip, trip.id, 0, len(trip.stations) - 1, departure_s)


def _add_stand(rng, day, lines, shift, kind, end):
    """A train that runs alone in its shift, up to a station where it stays until `end`."""
    planned = kind in ("stop", "layover")
    while True:
        trip, calls = _add_train(rng, day, lines, shift, 0.0 if planned else 1.0)
        if len(calls) > 2 or kind == "layover":
            break
        day.trips.pop(), day.stated["timetable"].pop()
    at = len(calls) - 1 if kind == "layover" else rng.randrange(1, len(calls) - 1)
    trip.ready[at], trip.goals[at] = end, (trip.id, at)
    # The others have a long stop, towards whose end the incident begins.
    onset_s = (shift + 0.9) * SHIFT_S
    until = {} if end == inf else {"until": end * SHIFT_S}
    if kind == "layover":
        trip.stations += trip.stations[-2::-1]
        _add_service(day, trip, f"{trip.id}b", at, 2 * at, end * SHIFT_S + 120)
        day.stated["turnarounds"].append({"from": trip.id, "to": f"{trip.id}b"})
        return
    calls[at]["departure"] = end * SHIFT_S + 120 if planned else onset_s + 300
    if kind == "breakdown":
        dead = {"kind": "reduced-traction", "train": trip.id, "share": 0, "from": onset_s}
        day.stated["incidents"].append(dead | until)
    elif kind == "hold":
        day.stated["interventions"].append({"kind": "hold", "train": trip.id, "at": onset_s})
        if until:
            release = {"kind": "release", "train": trip.id, "at": until["until"]}
            day.stated["interventions"].append(release)


def _add_closure(rng, day, kind, end):
    topology, until = day.stated["topology"], {} if end == inf else {"until": end * SHIFT_S}
    if kind == "closed line":
        one = rng.choice(topology["lines"])
        low, high = rng.choice(list(pairwise(one["stations_km"])))
        km = (one["stations_km"][low] + one["stations_km"][high]) / 2
        place, key = (
            {"line": one["id"], "from_km": km - 0.1, "to_km": km + 0.1},
            frozenset((low, high)),
        )
    else:
        station = rng.choice(topology["stations"])
        key = station["id"], rng.randint(1, station["tracks"])
        place = {"station": key[0], "track": key[1]}
    day.opens[key] = max(end, day.opens.get(key, 0))
    day.stated["incidents"].append(
        {"kind": "track-closure", "from": CLOSES * SHIFT_S, **place, **until}
    )


def small_day(seed):
    rng = random.Random(seed)
    lines = [list("ABCDE"[: rng.randint(3, 5)])]
    if rng.random() < 0.3:
        lines.append([rng.choice(lines[0][1:-1]), "X"])
    double = rng.random() < 0.2
    keys = {"tracks": 2} if double else {}
    if rng.random() < 0.3:
        keys["block_length_m"] = 1500
    topology = network(
        *(line({id_: 5 * n for n, id_ in enumerate(row)}, row[-1], **keys) for row in lines)
    )
    for station in topology["stations"]:
        station["tracks"] = rng.choice([2, 2, 3] if double else [1, 2, 2, 2, 3])
    stated = scenario(topology, turnarounds=[], incidents=[], interventions=[])
    stated["rollingstock"] = scenario(topology, stock=[unit(davis={"a_n": 500})])["rollingstock"]
    day = Day(stated, [], double, {})
    kinds = ["stop", "layover", "breakdown", "hold", "closed line", "closed line", "closed track"]
    for kind in rng.sample(kinds, rng.choice([1, 2])):
        end = rng.choice([5, 6] if kind in ("stop", "layover") else [5, 6, inf])
        if kind.startswith("closed"):
            _add_closure(rng, day, kind, end)
        elif kind in ("stop", "layover"):
            _add_stand(rng, day, lines, rng.choice([1, 3]), kind, end)
        elif not day.trips:
            _add_stand(rng, day, lines, 0, kind, end)
    for _ in range(rng.randint(3, 5 - len(day.trips))):
        _add_train(rng, day, lines, rng.choice([2, 2, 4, 4, 4]), 0.1)
    return day


def _resource(day, trip, place):
    if place in (OUTSIDE, GONE):
        return None
    number, track = place
    if track is not None:
        return trip.stations[number], track
    ends = tuple(trip.stations[number : number + 2])
    return ends if day.double else frozenset(ends)


def _onward(day, trip, place, shift):
    """The open places that a trip may go to next."""
    if place == GONE:
        return []
    closed = {key for key, opens in day.opens.items() if CLOSES <= shift < opens}
    if place != OUTSIDE and place[1] is not None:
        number = place[0]
        if number == len(trip.stations) - 1:
            return [GONE]
        is_open = frozenset(trip.stations[number : number + 2]) not in closed
        return [(number, None)] if is_open and shift >= trip.ready.get(number, 0) else []
    if place == OUTSIDE and shift < trip.ready[0]:
        return []
    number = 0 if place == OUTSIDE else place[0] + 1
    station = trip.stations[number]
    count = next(
        one["tracks"] for one in day.stated["topology"]["stations"] if one["id"] == station
    )
    tracks = [trip.tracks[number]] if number in trip.tracks else range(1, count + 1)
    return [(number, track) for track in tracks if (station, track) not in closed]


def _reachable(day, states, shift):
    @cache
    def resource(index, place):
        return _resource(day, day.trips[index], place)

    @cache
    def onward(index, place):
        return [(to, resource(index, to)) for to in _onward(day, day.trips[index], place, shift)]

    seen, pending = set(states), list(states)
    while pending:
        places, better = pending.pop()
        taken = set(map(resource, range(len(places)), places))
        for index, place in enumerate(places):
            for to, needed in onward(index, place):
                if needed is None or needed not in taken:
                    state = (*places[:index], to, *places[index + 1 :]), better
                    if state not in seen:
                        seen.add(state)
                        pending.append(state)
    return seen


def _has_reached(place, number):
    return place == GONE or (place != OUTSIDE and place[0] >= number)


def better_choice(day, arrivals_s):
    """A train that could have arrived shifts sooner while no other arrived later, or None.

    `arrivals_s` is by train and call, for those that were reached. What counts is the end of
    each run and each long stop.
    """
    goals = [
        (index, number, call[0], arrivals_s[call] // SHIFT_S if call in arrivals_s else inf)
        for index, trip in enumerate(day.trips)
        for number, call in trip.goals.items()
    ]
    # Nothing is better than each train doing as well as it would alone.
    alone = [replace(day, trips=[trip]) for trip in day.trips]
    if len(alone) > 1 and not any(better_choice(one, arrivals_s) for one in alone):
        return None
    states = {((OUTSIDE,) * len(day.trips), None)}
    changes = {*day.opens.values(), *(shift for trip in day.trips for shift in trip.ready.values())}
    for shift in sorted(({CLOSES} | changes | {goal[3] for goal in goals}) - {inf}):
        kept = {}
        for places, better in _reachable(day, states, shift):
            reached = [(id_, due) for n, at, id_, due in goals if _has_reached(places[n], at)]
            if sum(due <= shift for _, due in reached) == sum(goal[3] <= shift for goal in goals):
                better = better or next((id_ for id_, due in reached if due > shift), None)
                kept[places] = max(kept.get(places), better, key=lambda id_: id_ or "")
        states = set(kept.items())
    return max((better for _, better in states), key=lambda id_: id_ or "", default=None)
