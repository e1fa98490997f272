"""The origin of a loss to which no late train leads, as when a train is sent over another track."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property, lru_cache
from operator import itemgetter

import numpy as np

from railsim.analysis.effects import Effects
from railsim.analysis.losses import NOTHING_S, Account, Loss
from railsim.analysis.origins import OF_INTERVENTION, Mix, Origin, Source, only
from railsim.analysis.run_tables import RunTables
from railsim.engine.logbook.outcomes import STALL
from railsim.model.incidents import Incident, Lasting, ReducedTraction
from railsim.model.interventions import Intervention, Timed

# An incident that a train meets within this time of a wait may have a part in the wait.
NEAR_S = 900.0


class Ledger:
    """The accounts of all trains, and the origins of the losses that have been traced so far."""

    def __init__(self, accounts: Mapping[str, Account], is_disturbed: bool) -> None:
        self.accounts, self.is_disturbed = accounts, is_disturbed
        self.mixes: dict[Loss, Mix] = {}
        self.carried = lru_cache(maxsize=256)(self._carried)

    def account(self, train: str | None) -> Account:
        return self.accounts.get(train or "") or Account()

    def _carried(self, train: str | None, time_s: float) -> list[tuple[Loss, float]]:
        carried = self.account(train).carried(time_s)
        # With nothing but the timetable to blame, its greatest conflict is all that is named.
        return carried if self.is_disturbed else heapq.nlargest(1, carried, key=itemgetter(1))

    def origins(self, train: str | None, time_s: float) -> Mix:
        """Seconds by origin. A loss that is still being traced closes a circle, and is left out."""
        seconds: Mix = defaultdict(float)
        for loss, left_s in self.carried(train, time_s):
            if left_s > NOTHING_S:
                for origin, share in self.mixes.get(loss, {}).items():
                    seconds[origin] += share * left_s
        return seconds

    def disturbances(self, loss: Loss) -> Mix:
        return only(self.mixes.get(loss, {}), planned=False)


class Suspects:
    def __init__(self, tables: RunTables, ledger: Ledger, effects: Effects) -> None:
        self.tables, self.ledger, self.effects = tables, ledger, effects
        self.names = tables.day.names

    def reaching(self, mix: Mix, loss: Loss) -> Mix:
        """Without the origins that are known to have changed nothing for the train by then."""
        may_reach = self.effects.may_reach
        return {o: part for o, part in mix.items() if may_reach(o.source, loss.train, loss.to_s)}

    def closures(self, loss: Loss) -> Mix:
        """Those that either train ran beside at about the time of the wait."""
        return {
            Origin(*met.source, loss.train): 1.0
            for train in (loss.train, loss.other_train)
            for met in self.ledger.account(train).encounters
            if met.source.kind == "track-closure"
            and met.overlap_s(loss.from_s - NEAR_S, loss.to_s + NEAR_S)
        }

    def likeliest(self, loss: Loss) -> Mix:
        for mix in self._hunches(loss):
            if found := self.reaching(mix, loss):
                return found
        # The last that is known to have changed its run.
        known = {
            source: trains[loss.train]
            for source, trains in self.effects.since_s.items()
            if self.effects.may_reach(source, loss.train, loss.to_s)
        }
        return {self._begun(max(known, key=known.__getitem__), loss): 1.0} if known else {}

    def _hunches(self, loss: Loss) -> Iterator[Mix]:
        """Both trains were on time at their last calls, but one was not where it usually is."""
        for train, time_s in ((loss.other_train, loss.to_s), (loss.train, loss.from_s)):
            for met in self.ledger.account(train).encounters:
                if train and met.overlap_s(loss.from_s - NEAR_S, time_s):
                    yield {Origin(*met.source, train): 1.0}
            for earlier, _ in reversed(self.ledger.carried(train, time_s)):
                yield self.ledger.disturbances(earlier)
        yield from self._bystanders(loss)

    def _bystanders(self, loss: Loss) -> Iterator[Mix]:
        """The late trains at its stations, one of which may have sent it through a slower track."""
        trains, stations, came_s, left_s = self._visits
        near = (came_s <= loss.to_s) & (left_s >= loss.from_s - NEAR_S)
        there = set(stations[near & (trains == loss.train)])
        mix: Mix = defaultdict(float)
        for train, station in zip(trains[near], stations[near], strict=True):
            if station in there:
                for origin, late_s in self.ledger.origins(train, loss.to_s).items():
                    mix[origin] += late_s
        yield only(mix, planned=False)
        # The last disturbance there may have left stock standing on another track.
        earlier = [one for one in self.ledger.mixes if one.place in there and one.to_s <= loss.to_s]
        yield from map(self.ledger.disturbances, sorted(earlier, key=lambda one: -one.to_s))

    @cached_property
    def _visits(self) -> tuple[np.ndarray, ...]:
        """Train, station and both times of each call. A stuck train never leaves its last."""
        calls = self.tables.calls
        came_s = (
            calls["arrival_s"].fillna(calls["departure_s"]).fillna(calls["planned_departure_s"])
        )
        stays = calls["train"].isin(self.tables.stoppages) & ~calls["train"].duplicated("last")
        left_s = calls["departure_s"].fillna(came_s).mask(stays, math.inf)
        return tuple(one.to_numpy() for one in (calls["train"], calls["station"], came_s, left_s))

    def nearest(self, loss: Loss) -> Mix:
        """With no other clue: the last that began before it, on its train's way if there is one."""
        stations = self._stations(loss.train)
        ranked = [
            (bool(where & stations), from_s, number)
            for number, (source, where, from_s) in enumerate(self._whereabouts)
            if from_s <= loss.to_s + NEAR_S and not self.effects.is_idle(source)
        ]
        return {self._begun(self._whereabouts[max(ranked)[2]][0], loss): 1.0} if ranked else {}

    @cached_property
    def _whereabouts(self) -> list[tuple[Source, set[str], float]]:
        """Each incident and intervention, the stations that it concerns, and when it begins."""
        scenario = self.tables.day.scenario
        lines = {line.id: set(line.stations_km) for line in scenario.topology.lines}
        starts_s: dict[str | None, float] = {}
        for train in sorted(self.names.trains, key=lambda train: -train.shift_s):
            start_s = (train.service.first_time_s or 0.0) + train.shift_s
            starts_s[train.id] = starts_s[train.service.id] = start_s

        def placed(one: Incident | Intervention) -> tuple[set[str], float]:
            train = getattr(one, "train", None) or getattr(one, "onward", None)
            from_s = starts_s.get(train, -math.inf)
            if isinstance(one, Lasting | Timed):
                from_s = max(from_s, one.time_s if isinstance(one, Timed) else one.window_s[0])
            if station := getattr(one, "station", None):
                return {station}, from_s
            if train:
                return self._stations(train), from_s
            return lines.get(getattr(one, "line", ""), set(self.names.stations)), from_s

        return [
            *((Source(one.kind, n), *placed(one)) for n, one in enumerate(scenario.incidents)),
            *(
                (Source(OF_INTERVENTION[one.kind], None), *placed(one))
                for one in scenario.interventions
            ),
        ]

    def _stations(self, name: str) -> set[str]:
        paths = self.tables.day.scenario.paths
        service = name if name in paths else self._service(name)
        return {visit.station for visit in paths[service].visits}

    def _service(self, train: str) -> str:
        return self.names.trains[self.names.run_of(train)].service.id

    def _begun(self, source: Source, loss: Loss) -> Origin:
        """On the train that first lost time to it, which may be this one."""
        firsts = (one for one in self._primary.get(source, ()) if one.from_s <= loss.to_s)
        return Origin(*source, min(firsts, key=lambda one: one.from_s, default=loss).train)

    @cached_property
    def _primary(self) -> dict[Source | None, list[Loss]]:
        found = defaultdict(list)
        for account in self.ledger.accounts.values():
            for loss in account.entries:
                found[loss.source].append(loss)
        return found

    def weakness(self, loss: Loss) -> Mix:
        """The reduced traction under which a train stalled, and stays so."""
        names = (loss.train, self._service(loss.train))
        return {
            Origin(one.kind, index, loss.train): 1 - one.share
            for index, one in enumerate(self.tables.day.incidents)
            if loss.cause == STALL and isinstance(one, ReducedTraction) and one.train in names
            if one.share < 1 and one.until is None
            if not self.effects.is_idle(Source(one.kind, index))
            if one.window_s[0] <= self.tables.stoppages[loss.train].stuck_s
        }

    def stranding(self, loss: Loss) -> Mix:
        """What slowed or stopped a train last, since that took the speed that it needed."""
        account = self.ledger.account(loss.train)
        clues = [(met.to_s, {Origin(*met.source, loss.train): 1.0}) for met in account.encounters]
        clues += [(one.to_s, self.ledger.disturbances(one)) for one in account.losses]
        mixes = [mix for _, mix in sorted(clues, key=itemgetter(0), reverse=True)]
        needed = [source for source, trains in self.effects.strands.items() if loss.train in trains]
        for mix in mixes:
            found = {o: part for o, part in mix.items() if o.source in needed or not needed}
            if found := self.reaching(found, loss):
                return found
        if needed:
            return {self._begun(needed[0], loss): 1.0}
        return self.likeliest(loss) or self.nearest(loss)
