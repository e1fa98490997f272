"""Run a timetable on many random days."""

import os
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path

from railsim.analysis.findings import mismatches
from railsim.formats.checkpoint import Label
from railsim.model.faults import InputError
from railsim.model.machine import cores
from railsim.model.progress import Progress, silent
from railsim.model.scenario import Scenario
from railsim.studies.borrowing import with_disturbances_of
from railsim.studies.day_runner import DayRunner
from railsim.studies.day_sheet import DaySheet
from railsim.studies.earlier_days import earlier_days, notes_on
from railsim.studies.kept_days import KeptDays, digest
from railsim.studies.random_days import Draws
from railsim.studies.settings import DAYS, SEED, THRESHOLDS_MIN, check_settings, thresholds_in_s
from railsim.studies.study_result import Study
from railsim.studies.tallies import Tallies
from railsim.studies.threads import on_threads

# Runs batches of days, and yields their sheets in order.
BackEnd = Callable[[DayRunner, Iterable[range]], Generator[list[DaySheet], None, None]]


def random_day(scenario: Scenario, day: int, *, seed: int = SEED) -> Scenario:
    """One day of a study as an ordinary scenario, whose incidents are what chance drew."""
    check_settings(day=day, seed=seed)
    return Draws(scenario, seed).scenario_of(day)


def study(
    scenario: Scenario,
    *,
    days: int | None = None,
    seed: int | None = None,
    against: Scenario | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    thresholds_min: Sequence[float] | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    resume: bool = False,
    force: bool = False,
    progress: Progress = silent,
) -> Study:
    """Run the timetable under its `disturbances` on 100 days of seed 1, unless told otherwise.

    `against` is a second scenario for the same days. If it states no disturbances, it takes those
    of the first. Days run on `workers` threads, by default one a core, or on the Dask cluster of
    `scheduler`; the result is the same. Finished days are kept in the file `checkpoint`. `resume`
    goes on from there, with its days, seed and thresholds unless given. `force` discards it.
    """
    check_settings(days=days, seed=seed, workers=workers)
    if workers is not None and scheduler is not None:
        raise InputError("a cluster has its own workers. Give --workers or --scheduler, not both.")
    if resume and checkpoint is None:
        raise InputError("resume needs the checkpoint to go on from.")
    kept = KeptDays(None if checkpoint is None else Path(checkpoint), resume, force)
    scenarios, notes = on_the_same_days(scenario, against)
    label = _label(scenarios, days, seed, thresholds_min, kept.resumed)
    kept.check(label)
    with _back_end(workers, scheduler) as back_end:
        runners = [DayRunner(one, label.seed) for one in scenarios]
        totals = [Tallies(runner, label.thresholds_s) for runner in runners]
        kept.restore(runners, totals)
        _run(back_end, runners, totals, label, kept, progress)
    earlier = [earlier_days(kept.resumed, number) for number in range(len(scenarios))]
    notes += notes_on(
        earlier[0], totals[0], "The study" if against is None else "The first scenario"
    )
    other = None
    if against is not None:
        of_other = notes_on(earlier[1], totals[1], "The other scenario")
        other, notes = Study(runners[1], totals[1], None, of_other, earlier[1]), notes + of_other
        if earlier[0] != earlier[1]:
            notes.append("So the comparison is in part one of releases, and not only of scenarios.")
    return Study(runners[0], totals[0], other, notes, earlier[0])


def on_the_same_days(
    scenario: Scenario, against: Scenario | None
) -> tuple[list[Scenario], list[str]]:
    """Those to run, and what the reader of the results should know about them."""
    alike = "states no disturbances, so all its days are alike."
    notes = [] if scenario.disturbances else [f"The scenario {alike}"]
    if all(service.calls[-1].arrival is None for service in scenario.timetable):
        notes.append(
            "No train has an arrival time at its last call, so none can be late or punctual. "
            "Give the last calls an arrival."
        )
    notes += [one.message for one in mismatches(scenario)]
    if against is None:
        return [scenario], notes
    notes += [f"Other scenario: {one.message}" for one in mismatches(against)]
    if scenario.disturbances and not against.disturbances:
        against, dropped = with_disturbances_of(scenario, against)
        notes.append("The other scenario states no disturbances, so it takes those of the first.")
        for number in dropped:
            kind = scenario.disturbances[number - 1].kind
            why = "cannot run there" if kind == "extra-trains" else "fits none of its trains"
            notes.append(f"Disturbance {number}, {kind}, {why} and is left out of the other.")
    return [scenario, against], notes


def _label(
    scenarios: list[Scenario],
    days: int | None,
    seed: int | None,
    thresholds_min: Sequence[float] | None,
    resumed: Label | None,
) -> Label:
    usual = resumed or Label([], SEED, thresholds_in_s(THRESHOLDS_MIN), DAYS, [])
    return Label(
        [digest(scenario) for scenario in scenarios],
        usual.seed if seed is None else int(seed),
        usual.thresholds_s if thresholds_min is None else thresholds_in_s(thresholds_min),
        usual.days if days is None else int(days),
        usual.done,
    )


@contextmanager
def _back_end(workers: int | None, scheduler: str | None) -> Iterator[BackEnd]:
    if scheduler is None:
        yield partial(on_threads, workers=workers or cores())
        return
    from railsim.studies.cluster import connected, on_cluster

    with connected(scheduler) as client:
        yield partial(on_cluster, client=client)


def _run(
    back_end: BackEnd,
    runners: list[DayRunner],
    totals: list[Tallies],
    label: Label,
    kept: KeptDays,
    progress: Progress,
) -> None:
    def add(tallies: Tallies, sheets: list[DaySheet]) -> None:
        tallies.add(sheets)
        kept.store_if_due(label, totals)

    def tell() -> None:
        done = sum(tallies.days for tallies in totals)
        progress(done / label.wanted, f"{done:,} of {label.wanted:,} days")

    # Ctrl-C strikes only the main thread, so it cannot leave a day half counted on another.
    with ThreadPoolExecutor(1) as clerk:
        try:
            tell()
            for runner, tallies in zip(runners, totals, strict=True):
                batches = runner.batches(tallies.days + 1, label.days)
                with closing(back_end(runner, batches)) as finished:
                    for sheets in finished:
                        clerk.submit(add, tallies, sheets).result()
                        tell()
        finally:
            clerk.submit(kept.store, label, totals).result()
