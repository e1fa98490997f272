"""The whole timetable as a periodic event scheduling problem with choices of track and stop."""

from collections import defaultdict
from itertools import combinations
from math import gcd, inf
from typing import Any

from railsim.model.checks.timetable import clock
from railsim.model.takt_runs import Change, fixed_calls
from railsim.planning.claims import Claim
from railsim.planning.periodic.events import Event, constant, keep_within, periods, tension
from railsim.planning.separations import Separation, own_gap_s
from railsim.planning.takt.leeway import Demand, Kind, Leeway
from railsim.planning.takt.problem import Pattern, Problem, Timetable, Turn
from railsim.planning.takt.runs_model import PatternModel
from railsim.planning.takt.scope import Scope
from railsim.planning.ticks import TICK_S, at_least, at_most

HOUR = 3600 // TICK_S
# The weights are passengers times this, which leaves room for small preferences.
PER_PASSENGER = 10


class TimetableModel:
    def __init__(self, model: Any, leeway: Leeway, problem: Problem, scope: Scope) -> None:
        self.model, self.leeway, self.problem, self.takt = model, leeway, problem, problem.takt
        self._lines, self._stations = problem.labels.lines, problem.labels.stations
        self.patterns = {
            p: PatternModel(model, leeway, problem, p, scope) for p in problem.patterns
        }
        self.sketch, self.lenient = scope.sketch, scope.lenient
        self._turn_ends = {turn.claim: self._turn(turn) for turn in problem.turns}
        self._costs = [self._journey_cost(one) for one in self.patterns.values()]
        self._costs += [self._change(change) for change in problem.changes]
        for out, back in problem.lines:
            self._mirror(out, back)
        self._fix_times()
        self._fix_nodes()
        self._fix_crossings()
        self._keep_headways()
        for claim in problem.owners:
            self._keep_from_repeat(claim)
        for separation in problem.separations:
            if separation.is_single_track or not scope.sketch:
                self._separate(separation)

    def cost(self) -> Any:
        return sum(self._costs)

    def read(self, solver: Any) -> Timetable:
        return {pattern: one.read(solver) for pattern, one in self.patterns.items()}

    def _at(self, pattern: Pattern, event: int) -> Event:
        return self.patterns[pattern].events[event]

    def _journey_cost(self, one: PatternModel) -> Any:
        trains = self.problem.period_s // one.pattern.interval_s
        weight = max(round(PER_PASSENGER * one.pattern.run.line.passengers), 2)
        return trains * (weight * one.cost() + max(weight // 20, 1) * one.standing())

    def _change(self, change: Change) -> Any:
        """Its cost. Giving it up costs as much as half an interval more."""
        transfer, problem = change.transfer, self.problem
        feeder, onward = problem.of_run[change.feeder], problem.of_run[change.onward]
        arrival = self._at(feeder, 2 * feeder.station_of(change.arrival))
        departure = self._at(onward, 2 * onward.station_of(change.departure) + 1)
        period = gcd(feeder.interval_s, onward.interval_s) // TICK_S
        least_s, most_s = self.takt.window_s(transfer.station, transfer)
        least, most = at_least(least_s), at_most(most_s)
        wait = tension(self.model, arrival, departure, least, period)
        penalty = 0
        if transfer.required and not self.lenient:
            lines = " and ".join(
                sorted({self._lines[transfer.feeder], self._lines[transfer.onward]})
            )
            what = f"transfer between {lines} at {self._stations[transfer.station]}"
            text = f"a {what} of {least_s / 60:g} to {most_s / 60:g} minutes"
            demand = Demand(Kind.TIME, text, f"the {what} may be {{}} shorter or longer")
            give, late = self.leeway.give(demand, period), departure + -arrival + constant(-least)
            keep_within(
                self.model, late, -give, most - least + give, period, self.leeway.holds(demand)
            )
        elif most < least + period - 1:
            kept = self.model.new_bool_var("")
            self.model.add(wait <= most).only_enforce_if(kept)
            self.model.add(wait > most).only_enforce_if(~kept)
            wait += (1 - kept) * (period // 2)
            penalty = (1 - kept) * self._period_for_all() if transfer.required else 0
        meetings = problem.period_s // max(feeder.interval_s, onward.interval_s)
        return meetings * round(PER_PASSENGER * transfer.passengers) * wait + penalty

    def _period_for_all(self) -> int:
        """What it would cost if the trains of the fullest line took a whole period longer."""
        passengers = max(1.0, *(line.passengers for line in self.takt.lines))
        return round(2 * PER_PASSENGER * passengers) * self.problem.period_s // TICK_S

    def _turn(self, turn: Turn) -> Event:
        """The departure that the stock takes, counted on from its arrival."""
        arriving, leaving = self.patterns[turn.arriving], self.patterns[turn.leaving]
        for track in dict.fromkeys(turn.arriving.course.tracks(-1) + turn.leaving.course.tracks(0)):
            if self.sketch:
                break
            comes = arriving.on(turn.arriving.last, track)
            self.model.add(comes == leaving.on(0, track))
            if track not in turn.claim.by_track:
                self.model.add(comes == 0)
        line, arrival = turn.arriving.run.line, arriving.events[-1]
        least = at_least(line.turnaround_s or 0.0)
        who, where = self._lines[line.id], self._stations[turn.station]
        demand = Demand(
            Kind.TIME,
            f"{who} turns at {where} in {least * TICK_S / 60:g} minutes or more",
            f"{who} may turn {{}} faster at {where}",
        )
        stay = tension(self.model, arrival, leaving.events[1], 0, arriving.interval)
        self.model.add(stay + self.leeway.give(demand, least) >= least).only_enforce_if(
            self.leeway.holds(demand)
        )
        return arrival + Event(stay, 0, arriving.interval)

    def _mirror(self, out: Pattern, back: Pattern) -> None:
        """An arrival one way and the departure the other way add up to twice the axis."""
        line, takt = out.run.line, self.takt
        if not line.symmetric:
            return
        period, axis = out.interval_s // TICK_S, at_least(120 * takt.symmetry_minute)
        demand = Demand(
            Kind.TIME,
            f"{self._lines[line.id]} is symmetric about minute {takt.symmetry_minute:g}",
            f"{self._lines[line.id]} may be {{}} off the symmetry minute",
        )
        room = 2 * (at_most(takt.symmetry_tolerance_s) + self.leeway.give(demand, period // 4))
        pairs = [
            (2 * here + leaves, 2 * there + 1 - leaves)
            for here, there in zip(out.common_stops, back.common_stops[::-1], strict=True)
            for leaves in (0, 1)
        ]
        sums = [self._at(out, one) + self._at(back, other) for one, other in pairs[1:-1]]
        # One count of periods serves the whole line, as its two runs take equally long.
        first = sums[0] + constant(-axis)
        whole = periods(self.model, first, -period // 2, period // 2, period)
        for total in sums:
            for sign in (1, -1):
                self.model.add(sign * (total.time - axis + whole) <= room).only_enforce_if(
                    self.leeway.holds(demand)
                )

    def _keep_near(
        self, event: Event, bounds_s: tuple[float, float], period: int, why: Demand
    ) -> None:
        least, give = at_least(bounds_s[0]), self.leeway.give(why, period // 2)
        most = at_most(bounds_s[1]) - least + give
        keep_within(
            self.model, event + constant(-least), -give, most, period, self.leeway.holds(why)
        )

    def _fix_times(self) -> None:
        for fixed in self.takt.fixed_times:
            run, call = fixed_calls(fixed, list(self.problem.of_run))[0]
            pattern = self.problem.of_run[run]
            for leaves, time_s in enumerate((fixed.arrival, fixed.departure)):
                if time_s is None:
                    continue
                verb = "leaves" if leaves else "reaches"
                what = f"{self.problem.labels.run(run)} {verb} {self._stations[fixed.station]}"
                demand = Demand(
                    Kind.TIME, f"{what} at {clock(time_s)}", f"{what} {{}} off its time"
                )
                event = self._at(pattern, 2 * pattern.station_of(call) + leaves)
                bounds_s = (time_s - fixed.tolerance_s, time_s + fixed.tolerance_s)
                self._keep_near(event, bounds_s, pattern.interval_s // TICK_S, demand)

    def _fix_nodes(self) -> None:
        for node in (one for one in self.takt.nodes if one.minute is not None):
            time_s = 60 * (node.minute or 0.0)
            for pattern in self.problem.patterns:
                line, period = pattern.run.line, gcd(pattern.interval_s // TICK_S, HOUR)
                what = f"{self._lines[line.id]} is at {self._stations[node.station]}"
                demand = Demand(
                    Kind.TIME,
                    f"{what} within {node.within_s / 60:g} minutes of minute {node.minute:g}",
                    f"{what} {{}} further from the node's minute",
                )
                for leaves, calls in enumerate(
                    (pattern.run.arrivals_at, pattern.run.departures_at)
                ):
                    bounds_s = (
                        time_s - node.within_s * (1 - leaves),
                        time_s + node.within_s * leaves,
                    )
                    for call in () if line.peak else calls(node.station):
                        event = self._at(pattern, 2 * pattern.station_of(call) + leaves)
                        self._keep_near(event, bounds_s, period, demand)

    def _fix_crossings(self) -> None:
        for crossing in self.takt.crossings:
            both = next(pair for pair in self.problem.lines if pair[0].run.line.id == crossing.line)
            (came, left), (other_came, other_left) = (
                self.patterns[p].events[2 * p.station_of(p.run.calls_at(crossing.station)[0]) :][:2]
                for p in both
            )
            who, where = self._lines[crossing.line], self._stations[crossing.station]
            what = f"the trains of {who} cross at {where}"
            demand = Demand(Kind.TIME, what, f"{what} {{}} further apart")
            period = both[0].interval_s // TICK_S
            room = at_most(crossing.tolerance_s) + self.leeway.give(demand, period // 2)
            whole = periods(self.model, other_came + -came, -period, period, period)
            for late in (other_came.time + whole - left.time, came.time - other_left.time - whole):
                self.model.add(late <= room).only_enforce_if(self.leeway.holds(demand))

    def _keep_headways(self) -> None:
        moves = defaultdict(list)
        for pattern in self.problem.patterns:
            stations = pattern.course.stations
            for leg in range(pattern.last):
                moves[stations[leg], stations[leg + 1], "leave"].append((pattern, 2 * leg + 1))
                moves[stations[leg + 1], stations[leg], "reach"].append((pattern, 2 * leg + 2))
        for (station, _, _), events in moves.items():
            headway = at_least(self.takt.headway_at_s(station))
            where = self._stations[station]
            what = f"trains are {headway * TICK_S / 60:g} minutes apart at {where}"
            demand = Demand(Kind.TIME, what, f"trains may be {{}} closer at {where}")
            for (one, first), (other, second) in combinations(events, 2) if headway else ():
                period = gcd(one.interval_s, other.interval_s) // TICK_S
                least = headway - self.leeway.give(demand, headway)
                apart = self._at(other, second) + -self._at(one, first)
                keep_within(
                    self.model, apart, least, period - least, period, self.leeway.holds(demand)
                )

    def ends(self, claim: Claim) -> tuple[Event, Event]:
        pattern = self.problem.owners[claim]
        return self._at(pattern, claim.start), self._turn_ends.get(claim) or self._at(
            pattern, claim.end
        )

    def _keep_from_repeat(self, claim: Claim) -> None:
        pattern, (start, end) = self.problem.owners[claim], self.ends(claim)
        following_s = max(
            h.following_s for holds in claim.by_track.values() for h in holds.values()
        )
        longest = at_most(pattern.interval_s - own_gap_s(claim) - self.takt.buffer_s)
        if following_s > pattern.interval_s:
            longest = -1
        if end.latest - start.earliest > longest:
            line = self._lines[pattern.run.line.id]
            stations = [self._stations[one] for one in pattern.course.stations]
            place = " to ".join(
                dict.fromkeys(stations[n // 2] for n in sorted((claim.start, claim.end)))
            )
            if claim in self._turn_ends:
                place = stations[-1]
            text = f"each train of {line} has left {place} before the next"
            demand = Demand(
                Kind.HEADWAY, text, f"room for two trains of {line} at once, at {place}"
            )
            self.model.add(end.time - start.time <= longest).only_enforce_if(
                self.leeway.holds(demand)
            )

    def _separate(self, separation: Separation) -> None:
        problem, model = self.problem, self.model
        one, other = problem.owners[separation.one], problem.owners[separation.other]
        (start, end), (other_start, other_end) = map(self.ends, (separation.one, separation.other))
        period = gcd(one.interval_s, other.interval_s) // TICK_S
        more_s = self.takt.buffer_s + problem.pads_s[separation]
        ahead, behind = (at_least(gap_s + more_s) for gap_s in separation.gaps_s)
        # The fewest periods that always put the other behind: is the one then always behind too?
        whole = -((other_start.earliest - end.latest - ahead) // period) * period
        is_clear = start.earliest + period - whole - other_end.latest >= behind
        if is_clear and max(separation.followings_s) == -inf:
            return
        when = [*self._clash(separation), *self.leeway.holds(self._demand_of(separation))]
        if one is other and self._are_one_train(separation):
            model.add(start.time + period - other_end.time >= behind).only_enforce_if(when)
            return
        whole = periods(model, other_start + -end, ahead, period - behind, period)
        model.add(other_start.time + whole - end.time >= ahead).only_enforce_if(when)
        model.add(start.time + period - whole - other_end.time >= behind).only_enforce_if(when)
        later = other_start.time + whole - start.time
        for following_s, apart in zip(
            separation.followings_s, (later, period - later), strict=True
        ):
            if following_s > -inf:
                model.add(apart >= at_least(following_s + more_s)).only_enforce_if(when)

    def _are_one_train(self, separation: Separation) -> bool:
        """Claims that lie next to each other may overlap, as where a train reverses."""
        is_turn = separation.one in self._turn_ends or separation.other in self._turn_ends
        return not is_turn and separation.other.start <= separation.one.end + 1

    def _clash(self, separation: Separation) -> list[Any]:
        """The literals, if any are needed, that hold if the two trains are on tracks that clash."""
        claims = (separation.one, separation.other)
        owners = [self.patterns[self.problem.owners[claim]] for claim in claims]
        choices = [
            1 if claim.station is None else len(owner.pattern.course.tracks(claim.station))
            for claim, owner in zip(claims, owners, strict=True)
        ]
        if len(separation.tracks) == choices[0] * choices[1]:
            return []
        pairs = [
            [
                owner.on(claim.station, track)
                for owner, claim, track in zip(owners, claims, tracks, strict=True)
                if claim.station is not None and track is not None
            ]
            for tracks in separation.tracks
        ]
        if len(pairs) == 1:
            return pairs[0]
        clash = self.model.new_bool_var("")
        for literals in pairs:
            self.model.add_bool_or(clash, *(~literal for literal in literals))
        return [clash]

    def _demand_of(self, separation: Separation) -> Demand:
        place = self.problem.place_of(separation)
        first, last = self._stations[place[0]], self._stations[place[-1]]
        where = f"between {first} and {last}"
        if len(place) == 1:
            return Demand(Kind.STATION, f"the tracks of {first}", f"more tracks at {first}", place)
        if separation.is_single_track:
            return Demand(Kind.SINGLE_TRACK, f"the single track {where}", f"a loop {where}", place)
        return Demand(Kind.HEADWAY, f"the headway {where}", f"more block signals {where}", place)
