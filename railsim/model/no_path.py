"""Say why a train has no path, by lifting one demand after another until it has one."""

import math
from dataclasses import replace
from itertools import pairwise

from railsim.model.router import Chain, Router, Target
from railsim.model.routes import Footing


def explain(router: Router, calls: tuple[Target, ...], via: tuple[str, ...]) -> tuple[int, str]:
    """The index of the call that cannot be made, and the cause with its remedy."""
    tracks = router.table.graph.tracks
    for index, call in enumerate(calls):
        known = tracks.get(call.station, {})
        if unknown := [track for track in call.tracks if track not in known]:
            return index, f'{call.station} has no track "{unknown[0]}". It has {", ".join(known)}.'
    router.chain(calls, via)
    index = max(router.reached, 1)
    leg = f"{calls[index - 1].station} to {calls[index].station}"
    diesel = Router(router.table, replace(router.train, electric=False))
    if chain := diesel.chain(calls, via):
        return _off_the_wires(chain)
    short = Router(router.table, replace(diesel.train, length_m=1.0))
    if chain := short.chain(calls, via):
        return index, _too_long(chain, router.train.length_m, leg)
    anywhere = tuple(call._replace(tracks=()) for call in calls)
    if short.chain(anywhere, via):
        return (
            index,
            f"no path from {leg} uses the stated tracks. Choose others, or leave them out.",
        )
    if via and short.chain(tuple(c._replace(via_done=0, via_open=0) for c in anywhere), ()):
        return index, f"no path from {leg} runs via {', '.join(via)}. Check their order."
    if station := _reversal(short, anywhere[: index + 1]):
        return index, f"from {leg} it has to reverse at {station}. Add a stop there."
    return index, f"no track leads from {leg}. Check the lines between, and which are one-way."


def _off_the_wires(chain: Chain) -> tuple[int, str]:
    step, edge = next((n, r.unwired) for n, r in enumerate(chain.routes) if r.unwired is not None)
    call = next(n for n, (at, _) in enumerate(chain.calls) if at >= step)
    place = f"edge {edge.name}"
    if edge.line is not None and not math.isnan(edge.km[0]):
        place = f"line {edge.line} at km {min(edge.km):g}"
    return call, (
        f"it is electric, and {place} is not electrified (no wires). "
        "Give it a diesel locomotive or another path."
    )


def _too_long(chain: Chain, length_m: float, leg: str) -> str:
    turns = (a.stations[-1] for a, b in pairwise(chain.routes) if isinstance(b.start, Footing))
    return (
        f"at {length_m:.0f} m it is too long to reverse at {next(turns, 'a station')} on its way "
        f"from {leg}: its tail would stand beyond the switches. Shorten it or lengthen the track."
    )


def _reversal(router: Router, calls: tuple[Target, ...]) -> str | None:
    """A station where one more stop would let the train make the last of these calls."""
    calls = tuple(call._replace(via_done=0, via_open=0) for call in calls)
    if not calls[-2].stops and router.chain(
        (*calls[:-2], calls[-2]._replace(stops=True), calls[-1]), ()
    ):
        return calls[-2].station
    chains = {
        station: chain
        for station in router.table.graph.tracks
        if (
            chain := router.chain(
                (*calls[:-1], Target(station, (), True, 0, 0, False), calls[-1]), ()
            )
        )
    }
    return min(chains, key=lambda s: sum(map(router.cost_s, chains[s].routes)), default=None)
