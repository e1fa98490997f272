"""`plan_takt`: search, prove the result in the simulator, and say what came of it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from railsim.model.progress import Progress, silent
from railsim.model.scenario import Scenario
from railsim.model.variants import LINKS, rescheduled
from railsim.notebook import ShownAsReport
from railsim.planning.cp_sat import Budget
from railsim.planning.ctrl_c import on_ctrl_c
from railsim.planning.takt import plan_tables
from railsim.planning.takt.clashes import Step, clashing_demands, remedies
from railsim.planning.takt.problem import Problem, Timetable
from railsim.planning.takt.proof import faults_of
from railsim.planning.takt.search import Search
from railsim.planning.takt.settings import TIME_LIMIT_S, check_plannable
from railsim.planning.takt.whole_day import day_of, other_trains

MOST_REPAIRS = 8
REPAIR_S = 60.0
CLASH_SHARE = 0.4
MOST_NAMED = 12
TABLES = ("remedies", "minutes", "transfers", "meetings", "bottlenecks")


@dataclass
class TaktPlan(ShownAsReport):
    """`scenario` is None if no timetable was found. `clash` and `remedies` then say why."""

    _problem: Problem
    _times: Timetable = field(default_factory=dict)
    scenario: Scenario | None = None
    # optimal, feasible, infeasible or unknown
    status: str = "unknown"
    seed: int = 1
    interrupted: bool = False
    # Demands that cannot all be met.
    clash: list[str] = field(default_factory=list)
    _steps: list[Step] = field(default_factory=list)
    _faults: list[str] = field(default_factory=list)
    # The time limit ended the search, so another run may give another timetable.
    cut_short: bool = False

    def __repr__(self) -> str:
        return f"<TaktPlan of {self._problem.scenario.name}: {self.status}>"

    @cached_property
    def minutes(self) -> pd.DataFrame:
        """Each stop of each line, with its times in minutes from the start of an even hour."""
        return plan_tables.minute_table(self._problem, self._times)

    @cached_property
    def transfers(self) -> pd.DataFrame:
        """Each direction of each transfer: how long it takes, and whether it is kept."""
        return plan_tables.transfer_table(self._problem, self._times)

    @cached_property
    def meetings(self) -> pd.DataFrame:
        """Where trains cross and overtake."""
        return plan_tables.meeting_table(self._problem, self._times)

    @cached_property
    def bottlenecks(self) -> pd.DataFrame:
        """The share of the period for which each place is taken, the fullest first."""
        return plan_tables.bottleneck_table(self._problem, self._times)

    @cached_property
    def unneeded_loops(self) -> list[str]:
        """The crossing stations at which no two trains meet."""
        return plan_tables.unneeded_loops(self._problem, self._times)

    @cached_property
    def remedies(self) -> pd.DataFrame:
        """The changes of one `remedy` together give a timetable."""
        rows = [(s.remedy, s.change, "–".join(s.place) or None, s.seconds) for s in self._steps]
        columns: dict[str, Any] = {
            "remedy": "str",
            "change": "str",
            "place": "str",
            "change_s": float,
        }
        return pd.DataFrame(rows, columns=list(columns)).astype(columns)

    @cached_property
    def given_up(self) -> list[str]:
        """The transfers that are not kept, in sentences."""
        return [
            f"At {row['station']}, {row['from']} from {row['coming_from']} to {row['to']} to "
            f"{row['towards']} takes {row['transfer_s'] / 60:g} minutes."
            for row in labelled(self, "transfers")[~self.transfers["kept"]].to_dict("records")
        ]

    @cached_property
    def notes(self) -> list[str]:
        """What of the scenario the planned one lacks, and whether more time might help."""
        if self.scenario is None:
            return []
        notes = list(_losses(self._problem, self.scenario))
        if self.cut_short:
            notes.append("The time limit ended the search. A longer one may find a better plan.")
        return notes

    @cached_property
    def findings(self) -> list[str]:
        """Empty if there is a timetable and the simulator runs it cleanly."""
        if self.scenario is not None:
            return self._faults
        if self.status == "infeasible":
            more = len(self.clash) - MOST_NAMED
            named = "; ".join(self.clash[:MOST_NAMED]) + (f"; and {more} more" if more > 0 else "")
            verdict = f"No timetable exists. These demands clash: {named}."
        elif self.interrupted:
            verdict = "No timetable had been found yet."
        else:
            verdict = "No timetable was found in the time given. Raise --time-limit."
        by_remedy = self.remedies.groupby("remedy", sort=False)["change"]
        return [verdict, *(f"With other {n} there is one: {'; '.join(c)}." for n, c in by_remedy)]

    @property
    def summary(self) -> dict[str, Any]:
        return {
            "scenario": self._problem.scenario.name,
            "status": self.status,
            "seed": self.seed,
            "interrupted": self.interrupted,
            "trains": len(self.scenario.trains) if self.scenario else 0,
            "cut_short": self.cut_short,
            "findings": self.findings,
            "notes": self.notes,
            "given_up": self.given_up,
            "clash": self.clash,
            "unneeded_loops": self.unneeded_loops,
            **{name: getattr(self, name).to_dict("records") for name in TABLES},
        }


def labelled(plan: TaktPlan, name: str) -> pd.DataFrame:
    """One of its `TABLES`, with names in place of the ids of lines and stations."""
    labels, table = plan._problem.labels, getattr(plan, name)
    runs = {run.label: labels.run(run) for run in plan._problem.of_run}
    renamed = {
        **dict.fromkeys(("line", "from", "to"), labels.lines.__getitem__),
        **dict.fromkeys(("train", "other_train"), runs.__getitem__),
        **dict.fromkeys(("station", "coming_from", "towards", "place"), labels.place),
    }
    columns = {k: table[k].map(f, na_action="ignore") for k, f in renamed.items() if k in table}
    return pd.DataFrame(table.assign(**columns))


def plan_takt(
    scenario: Scenario,
    *,
    time_limit_s: float = TIME_LIMIT_S,
    seed: int = 1,
    progress: Progress = silent,
) -> TaktPlan:
    """Plan the lines of the scenario's `takt`, for the least time of all passengers.

    The time limit or Ctrl-C ends the search with the best timetable so far. Trains of the
    scenario that belong to none of the lines become `requests` of the planned one.
    """
    check_plannable(scenario, time_limit_s)
    budgets = [budget := Budget(time_limit_s)]

    def heard(step: str) -> None:
        progress(1 - budget.left_s / time_limit_s, step)

    def interrupt() -> None:
        for one in budgets:
            one.interrupt()

    search = Search(Problem(scenario), budget, seed, heard=lambda: heard(_step_of(search)))
    with on_ctrl_c(interrupt):
        found = search.run()
        if found is None:
            plan = _explained(search, seed, heard)
        else:
            cut_short = search.was_cut_short and not budget.interrupted
            # Even a search that was stopped deserves its repairs, until the next Ctrl-C.
            budgets.append(Budget(REPAIR_S))
            progress(None, "Proving it in the simulator")
            plan = _proved(search, found.times, budgets[-1])
            plan.cut_short = cut_short
        plan.seed = seed
        plan.interrupted = any(one.interrupted for one in budgets)
    return plan


def _step_of(search: Search) -> str:
    if search.best is None:
        return "Seeking a first timetable"
    return "Improving the timetable; Ctrl-C keeps the best so far"


def _explained(search: Search, seed: int, heard: Callable[[str], None]) -> TaktPlan:
    plan, budget = TaktPlan(search.problem), search.budget
    if search.impossible:
        heard("No timetable exists: seeking the clash")
        plan.status = "infeasible"
        plan.clash = clashing_demands(search, budget.share(CLASH_SHARE))
    plan._steps = remedies(search.problem, budget, seed, lambda: heard("Seeking remedies"))
    return plan


def _proved(search: Search, times: Timetable, budget: Budget) -> TaktPlan:
    problem, repairs = search.problem, 0
    while (faults := faults_of(problem, day := day_of(problem, times))) and repairs < MOST_REPAIRS:
        repairs += 1
        if (found := search.filled(times, budget)) is None:
            break
        times = found.times
    status = "optimal" if search.is_optimal and not repairs else "feasible"
    return TaktPlan(problem, times, _completed(problem, day), status, _faults=faults)


def _losses(problem: Problem, planned: Scenario) -> Iterator[str]:
    if others := [request.id for request in other_trains(problem)]:
        named = ", ".join(others[:MOST_NAMED]) + (", ..." if len(others) > MOST_NAMED else "")
        yield f"Trains of none of the lines are now requests, which a run leaves out: {named}."
    lost = {
        key: sum(one not in getattr(planned, key) for one in getattr(problem.scenario, key))
        for key in (*LINKS, "incidents", "disturbances")
    }
    if counts := [f"{count} of its {key}" for key, count in lost.items() if count]:
        yield f"Left out with the scenario's old timetable: {', '.join(counts)}."


def _completed(problem: Problem, day: Scenario) -> Scenario:
    """With the requests, and those incidents and disturbances that name no train which is gone."""
    old = problem.scenario
    names = {n for t in day.trains for n in (t.id, t.service.id, t.service.group)}
    names |= {getattr(one, "id", None) for one in old.disturbances}
    return rescheduled(
        day,
        requests=(*other_trains(problem), *old.requests),
        incidents=tuple(
            one for one in old.incidents if getattr(one, "train", None) in {None, *names}
        ),
        disturbances=tuple(
            d for d in old.disturbances if names.issuperset(getattr(d, "train", ()))
        ),
    )
