"""Records that are fixed for a scenario, and shared between its runs."""


class Stock:
    mass_kg: float
    inertia_kg: float
    length_m: float
    gradient_span_m: float  # the length over which the gradient is averaged
    max_speed_mps: float
    max_acceleration_mps2: float
    braking_mps2: float
    davis_a: float
    davis_b: float
    davis_c: float
    first_band: int


class Band:
    """A range of speed in which the effort is `base_n + slope * speed`."""

    low_mps: float
    high_mps: float
    base_n: float
    slope: float


class Piece:
    """One edge of a route."""

    start_m: float
    end_m: float
    limit_mps: float
    gradient_permille: float
    curve_permille: float
    tunnel_kg_per_m: float
    start_km: float
    km_per_m: float
    line: int
    edge: int


class Span:
    """One section of a route. A route lists them in the order in which a train clears them."""

    enter_m: float
    leave_m: float
    clear_m: float  # what the tail must pass
    section: int
    way: int  # 0 or 1: trains that differ here oppose each other
    guard: int


class Platform:
    stop_m: float
    track: int


class Route:
    length_m: float
    setting_s: float
    reaction_s: float
    sighting_s: float
    release_s: float
    overlap_release_s: float
    following_s: float
    crossing_s: float
    warning_m: float
    sight_m: float  # how far ahead its own signal can be seen
    at_signals: bool
    wrong_line: bool
    crosses: bool  # to a station track on the other side of a double-track line
    start: int
    end: int
    first_piece: int
    last_piece: int
    first_span: int
    last_span: int
    last_overlap: int  # the spans of its overlap follow its own
    first_platform: int


class Option:
    """A route as one choice for a step of a path."""

    route: int
    refuge: bool  # at its end the train is out of the way of opposing trains
    last_resort: bool  # not worth taking if the usual route is about to be free
    waits_at_stop: bool  # the train waits for the next route where it stopped
    plain: bool  # one section of open line


class Step:
    """One signal-to-signal step of a path. A further row closes each path."""

    lead_s: float  # its route is asked for this long before the driver needs it
    warning_m: float  # and at the latest this far ahead
    urgent_m: float  # to a signal so close behind its own that its longer lead may decide
    urgent_s: float  # that lead, or 0
    first_option: int
    options: int
    first_lock: int  # counted within the train's locks
    last_stop: int  # the last call before it at which the train stops, counted within the train
    stock: int
    at_signals: bool
    restarts: bool  # its routes begin under the train


class Restriction:
    low_km: float
    high_km: float
    limit_mps: float
    warned_s: float  # from when trains slow down, so as to keep it from its start
    from_s: float
    until_s: float
    line: int


class Failure:
    from_s: float
    until_s: float
    delay_s: float
    limit_mps: float
    signal: int
    incident: int


class Dwell:
    """A longer stop. Those of one call follow each other."""

    from_s: float
    until_s: float
    delay_s: float
    call: int
    incident: int


class Change:
    """At a set time a section closes (+1) or opens (-1), or a call's leg gets a share of effort.

    With neither a section nor a train, a speed restriction begins or ends.
    """

    time_s: float
    value: float
    section: int
    train: int
    call: int
    incident: int
    until_s: float  # of a closure


class Need:
    """A move that may be granted only after another train's."""

    leader: int
    leader_step: int
    train: int
    cause: int
    next_of_move: int
    next_of_leader: int


class Booking:
    """Steps of the first finishing order. If not `fixed`, a whole path by any tracks."""

    train: int
    first_step: int
    steps: int
    fixed: bool
