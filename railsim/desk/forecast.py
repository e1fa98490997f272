"""A scenario, prepared once so that its day can be run again and again."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from railsim.assessment import conflicts_beside
from railsim.desk import choices
from railsim.desk.entries import Entry, entries_of, when, wording
from railsim.desk.places import Places
from railsim.model.interventions import Intervention
from railsim.model.scenario import Scenario
from railsim.model.variants import with_interventions
from railsim.result import share_plan
from railsim.simulation import Refused, Simulation, replayed
from railsim.views.passages import share_passages
from railsim.views.run import Run
from railsim.views.web.day.page import run_page
from railsim.views.web.day.timetable import timetable_block
from railsim.views.web.page import Page

UNTOUCHED = "No interventions"


@dataclass(frozen=True)
class Forecast:
    """The day as it goes with these interventions, which are in the order of their making."""

    interventions: tuple[Intervention, ...]
    run: Run
    page: Page


class Forecaster:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self._start = Simulation(with_interventions(scenario, ()))
        self._untouched = Run(replayed(self._start, ()))
        self._conflicts = conflicts_beside(self._untouched.result)
        # Drawn now, so that what is wrong with a corridor shows, and later days have it to share.
        timetable_block(self._untouched, self._conflicts)
        self.places = Places(scenario)
        pairs = self._untouched.result.connections[["from", "to", "station"]]
        self._offers = {
            "places": self.places.data(),
            "ways": choices.ways(scenario),
            "connections": list(pairs.itertuples(index=False, name=None)),
        }

    def check(self, interventions: Sequence[Intervention]) -> None:
        """Raises `Refused` as `forecast` would, in a fraction of the time."""
        replayed(self._start, interventions)

    def forecast(self, interventions: Sequence[Intervention]) -> Forecast:
        run = Run(replayed(self._start, interventions))
        share_plan(run.result, self._untouched.result)
        share_passages(run, self._untouched)
        page = run_page(run, self._conflicts, self._untouched, UNTOUCHED)
        offers = self._offers | {"transfers": choices.transfers(run.result)}
        page = replace(page, subject="Dispatcher's desk", shared={**page.shared, "offers": offers})
        return Forecast(tuple(interventions), run, page)

    def culprit(self, refusal: Refused, among: Sequence[Intervention]) -> tuple[Intervention, str]:
        """The intervention that a run refused, and why."""
        reason = self._untouched.names.sentence(str(refusal.__cause__))
        return among[int(refusal.faults[0].place[1])], reason

    def wording(self, entry: Entry) -> str:
        return wording(entry, self.scenario, self.places)

    def naming(self, one: Intervention, among: Sequence[Intervention]) -> str:
        """The entry that it belongs to, with its time."""
        entry = next(entry for entry in entries_of(among) if one in entry.members)
        return f"{when(entry)} {self.wording(entry)}"


def misfits_of(
    forecaster: Forecaster, wanted: Sequence[Intervention], earlier: Forecaster
) -> dict[Intervention, str]:
    """The user's interventions that must go for the day to run, each with its entry and why."""
    stated = forecaster.scenario.interventions
    misfits: dict[Intervention, str] = {}
    while True:
        left = [one for one in wanted if one not in misfits]
        try:
            forecaster.check(left)
        except Refused as refusal:
            one, reason = forecaster.culprit(refusal, left)
            own = [other for other in left if other not in stated and other.time_s <= one.time_s]
            if one in stated and own:
                reason = f'It makes "{forecaster.naming(one, left)}" impossible: {reason}'
                one = max(own, key=lambda other: other.time_s)
            entry = next(entry for entry in entries_of(left) if one in entry.members)
            text = f'"{earlier.naming(one, left)}" no longer applies: {reason}'
            misfits |= dict.fromkeys(entry.members, text)
        else:
            return misfits
