"""Two portions on one track: a guest that joins or leaves a host, which holds the track."""

from dataclasses import replace
from functools import lru_cache

from railsim.model.paths import Path, Visit
from railsim.model.routes import Route
from railsim.model.units import SAME_PLACE_M


@lru_cache(maxsize=256)
def share_track(
    host: Path, host_visit: int, guest: Path, guest_visit: int
) -> tuple[Path, Path] | None:
    """Both paths bound to the host's most wanted track that serves them; None if none does."""
    at_host, at_guest = host.visits[host_visit], guest.visits[guest_visit]
    host_m, guest_m = host.trains[at_host.step].length_m, guest.trains[at_guest.step].length_m
    if guest_visit == 0:
        shift_m = (host.trains[min(at_host.step + 1, len(host.steps) - 1)].length_m + guest_m) / 2
    else:
        shift_m = -(host_m + guest_m) / 2
    stays = [route for route in host.steps[at_host.step] if _stays_on(route, at_host, host_m)]
    for track in dict.fromkeys(route.platforms[at_host.platform].track for route in stays):
        beside = [
            _beside(route, at_guest, shift_m)
            for route in guest.steps[at_guest.step]
            if (at := route.platforms[at_guest.platform]).track == track and at.holds(guest_m)
        ]
        own = [route for route in stays if route.platforms[at_host.platform].track == track]
        paths = host.narrowed(at_host.step, own), guest.narrowed(at_guest.step, beside)
        if paths[0] is not None and paths[1] is not None and at_host.step + 1 < len(host.steps):
            return paths[0], paths[1]
    return None


def _stays_on(route: Route, visit: Visit, length_m: float) -> bool:
    platform = route.platforms[visit.platform]
    return platform.holds(length_m) and route.length_m <= platform.end_m + SAME_PLACE_M


def _beside(route: Route, visit: Visit, shift_m: float) -> Route:
    platforms = list(route.platforms)
    platforms[visit.platform] = at = replace(platforms[visit.platform], shift_m=shift_m)
    edges = route.graph.tracks[at.station][at.track]
    shared = tuple(
        {section: None for edge in edges for section in route.graph.edges[edge].sections}
    )
    return replace(route, platforms=tuple(platforms), shared=shared)
