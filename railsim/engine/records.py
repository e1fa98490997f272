"""Everything that a run knows, as records. All of it is in `World`, so a run can be copied.

A train's *position* is that of its head, counted along its path from where its tail began. At a
reversal the path goes on with the track under the train, so the position jumps by its length.
"""

from enum import IntEnum
from math import inf, nan

from railsim.engine.tables import NONE, Rough, Table


class Regime(IntEnum):
    DWELL = 0
    STAND = 1  # at a signal
    ACCELERATE = 2  # at the formation's cap
    POWER = 3  # with all the effort there is
    CRUISE = 4
    BRAKE = 5


class Tip(IntEnum):
    """How a train's plan ends."""

    OUTSIDE = 0  # not yet on the network
    MOVING = 1  # just cut short
    AT_STOP = 2
    AT_SIGNAL = 3
    STALLED = 4
    GONE = 5


class Cause(IntEnum):
    ROUTE_SETTING = 0
    TRACK_OCCUPIED = 1
    OPPOSING_TRAIN = 2
    DEADLOCK_AVOIDANCE = 3
    PRIORITY = 4


class Status(IntEnum):
    DONE = 0
    PAUSED = 1  # its share of events is used up
    NEEDS_ROOM = 2


# Fixed for a scenario, and shared between runs.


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
    section: int
    way: int  # 0 or 1: trains that differ here oppose each other


class Platform:
    stop_m: float
    track: int


class Route:
    length_m: float
    setting_s: float
    release_s: float
    distant_m: float
    sight_m: float  # how far ahead its own signal can be seen
    start: int
    end: int
    first_piece: int
    last_piece: int
    first_span: int
    last_span: int
    first_platform: int


class Option:
    """A route as one choice for a step of a path."""

    route: int
    refuge: bool  # at its end the train is out of the way of opposing trains
    last_resort: bool  # not worth taking if the usual route is about to be free
    waits_at_stop: bool  # the train waits for the next route where it stopped


class Step:
    """One signal-to-signal step of a path. A further row closes each path."""

    lead_s: float  # its route is asked for this long before the driver needs it
    distant_m: float  # and at the latest this far ahead
    first_option: int
    options: int
    first_lock: int  # counted within the train's locks
    last_stop: int  # the last call before it at which the train stops, counted within the train
    reverses: bool


class Restriction:
    low_km: float
    high_km: float
    limit_mps: float
    from_s: float
    until_s: float
    line: int


# Changed by a run.


class Run:
    now_s: float = -inf
    until_s: float
    events: int  # how many more to serve before pausing
    trains: int
    restrictions: int
    sections: int
    heap: int
    waiting: int
    phases: int
    phase_room: int
    free_phase: int = NONE
    watches: int
    watch_room: int
    free_watch: int = NONE
    watch_reserve: int
    waits: int
    wait_room: int
    samples: int
    sample_s: float


class Train:
    index: int  # in order of id
    stock: int
    priority: int
    gate: int
    steps: int
    calls: int
    first_step: int
    first_move: int
    first_call: int
    first_lock: int
    lingers: bool  # it stays on at its last call
    sampled: bool
    ready_s: float  # the earliest departure from its origin

    # Its next events; the heap holds the earliest.
    ask_s: float = inf
    brake_s: float = inf
    release_s: float = inf
    cleared_s: float
    wake_s: float = inf
    heap_slot: int = NONE

    # Its plan: a list of phases, of which those before `free_s` and the present are final.
    first_phase: int = NONE
    last_phase: int = NONE
    present_phase: int = NONE
    release_phase: int = NONE
    dwell_phase: int = NONE
    free_s: float = -inf
    tip: int
    tip_s: float
    tip_m: float
    tip_mps: float
    call: int  # the stop that the plan ends at or leads to
    missing_n: float  # at a stall
    stall_effort_n: float
    stall_permille: float

    # Its routes.
    granted: int
    release_step: int
    release_span: int

    # Its wait.
    waiting: bool  # its request has been refused
    checked: bool  # and it is losing time
    asked_s: float = inf
    cause: int
    other: int = NONE
    wait: int = NONE
    unhindered_s: float  # when it could have reached its next stop
    first_watch: int = NONE
    behind: int = NONE  # the next train at its gate

    # For the deadlock test.
    settled: int  # steps taken, counting those only tried
    in_crowd: bool
    found_by: int
    mover: int = NONE
    culprit: bool

    knock_on_s: float
    traction_j: float


class Move:
    """One step of one train."""

    start_m: float
    train: int
    option: int  # the one it has been granted or expects
    booked: int  # the one it takes in the finishing order
    trial: int


