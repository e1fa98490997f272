"""What a dispatcher can do to a day that is under way. One that is refused changes nothing."""

from math import inf
from typing import Any

import numpy as np

from railsim.engine.day import Day
from railsim.engine.records import Cause, Mode, Status
from railsim.engine.tables import NONE
from railsim.engine.tasks import Task
from railsim.model.faults import InputError

# Stands for the incident behind a closure that a dispatcher has made.
BY_HAND = -2


class Refused(InputError):
    """An intervention that would be unsafe or has come too late."""


def _running(day: Day, id_: str) -> tuple[Any, Any]:
    """A train's run and working, if it still has a route to ask for."""
    run = day.names.runs[day.names.run_of(id_)]
    if run["working"] == NONE:
        raise Refused(f"{id_} is cancelled.")
    train = day.arrays["trains"][run["working"]]
    if train["first_move"] + train["granted"] > run["last_move"]:
        raise Refused(f"{id_} already has its route to its last station, and keeps that authority.")
    return run, train


def _heed(day: Day, train: Any, now_s: float, step: int = NONE) -> Status:
    run = day.arrays.run
    run.now_s, run.asked_train, run.asked_step = now_s, train["index"], step
    return day.arrays.perform(Task.HEED_INTERVENTION)


def hold(day: Day, id_: str, now_s: float, held: bool) -> None:
    run, train = _running(day, id_)
    # Stock that has arrived for it is still handed over.
    first = run["first_move"] + (run["first_move"] > train["first_move"])
    moves = day.arrays["moves"][first : run["last_move"] + 1]
    if not held and not moves["held"].any():
        raise Refused(f"{id_} is not held.")
    moves["held"] = held
    _heed(day, train, now_s)


def set_closed(day: Day, names: list[str], now_s: float, closed: bool) -> None:
    sections, numbers = day.arrays["sections"], day.names.network.sections
    used = {name: numbers[name] for name in names if name in numbers}
    for name, number in used.items() if closed else ():
        if (holder := sections["holder"][number]) != NONE:
            id_ = day.names.ids[day.arrays["trains"]["run"][holder]]
            raise Refused(f"{name} is locked for {id_}, whose authority cannot be withdrawn.")
    sections["closed"][list(used.values())] += 1 if closed else -1
    sections["blocked"][list(used.values())] = closed
    if closed:
        sections["stand_s"][list(used.values())] = day.arrays.run.obstructed_s = inf
        day.arrays.run.stands_until_s = inf
        sections["closure"][list(used.values())] = BY_HAND
    day.arrays.run.now_s = now_s
    day.arrays.perform(Task.HEED_CLOSURES)


def _calls_at(day: Day, run: Any, station: str) -> list[Any]:
    calls = day.arrays["calls"][run["first_call"] : run["last_call"] + 1]
    return [call for call in calls if day.names.stations[call["station"]] == station]


def drop_connection(day: Day, feeder: str, onward: str, now_s: float) -> None:
    train, found = _ties_ahead(day, feeder, onward)
    day.arrays["ties"]["dropped"][found], day.arrays["ties"]["known_s"][found] = True, now_s
    _heed(day, train, now_s)


def keep_connection(day: Day, feeder: str, onward: str, max_wait_s: float, now_s: float) -> None:
    train, found = _ties_ahead(day, feeder, onward)
    day.arrays["ties"]["max_wait_s"][found] = max_wait_s
    _heed(day, train, now_s)


def _ties_ahead(day: Day, feeder: str, onward: str) -> tuple[Any, list[int]]:
    """The working of `onward`, and its connections from `feeder` that are still open."""
    arrays = day.arrays
    run, train = _running(day, onward)
    ties, calls, trains = arrays["ties"], arrays["calls"], arrays["trains"]
    feeders = calls["run"][trains["first_call"][ties["feeder"]] + ties["feeder_call"]]
    wanted = (feeders == day.names.run_of(feeder)) & (ties["cause"] == Cause.CONNECTION)
    found = []
    for call in range(
        max(run["first_call"], train["first_call"] + train["call"]), run["last_call"]
    ):
        tie = calls["first_tie"][call]
        while tie != NONE:
            found += [tie] if wanted[tie] and not ties["dropped"][tie] else []
            tie = ties["next_of_call"][tie]
    if not found:
        raise Refused(f"{onward} has no connection from {feeder} left to wait for.")
    return train, found


def change_track(day: Day, id_: str, station: str, track: str, now_s: float) -> Day:
    """The day with the train bound to this track at its next visit."""
    if day.arrays.run.mode == Mode.BOOKED_ORDER:
        raise Refused("Under timetable order each train keeps its tracks.")
    day = day.copy()
    run, train = _running(day, id_)
    calls = _calls_at(day, run, station)
    if not calls:
        raise Refused(f'{id_} does not run through "{station}".')
    call = next((call for call in calls if call["step"] >= train["granted"]), None)
    if call is None:
        raise Refused(f"{id_} already has its route into {station}, which cannot be changed.")
    end = _end_on(day, train, call, track)
    if end is None:
        raise Refused(f'{id_} cannot use track "{track}" of {station}, or is bound to another.')
    day.arrays["moves"]["bound_end"][train["first_move"] + call["step"]] = end
    if _heed(day, train, now_s, call["step"]) == Status.REFUSED:
        raise Refused(f"With {id_} on track {track} of {station}, not all trains could finish.")
    return day


def _end_on(day: Day, train: Any, call: Any, track: str) -> int | None:
    """The end of the routes on to a track, if the train can reach it whichever way it comes."""
    arrays = day.arrays
    step = arrays["steps"][train["first_step"] + call["step"]]
    routes = arrays["routes"][arrays["options"]["route"][step["first_option"] :][: step["options"]]]
    tracks = arrays["platforms"]["track"][routes["first_platform"] + call["platform"]]
    on_track = routes[tracks == day.names.network.tracks.get(track, NONE)]
    if len(on_track) == 0:
        return None
    starts = on_track["start"][on_track["end"] == on_track["end"][0]]
    reachable = call["step"] == 0 or np.isin(routes["start"], starts).all()
    return int(on_track["end"][0]) if reachable else None
