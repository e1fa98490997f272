"""Following each loss back through the chain of waits to what began it."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

from railsim.analysis.losses import NOTHING_S, Account, Loss
from railsim.analysis.run_tables import RunTables
from railsim.engine.logbook.outcomes import STALL
from railsim.model.incidents import ReducedTraction

TIMETABLE = "timetable"
# In a long queue everything has a little to do with everything. The greatest origins take the rest.
MOST_ORIGINS = 12
# What a dispatcher orders during a run has no entry among the incidents.
INTERVENTIONS = ("held", "track-closure")
# An incident that a train meets within this time of a wait may have a part in the wait.
NEAR_S = 900.0
_BOTH_WAYS = ("opposing-train", "deadlock-avoidance")


class Origin(NamedTuple):
    kind: str
    incident: int | None
    began_on: str


Mix = dict[Origin, float]
Pair = tuple[str, str | None]


def is_primary(loss: Loss) -> bool:
    return loss.incident is not None or loss.cause in INTERVENTIONS


def _planned_losses(undisturbed: Mapping[str, Account]) -> dict[Pair, float]:
    """What each train loses to each other train, or to none, on a day without incidents."""
    lost_s: dict[Pair, float] = defaultdict(float)
    for account in undisturbed.values():
        for loss in account.losses:
            lost_s[loss.train, loss.other_train] += loss.lost_s
    return lost_s


class Tracer:
    def __init__(
        self, tables: RunTables, accounts: Mapping[str, Account], calm: Mapping[str, Account]
    ) -> None:
        self.incidents, self.calls, self.accounts = tables.day.incidents, tables.calls, accounts
        self.names, self.unspent_s = tables.day.names, _planned_losses(calm)
        self.stuck_anyway = {train for train, account in calm.items() if account.stoppage}
        self.disturbed = tables.is_disturbed
        self._carried = lru_cache(maxsize=256)(self._carried_by)
        self.mixes: dict[Loss, Mix] = {}
        self._opened: set[Loss] = set()

    def trace(self) -> dict[Loss, Mix]:
        """For each loss, the share of it that each origin has."""
        losses = [loss for account in self.accounts.values() for loss in account.entries]
        for loss in sorted(losses, key=lambda loss: (not is_primary(loss), loss.to_s, loss.train)):
            if loss not in self._opened:
                self._trace_with_causes(loss)
        return self.mixes

    def _trace_with_causes(self, first: Loss) -> None:
        """Depth first, on a stack of its own: a queue may be longer than Python's stack."""
        self._opened.add(first)
        stack = [(first, self._causes(first))]
        while stack:
            loss, causes = stack[-1]
            cause = next((cause for cause in causes if cause not in self._opened), None)
            if cause is None:
                self.mixes[loss] = self._mix(loss)
                stack.pop()
            else:
                self._opened.add(cause)
                stack.append((cause, self._causes(cause)))

    def _causes(self, loss: Loss) -> Iterator[Loss]:
        if not is_primary(loss):
            if self.disturbed:
                yield from (earlier for earlier, _ in self._carried(loss.train, loss.from_s))
            if loss.to_s < math.inf:
                yield from (earlier for earlier, _ in self._carried(loss.other_train, loss.to_s))
            elif ahead := self._account(loss.other_train).stoppage:
                yield ahead

    def _carried_by(self, train: str | None, time_s: float) -> list[tuple[Loss, float]]:
        carried = self._account(train).carried(time_s)
        # With nothing but the timetable to blame, its greatest conflict is all that is named.
        return carried if self.disturbed else heapq.nlargest(1, carried, key=itemgetter(1))

    def _account(self, train: str | None) -> Account:
        return self.accounts.get(train or "") or Account()

    def _mix(self, loss: Loss) -> Mix:
        if is_primary(loss):
            kind = loss.cause if loss.incident is None else self.incidents[loss.incident].kind
            return {Origin(kind, loss.incident, loss.train): 1.0}
        if loss.to_s == math.inf:
            return {self._stranding(loss): 1.0}
        theirs = self._origins(self._carried(loss.other_train, loss.to_s))
        # Of the timetable's own conflicts only the greatest is named.
        planned = _only(theirs, planned=True) or {Origin(TIMETABLE, None, loss.train): 1.0}
        timetable = {max(planned, key=planned.__getitem__): 1.0}
        pair = (loss.train, loss.other_train)
        planned_s = min(loss.lost_s, self.unspent_s[pair])
        self.unspent_s[pair] -= planned_s
        if loss.lost_s - planned_s < NOTHING_S:
            return _blend((timetable, 1.0))
        disturbance = self._disturbance(loss, _only(theirs, planned=False), planned_s)
        return _blend((timetable, planned_s), (disturbance or timetable, loss.lost_s - planned_s))

    def _stranding(self, loss: Loss) -> Origin:
        """A train that never arrives has one origin: that of the train at the head of its queue."""
        ahead = self._account(loss.other_train).stoppage
        mix = self.mixes.get(ahead, {}) if ahead else self._weakness(loss)
        if not _only(mix, planned=False) and loss.train not in self.stuck_anyway:
            mix = self._disturbance(loss, {}, 0.0) or mix
        return max(mix, key=mix.__getitem__, default=Origin(TIMETABLE, None, loss.train))

    def _weakness(self, loss: Loss) -> Mix:
        """The reduced traction under which a train stalled, and stays so."""
        names = (loss.train, self.names.trains[self.names.run_of(loss.train)].service.id)
        return {
            Origin(one.kind, index, loss.train): 1 - one.share
            for index, one in enumerate(self.incidents)
            if loss.cause == STALL and isinstance(one, ReducedTraction) and one.train in names
            if one.share < 1 and one.window_s[0] <= loss.from_s and one.until is None
        }

    def _disturbance(self, loss: Loss, theirs: Mix, planned_s: float) -> Mix:
        """Why two trains met that the timetable keeps apart."""
        closures = self._closures(loss)
        if closures and loss.cause in _BOTH_WAYS:
            return closures
        own = _only(self._origins(self._carried(loss.train, loss.from_s)), planned=False)
        if not theirs and not own:
            return closures or self._made_up(loss) or self._bystanders(loss)
        # The other's lateness explains a wait of that length. A longer one means a slot missed.
        waited_s = max(loss.to_s - loss.from_s - planned_s, NOTHING_S)
        late_s = min(sum(theirs.values()), waited_s)
        return _blend((theirs, late_s), (own or closures, waited_s - late_s))

    def _closures(self, loss: Loss) -> Mix:
        """Those that either train ran beside at about the time of the wait."""
        return {
            Origin("track-closure", met.incident, loss.train): 1.0
            for train in (loss.train, loss.other_train)
            for met in self._account(train).encounters
            if self.incidents[met.incident].kind == "track-closure"
            and met.overlap_s(loss.from_s - NEAR_S, loss.to_s + NEAR_S)
        }

    def _made_up(self, loss: Loss) -> Mix:
        """Both trains were on time at their last calls, but one was not where it usually is."""
        for train, time_s in ((loss.other_train, loss.to_s), (loss.train, loss.from_s)):
            if train is None or train not in self.accounts:
                continue
            for met in self.accounts[train].encounters:
                if met.overlap_s(loss.from_s - NEAR_S, time_s):
                    return {Origin(self.incidents[met.incident].kind, met.incident, train): 1.0}
            for earlier, _ in reversed(self._carried(train, time_s)):
                if mix := _only(self.mixes.get(earlier, {}), planned=False):
                    return mix
        return {}

    def _bystanders(self, loss: Loss) -> Mix:
        """The late trains at its stations, one of which may have sent it through a slower track."""
        came_s = self.calls["arrival_s"].fillna(self.calls["departure_s"])
        left_s = self.calls["departure_s"].fillna(came_s)
        near = self.calls[(came_s <= loss.to_s) & (left_s >= loss.from_s - NEAR_S)]
        stations = near["station"][near["train"] == loss.train]
        trains = near["train"][near["station"].isin(stations)].unique()
        carried = [pair for train in trains for pair in self._carried(train, loss.to_s)]
        return _only(self._origins(carried), planned=False) or self._aftermath(loss, set(stations))

    def _aftermath(self, loss: Loss, stations: set[str]) -> Mix:
        """The last disturbance there, which may have left stock standing on another track."""
        earlier = [one for one in self.mixes if one.place in stations and one.to_s <= loss.to_s]
        earlier.sort(key=lambda one: -one.to_s)
        return next(filter(None, (_only(self.mixes[one], planned=False) for one in earlier)), {})

    def _origins(self, carried: list[tuple[Loss, float]]) -> Mix:
        """Seconds by origin. A loss that is still being traced closes a circle, and is left out."""
        seconds: Mix = defaultdict(float)
        for loss, left_s in carried:
            if left_s > NOTHING_S:
                for origin, share in self.mixes.get(loss, {}).items():
                    seconds[origin] += share * left_s
        return seconds


def _only(mix: Mix, planned: bool) -> Mix:
    return {origin: part for origin, part in mix.items() if (origin.kind == TIMETABLE) == planned}


def _blend(*parts: tuple[Mix, float]) -> Mix:
    """Mixes in the proportion of their weights, as shares that add up to 1."""
    blend: Mix = defaultdict(float)
    for mix, weight in parts:
        if weight > 0 and (total := sum(mix.values())):
            for origin, part in mix.items():
                blend[origin] += weight * part / total
    greatest = heapq.nlargest(MOST_ORIGINS, blend.items(), key=lambda item: item[1])
    total = sum(part for _, part in greatest)
    return {origin: part / total for origin, part in greatest}