class Call:
    """One station on one train's path."""

    planned_arrival_s: float
    planned_departure_s: float
    min_dwell_s: float
    arrival_s: float
    departure_s: float
    distance_m: float
    minimum_s: float  # flat out from the stop before
    top_mps: float  # the highest limit since the stop before
    step: int
    platform: int
    station: int
    stops: bool
    reverses: bool
    shares_track: bool  # the timetable has another train on its usual track


class Lock:
    """One section of one move: first a place in that section's queue, then the lock itself."""

    reserved_s: float = nan
    entered_s: float = nan
    cleared_s: float = nan
    released_s: float = nan
    train: int
    step: int
    span: int = NONE
    before: int
    after: int


class Section:
    holder: int = NONE
    holds: int  # a train that reverses or loops may lock it twice
    lock: int
    rester: int = NONE  # who will stand on it once all have run to their end of authority
    rest_way: int
    first_in_line: int = NONE
    last_in_line: int = NONE
    first_watch: int = NONE


class Count:
    value: int


class Watch:
    """A waiting train's interest in a section."""

    train: int
    section: int
    before: int
    after: int
    sibling: int


class Gate:
    """Trains of one path and priority, which enter the network in turn."""

    last: int = NONE


class Phase:
    """Motion as a polynomial: position = start_m + speed t + c2 t² + c3 t³ + c4 t⁴ + c5 t⁵."""

    start_s: float
    end_s: float
    start_m: float
    speed_mps: float
    c2: float
    c3: float
    c4: float
    c5: float
    track_n: Rough  # gradient and curves, at its start
    track_n_per_m: Rough
    tunnel_kg_per_m: Rough
    limit_mps: Rough
    regime: int
    call: int
    after: int


class Wait:
    from_s: float
    to_s: float
    lost_s: float
    train: int
    step: int
    cause: int
    other: int
    earlier: int  # the same hold-up, for another reason


class Slot:
    wake_s: float
    train: int


class Sample:
    time_s: float
    distance_m: float
    km: float
    speed_mps: float
    acceleration_mps2: float
    limit_mps: float
    train: int
    piece: int


# Scratch space, meaningless between events.


class Stretch:
    """Track that is alike, along the leg being planned."""

    end_m: float
    limit_mps: float
    permille: float
    tunnel_kg_per_m: float


class Zone:
    """Where a speed restriction lies on the leg being planned."""

    start_m: float
    end_m: float
    restriction: int
    applies: bool


class Segment:
    """Head positions over which the limit is constant and the track's force linear."""

    start_m: float
    end_m: float
    limit_mps: float
    reach_m: float  # braking from here must be able to stop the train by this position
    track_n: float
    track_n_per_m: float
    tunnel_kg_per_m: float


class Motion:
    time_s: float
    position_m: float
    speed_mps: float
    capped_m: float  # distance run at the driver's own cap
    segment: int
    band: int
    stalled: bool


class Scratch:
    stretches: int
    zones: int
    segments: int
    crowd: int
    pending: int
    culprits: int
    tried: int
    stamp: int
    blocker: int  # the first train that the deadlock test found in the way
    opposed: bool


class Cursor:
    """How far along its path the sampling of a train has got."""

    jumped_m: float
    step: int
    piece: int
    first_sample: int


class Hop:
    """One train's advance to its next refuge, as tried by the deadlock test."""

    train: int
    first_tried: int
    choice: int
    unsettled: int  # the latest earlier hop whose train was still out of turn
    first_train: int
    first_option: int


class World:
    stocks: Table[Stock]
    bands: Table[Band]
    pieces: Table[Piece]
    spans: Table[Span]
    platforms: Table[Platform]
    routes: Table[Route]
    options: Table[Option]
    steps: Table[Step]
    restrictions: Table[Restriction]

    run: Run
    trains: Table[Train]
    moves: Table[Move]
    calls: Table[Call]
    locks: Table[Lock]
    sections: Table[Section]
    traffic: Table[Count]  # bookings of each section, each way
    watches: Table[Watch]
    gates: Table[Gate]
    phases: Table[Phase]
    waits: Table[Wait]
    heap: Table[Slot]
    samples: Table[Sample]

    scratch: Scratch
    stretches: Table[Stretch]
    zones: Table[Zone]
    segments: Table[Segment]
    start: Motion
    motion: Motion
    phase: Phase
    cursor: Cursor
    trail: Table[Count]
    cursors: Table[Count]
    dead_ends: Table[Count]
    crowd: Table[Count]
    pending: Table[Count]
    culprits: Table[Count]
    tried: Table[Count]
    hops: Table[Hop]
