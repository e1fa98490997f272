"""Following each loss back through the chain of waits to what began it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping

from railsim.analysis.effects import Effects
from railsim.analysis.losses import NOTHING_S, Account, Loss
from railsim.analysis.origins import TIMETABLE, Mix, Origin, blend, only
from railsim.analysis.run_tables import RunTables
from railsim.analysis.suspects import Ledger, Suspects

_BOTH_WAYS = ("opposing-train", "deadlock-avoidance")
# A wait that begins this soon after another has ended goes on from it.
_AT_ONCE_S = 1.0


class Tracer:
    """`calm` has the accounts of the same day without incidents: the timetable's own losses."""

    def __init__(
        self,
        tables: RunTables,
        accounts: Mapping[str, Account],
        calm: Mapping[str, Account],
        effects: Effects,
    ) -> None:
        self.ledger, self.effects = Ledger(accounts, tables.is_disturbed), effects
        self.suspects = Suspects(tables, self.ledger, effects)
        self.losses = [loss for account in accounts.values() for loss in account.entries]
        self.stuck_anyway = {train for train, account in calm.items() if account.stoppage}
        # What each train loses on that day to each other train, or to none.
        self.unspent_s: dict[str, dict[str | None, float]] = defaultdict(lambda: defaultdict(float))
        for loss in (loss for account in calm.values() for loss in account.losses):
            self.unspent_s[loss.train][loss.other_train] += loss.lost_s
        self._opened: set[Loss] = set()
        # For each wait, the waits before it that it has masked.
        self._masked_s: dict[Loss, float] = defaultdict(float)

    def trace(self) -> dict[Loss, Mix]:
        """For each loss, the share of it that each origin has."""
        mixes, masked = self.ledger.mixes, self._masked()
        self._opened.update(masked)
        for loss in sorted(masked, key=lambda loss: loss.to_s):
            self._masked_s[masked[loss]] += loss.lost_s + self._masked_s[loss]
        for loss in sorted(self.losses, key=lambda loss: (not loss.source, loss.to_s, loss.train)):
            if loss not in self._opened:
                self._trace_with_causes(loss)
        for loss in sorted(masked, key=lambda loss: -loss.to_s):
            mixes[loss] = mixes[masked[loss]]
        return mixes

    def _masked(self) -> dict[Loss, Loss]:
        """The waits that changed nothing, each with the wait that would have begun sooner."""
        return {
            loss: min(later, key=lambda one: one.to_s)
            for loss in self.losses
            if loss.source and self.effects.is_idle(loss.source)
            if (
                later := [
                    one
                    for one in self.ledger.account(loss.train).entries
                    if one.from_s - _AT_ONCE_S <= loss.to_s < one.to_s
                ]
            )
        }

    def _trace_with_causes(self, first: Loss) -> None:
        """Depth first, on a stack of its own: a queue may be longer than Python's stack."""
        self._opened.add(first)
        stack = [(first, self._causes(first))]
        while stack:
            loss, causes = stack[-1]
            cause = next((cause for cause in causes if cause not in self._opened), None)
            if cause is None:
                self.ledger.mixes[loss] = self._mix(loss)
                stack.pop()
            else:
                self._opened.add(cause)
                stack.append((cause, self._causes(cause)))

    def _causes(self, loss: Loss) -> Iterator[Loss]:
        carried = self.ledger.carried
        if loss.source:
            return
        if loss.to_s < math.inf:
            if self.ledger.is_disturbed:
                yield from (earlier for earlier, _ in carried(loss.train, loss.from_s))
            yield from (earlier for earlier, _ in carried(loss.other_train, loss.to_s))
        elif ahead := self.ledger.account(loss.other_train).stoppage:
            yield ahead
        else:
            yield from self.ledger.account(loss.train).losses

    def _mix(self, loss: Loss) -> Mix:
        if loss.source:
            return {Origin(*loss.source, loss.train): 1.0}
        if loss.to_s == math.inf:
            return {self._stranding(loss): 1.0}
        theirs = self.ledger.origins(loss.other_train, loss.to_s)
        # Of the timetable's own conflicts only the greatest is named.
        planned = only(theirs, planned=True) or {Origin(TIMETABLE, None, loss.train): 1.0}
        timetable = {max(planned, key=planned.__getitem__): 1.0}
        unspent_s, lost_s = self.unspent_s[loss.train], loss.lost_s + self._masked_s.get(loss, 0.0)
        planned_s = min(lost_s, unspent_s[loss.other_train])
        unspent_s[loss.other_train] -= planned_s
        rest_s = lost_s - planned_s
        if not self.ledger.is_disturbed or (planned_s and rest_s < NOTHING_S):
            return timetable
        disturbance = self._disturbance(loss, only(theirs, planned=False), planned_s)
        if not disturbance or self.effects.spare(loss.train, loss.to_s):
            # It may be a planned loss after all, with another train in the way than usual.
            for other, left_s in unspent_s.items():
                spent_s = min(left_s, rest_s)
                unspent_s[other], rest_s = left_s - spent_s, rest_s - spent_s
        if rest_s < NOTHING_S < lost_s:
            return timetable
        disturbance = disturbance or self.suspects.nearest(loss) or timetable
        return blend((timetable, lost_s - rest_s), (disturbance, rest_s))

    def _disturbance(self, loss: Loss, theirs: Mix, planned_s: float) -> Mix:
        """Why two trains met that the timetable keeps apart."""
        reaching = self.suspects.reaching
        closures = reaching(self.suspects.closures(loss), loss)
        if closures and loss.cause in _BOTH_WAYS:
            return closures
        own = only(self.ledger.origins(loss.train, loss.from_s), planned=False)
        if not theirs and not own:
            return closures or self.suspects.likeliest(loss)
        # Where each of several would have been enough, the day is the same without any one.
        # So it is for a connection, which waits up to its limit whatever keeps the feeder away.
        overlaid = len({origin.source for origin in theirs}) > 1 or loss.cause == "connection"
        if reaching(theirs, loss) or (reaching(own, loss) and not overlaid):
            theirs = reaching(theirs, loss)
        own = reaching(own, loss) or own
        # The other's lateness explains a wait of that length. A longer one means a slot missed.
        waited_s = max(loss.to_s - loss.from_s - planned_s, NOTHING_S)
        late_s = min(sum(theirs.values()), waited_s)
        return blend((theirs, late_s), (own or closures, waited_s - late_s))

    def _stranding(self, loss: Loss) -> Origin:
        """A train that never arrives has one origin: that of the train at the head of its queue."""
        ahead = self.ledger.account(loss.other_train).stoppage
        mix = self.ledger.mixes.get(ahead, {}) if ahead else self.suspects.weakness(loss)
        if not only(mix, planned=False) and loss.train not in self.stuck_anyway:
            mix = self.suspects.stranding(loss) or mix
        return max(mix, key=mix.__getitem__, default=Origin(TIMETABLE, None, loss.train))
