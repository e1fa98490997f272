"""Links that the timetable gives too little time. Such a scenario loads and runs."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from math import inf
from typing import NamedTuple

from railsim.model.checks.timetable import clock
from railsim.model.faults import Place
from railsim.model.operation import Connection
from railsim.model.pairing import JUST_BEFORE_S, Pair, PairedLink, TrainCall, soonest_s
from railsim.model.scenario import Scenario

# Times are printed to the second, so less than this is not worth a word.
_SLACK_S = 0.5
# A connection that is missed by more than this was hardly meant.
_NEAR_S = 1800.0
_NEEDS = {
    "connections": "the connection from {} to {}",
    "turnarounds": "the turnaround from {} to {}",
    "joins": "the join of {} to {}",
    "splits": "the split of {1} from {0}",
}


class Mismatch(NamedTuple):
    """Two things that a scenario states and that do not agree, with a train that they concern."""

    message: str
    place: Place
    train: str


def short_links(
    scenario: Scenario, arrival_s: Callable[[TrainCall], float] | None = None
) -> Iterator[Mismatch]:
    """One for each link. `arrival_s` gives a closer bound on an arrival that is not stated."""
    for paired in scenario.planned_workings.links:
        short = []
        for one, other in paired.pairs:
            if (latest_s := _latest_departure_s(paired, other)) == inf:
                continue
            came_s = soonest_s(one, scenario.paths)[0]
            if arrival_s is not None and not _has_arrival(one):
                came_s = max(came_s, arrival_s(one))
            if latest_s - came_s < paired.needs_s - _SLACK_S:
                short.append(((other.departure_s or 0.0) - came_s, (one, other)))
        if short:
            has_s, pair = min(short, key=lambda found: round(found[0]))
            message = _too_short(scenario, paired, pair, has_s, len(short) - 1)
            yield Mismatch(message, (paired.key, paired.number), pair[1].train.id)


def _has_arrival(at: TrainCall) -> bool:
    return at.train.service.calls[at.call].arrival is not None


def _latest_departure_s(paired: PairedLink, at: TrainCall) -> float:
    """A train with no stated departure is not late for waiting, as long as it does wait."""
    if at.departure_s is None:
        return inf
    if at.train.service.calls[at.call].departure is not None:
        return at.departure_s
    return at.departure_s + paired.link.max_wait_s if isinstance(paired.link, Connection) else inf


def _too_short(scenario: Scenario, paired: PairedLink, pair: Pair, has_s: float, more: int) -> str:
    one, other = (at.train.id for at in pair)
    stated = _has_arrival(pair[0])
    if round(has_s) >= 0:
        given = f"is planned with {'' if stated else 'at most '}{has_s:z.0f} s"
    else:
        arrives = "arrives" if stated else "can arrive"
        given = f"is planned to leave {-has_s:.0f} s before {one} {arrives}"
    key = "transfer_s" if paired.key == "connections" else "min_s"
    remedy = f"Change the times, or {key}." if stated else f"State when {one} arrives, or move it."
    return (
        f"At {scenario.stations[pair[0].station].label}, {_NEEDS[paired.key].format(one, other)} "
        f"{given}, and needs {paired.needs_s:g} s{and_more(more)}. {remedy}"
    )


def and_more(count: int) -> str:
    return f" (also {count:,} more of their repeats)" if count else ""


def doubtful_pairs(scenario: Scenario) -> Iterator[Mismatch]:
    """Repeats that pair with another train than may have been meant, or with none."""
    for paired in scenario.planned_workings.links:
        found = list(_passed_over(scenario, paired))
        if paired.key == "joins":
            found += _ahead_of_host(scenario, paired)
        for at, text in found[:1]:
            message = f"At {scenario.stations[at.station].label}, {text}{and_more(len(found) - 1)}."
            yield Mismatch(message, (paired.key, paired.number), at.train.id)


def _passed_over(scenario: Scenario, paired: PairedLink) -> Iterator[tuple[TrainCall, str]]:
    """Arrivals that miss a departure which takes no other, by less than they wait for the next."""
    leaving = sorted(
        ((soonest_s(one, scenario.paths)[1], one) for one in paired.departures), key=lambda t: t[0]
    )
    times_s = [time_s for time_s, _ in leaving]
    partners = {_key(one): other for one, other in paired.pairs}
    needs_s = paired.needs_s if paired.key == "connections" else 0.0
    near_s = _NEAR_S if paired.key == "connections" else JUST_BEFORE_S
    ready_s = sorted(soonest_s(one, scenario.paths)[0] + needs_s for one, _ in paired.pairs)
    for arrival in paired.arrivals:
        came_s, partner = soonest_s(arrival, scenario.paths)[0], partners.get(_key(arrival))
        goes_s = inf if partner is None else soonest_s(partner, scenario.paths)[1]
        if (index := bisect_left(times_s, came_s + needs_s - _SLACK_S) - 1) < 0:
            continue
        left_s, missed = leaving[index]
        missed_s, wait_s = came_s + needs_s - left_s, goes_s - came_s - needs_s
        if missed_s <= min(near_s, wait_s / 2) and not _is_fed(ready_s, left_s):
            then = "no train"
            if partner is not None:
                then = f"{partner.train.id}, {(goes_s - came_s) / 60:.0f} min after it arrives"
            late = f"{missed_s:.0f} s too late for {missed.train.id} at {clock(round(left_s))}"
            yield arrival, f"{arrival.train.id} is {late}, so it pairs with {then}"


def _is_fed(ready_s: Sequence[float], leaves_s: float) -> bool:
    last = bisect_left(ready_s, leaves_s + _SLACK_S) - 1
    return last >= 0 and leaves_s - ready_s[last] <= _NEAR_S


def _key(at: TrainCall) -> tuple[str, int]:
    return at.train.id, at.call


def _ahead_of_host(scenario: Scenario, paired: PairedLink) -> Iterator[tuple[TrainCall, str]]:
    for one, other in paired.pairs:
        early_s = (other.arrival_s or 0.0) - (one.arrival_s or 0.0)
        if other.call and _has_arrival(one) and _has_arrival(other) and early_s > _SLACK_S:
            early = f"{one.train.id} is planned {early_s:.0f} s before {other.train.id}"
            yield one, f"{early}, but a portion that joins must come in second"
