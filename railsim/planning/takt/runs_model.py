"""The variables of one pattern: the time of each event, and the way through each station."""

from itertools import pairwise, product
from typing import Any

from railsim.planning.periodic.events import Event
from railsim.planning.takt.leeway import Demand, Kind, Leeway
from railsim.planning.takt.problem import Pattern, Problem, Times
from railsim.planning.takt.scope import Scope
from railsim.planning.ticks import TICK_S, at_least, at_most
from railsim.planning.trials import Way

# A leg is given at most this share less, where the search looks for time to gain.
MOST_GAIN = 0.5
# What these cost, in ticks of the train's own journey time.
EXTRA_STOP_TICKS = 10
OTHER_TRACK_TICKS = 1


class PatternModel:
    def __init__(
        self, model: Any, leeway: Leeway, problem: Problem, pattern: Pattern, scope: Scope
    ) -> None:
        self.model, self.leeway, self.problem, self.pattern = model, leeway, problem, pattern
        self.interval = pattern.interval_s // TICK_S
        self.near = scope.near.get(pattern)
        self.takes = [self._choice(self._ways(n, scope.sketch)) for n in range(pattern.last + 1)]
        self._on: dict[tuple[int, str], Any] = {}
        self._more = self.interval if leeway.loosens(Kind.WAITING) else 0
        self._line = line = problem.labels.lines[pattern.run.line.id]
        self._waits = Demand(Kind.WAITING, f"{line} waits no longer than the demands allow")
        self._runs = Demand(Kind.RUNNING_TIME, f"the running times of {line}")
        # Near given times, it may move over the end of the period.
        room = self.interval if self.near else 0
        start = self.near.times.times_s[1] // TICK_S if self.near else 0
        origin = self._event(1, start - room, start + self.interval - 1)
        self.events = [origin, origin]
        for leg, evening_s in enumerate(problem.evening_s(pattern)):
            self.events.append(self._arrival(leg, evening_s))
            self.events.append(self._departure(leg + 1))

    def _ways(self, station: int, sketch: bool) -> list[Way]:
        ways = self.pattern.course.ways[station]
        if self.near and self.near.keeps_tracks:
            return [self.near.times.ways[station]]
        return list({way.stops: way for way in ways[::-1]}.values())[::-1] if sketch else ways

    def _choice(self, ways: list[Way]) -> dict[Way, Any]:
        if len(ways) == 1:
            return {ways[0]: self.model.new_constant(1)}
        takes = {way: self.model.new_bool_var("") for way in ways}
        self.model.add_exactly_one(takes.values())
        return takes

    def on(self, station: int, track: str) -> Any:
        """The literal that the train is on this track."""
        if (station, track) not in self._on:
            ways = [literal for way, literal in self.takes[station].items() if way.track == track]
            self._on[station, track] = ways[0] if len(ways) == 1 else self.model.new_bool_var("")
            if len(ways) != 1:
                self.model.add(self._on[station, track] == sum(ways))
        return self._on[station, track]

    def stops(self, station: int) -> Any:
        return sum(literal for way, literal in self.takes[station].items() if way.stops)

    def _event(self, number: int, earliest: int, latest: int) -> Event:
        step = self.problem.takt.step_s // TICK_S if self.pattern.stop(number // 2) else 1
        if self.near:
            time_s, within_s = self.near.times.times_s[number], self.near.within_s
            earliest = max(earliest, at_least(time_s - within_s))
            latest = min(latest, at_most(time_s + within_s))
        first, last = -(-earliest // step), latest // step
        if first > last:
            self.model.add_bool_or([])
        steps = self.model.new_int_var(first, max(first, last), "")
        return Event(step * steps, step * first, step * max(first, last))

    def _arrival(self, leg: int, evening_s: float) -> Event:
        pattern, takt, left = self.pattern, self.problem.takt, self.events[-1]
        needed, least, most = self._needed(leg)
        slack = at_least(least * TICK_S * takt.max_slack_percent / 100 + takt.step_s + evening_s)
        shortest = int(least * (1 - MOST_GAIN)) if self.leeway.loosens(Kind.RUNNING_TIME) else least
        event = self._event(2 * leg + 2, left.earliest + shortest, left.latest + most + slack)
        between = " and ".join(
            map(self.problem.labels.place, sorted(pattern.course.stations[leg : leg + 2]))
        )
        gain = Demand(Kind.RUNNING_TIME, "", f"{self._line} gains {{}} between {between}")
        running = event.time - left.time
        self.model.add(
            running + self.leeway.give(gain, least - shortest) >= needed
        ).only_enforce_if(self.leeway.holds(self._runs))
        self.model.add(running >= shortest)
        self.model.add(running <= needed + slack)
        return event

    def _needed(self, leg: int) -> tuple[Any, int, int]:
        """The ticks that a leg takes in the ways chosen, and their least and most.

        It is a sum of one part for each end, which no pair of ways exceeds.
        """
        pattern, takes = self.pattern, self.takes[leg : leg + 2]
        ticks = {
            ways: at_least(self.problem.needed_s(pattern, leg, *ways))
            for ways in pattern.course.minimum_s[leg]
        }
        first = {one: min(t for (a, _), t in ticks.items() if a == one) for one, _ in ticks}
        for one, other in product(*takes):
            if (one, other) not in ticks:
                self.model.add_bool_or(~takes[0][one], ~takes[1][other])
        second = {
            other: max(t - first[a] for (a, b), t in ticks.items() if b == other)
            for _, other in ticks
        }
        ends = list(zip(takes, (first, second), strict=True))
        least, most = (f(first.values()) + f(second.values()) for f in (min, max))
        return sum(x * part.get(w, 0) for take, part in ends for w, x in take.items()), least, most

    def _departure(self, station: int) -> Event:
        pattern, came = self.pattern, self.events[-1]
        if station == pattern.last or not any(way.stops for way in self.takes[station]):
            return came
        least_s, most_s = self.problem.dwell_s(pattern, station)
        least, step = at_least(least_s), self.problem.takt.step_s // TICK_S
        most = max(at_most(most_s), -(-least // step) * step)
        earliest = came.earliest + (least if pattern.stop(station) else 0)
        event = self._event(2 * station + 1, earliest, came.latest + most + self._more)
        dwell, stops = event.time - came.time, self.stops(station)
        place = self.problem.labels.stations[pattern.course.stations[station]]
        longer = Demand(Kind.WAITING, "", f"{self._line} may stand {{}} longer at {place}")
        self.model.add(dwell >= least * stops)
        self.model.add(dwell <= (most + self._more) * stops)
        if self._more:
            self.model.add(dwell <= most + self.leeway.give(longer, self._more)).only_enforce_if(
                self.leeway.holds(self._waits)
            )
        return event

    def cost(self) -> Any:
        """In ticks of one passenger: the journey, and a little for further stops and tracks."""
        cost = self.events[-1].time - self.events[0].time
        for station in range(len(self.takes)):
            usual = self.pattern.course.ways[station][0]
            cost += OTHER_TRACK_TICKS * (1 - self.on(station, usual.track))
            if not usual.stops:
                cost += EXTRA_STOP_TICKS * self.stops(station)
        return cost

    def standing(self) -> Any:
        """Time to spare is better spent running, where it makes up delay and saves energy."""
        return sum(left.time - came.time for came, left in list(pairwise(self.events))[::2])

    def read(self, solver: Any) -> Times:
        ways = [next(w for w, literal in t.items() if solver.value(literal)) for t in self.takes]
        return Times(ways, [TICK_S * solver.value(event.time) for event in self.events])
