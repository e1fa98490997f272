"""Everything that a run knows, as records. All of it is in `World`, so a run can be copied.

A `Train` here is a working: it may run under several names, as one *run* after another.
Its *position* is that of its head, counted along its path from where its tail began. Where it
reverses or changes, the path goes on with the track under it, so the position jumps by its length.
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
    COAST = 6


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
    ORDER = 5
    CONNECTION = 6
    TURNAROUND = 7
    COUPLING = 8
    ENTRY_DELAY = 9
    LONGER_DWELL = 10
    SIGNAL_FAILURE = 11
    TRACK_CLOSURE = 12
    HELD = 13


class Mode(IntEnum):
    DISPATCHED = 0
    BOOKED_ORDER = 1  # each section is used in the order in which it was first booked
    UNDISTURBED = 2  # trains run through each other


class Guard(IntEnum):
    """Why a route locks a section."""

    ROUTE = 0
    FLANK = 1
    OVERLAP = 2


class Status(IntEnum):
    DONE = 0
    PAUSED = 1  # its share of events is used up
    NEEDS_ROOM = 2
    REFUSED = 3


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
    warning_m: float
    sight_m: float  # how far ahead its own signal can be seen
    at_signals: bool
    wrong_line: bool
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


class Step:
    """One signal-to-signal step of a path. A further row closes each path."""

    lead_s: float  # its route is asked for this long before the driver needs it
    warning_m: float  # and at the latest this far ahead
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
    """At a set time a section closes (+1) or opens (-1), or a call's leg gets a share of effort."""

    time_s: float
    value: float
    section: int
    train: int
    call: int
    incident: int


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


# Changed by a run.


class Run:
    now_s: float = -inf
    until_s: float
    events: int  # how many more to serve before pausing
    trains: int
    mode: int
    path_steps: int
    restrictions: int
    failures: int
    dwells: int
    changes: int
    changed: int
    booked: int  # rows of `bookings` that have been made
    grants: int
    finished: int
    has_wrong_lines: bool
    asked_train: int  # an intervention's subject
    asked_step: int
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
    run: int
    priority: int
    gate: int  # NONE for one that never queues
    bookings: int  # rows of `bookings` to make before it enters
    first_follower: int = NONE  # in `needs`
    first_tie: int = NONE  # that waits for one of its arrivals
    steps: int
    calls: int
    first_step: int
    first_move: int
    first_call: int
    first_lock: int
    lingers: bool  # it stays on at its last call
    split_off: bool  # it starts as a portion of another

    # Its next events; the heap holds the earliest.
    ask_s: float = inf
    brake_s: float = inf
    release_s: float = inf
    cleared_s: float
    overlap_s: float = inf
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
    tip_s: float = -inf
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
    has_overlap: bool

    # Its wait.
    waiting: bool  # its request has been refused
    checked: bool  # and it is losing time
    asked_s: float = inf
    cause: int
    other: int = NONE
    incident: int = NONE
    wait: int = NONE
    unhindered_s: float  # when it could have reached its next stop
    first_watch: int = NONE
    in_gate: bool
    behind: int = NONE  # the next train at its gate

    # For the deadlock test.
    is_booked: bool
    misbooked: bool  # over a route that it should no longer take
    pull_until: int  # while it is rebooked, it is out of turn short of this step
    settled: int  # steps taken, counting those only tried
    in_crowd: bool
    found_by: int
    mover: int = NONE
    culprit: bool


class Move:
    """One step of one train."""

    start_m: float
    origin_m: float  # the position at which its run's distance would be 0
    limit_mps: float = inf  # past a failed signal
    train: int
    run: int
    priority: int
    option: int  # the one it has been granted or expects
    booked: int  # the one it takes in the finishing order
    trial: int
    bound_end: int = NONE  # it must take a route that ends here
    first_need: int = NONE
    grant: int = NONE  # its place among all grants
    held: bool


class Call:
    """One station on one train's path."""

    planned_arrival_s: float = nan
    planned_departure_s: float = nan
    min_dwell_s: float
    earliest_s: float = -inf  # with an entry delay
    effort_share: float = 1.0  # on the way here
    arrival_s: float = nan
    departure_s: float = nan
    due_s: float = nan  # to leave, but for longer stops and other trains
    dwelt_s: float  # the longer stop
    tied_s: float  # the wait for `tie`
    distance_m: float
    minimum_s: float = nan  # flat out from the stop before
    top_mps: float = nan  # the highest limit since the stop before
    step: int
    platform: int
    station: int
    stock: int
    run: int
    first_tie: int = NONE
    tie: int = NONE
    first_dwell: int = NONE
    incident: int = NONE  # behind `dwelt_s`
    stops: bool
    reverses: bool
    placed: bool  # the train starts here, or stands where it was as a new formation
    coasts: bool
    shares_track: bool  # the timetable has another train on its usual track


class Tie:
    """A departure that waits for an arrival."""

    gap_s: float
    max_wait_s: float
    arrival_s: float  # infinite until it is certain
    known_s: float  # when it became so, or when the tie was dropped
    feeder: int
    feeder_call: int
    train: int
    cause: int
    next_of_call: int
    next_of_feeder: int
    dropped: bool


class Lock:
    """One section of one move: first a place in that section's queue, then the lock itself."""

    reserved_s: float = nan
    entered_s: float = nan
    cleared_s: float = nan
    released_s: float = nan
    train: int
    step: int
    span: int = NONE
    before: int  # in the queue; once locked, its train's earlier lock that is still held there
    after: int


class Section:
    holder: int = NONE
    holds: int  # a train that reverses or loops may lock it twice
    lock: int
    rester: int = NONE  # who will stand on it once all have run to their end of authority
    rest_way: int
    closed: int  # by so many closures
    closure: int = NONE  # the latest of them
    first_in_line: int = NONE
    last_in_line: int = NONE
    first_watch: int = NONE


class Mark:
    """What closures make of an option."""

    dead: bool  # it leads to a closed section that another way avoids
    barred: bool  # a better route starts at its signal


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
    curve_n: Rough  # the curves' part of that
    curve_n_per_m: Rough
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
    other: int  # a run
    incident: int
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
    force_n: float
    work_j: float
    run: int
    piece: int
    regime: int


class Work:
    """Work on the leg to a call."""

    traction_j: float
    braking_j: float
    resistance_j: float
    height_j: float


class Passage:
    """When the head passed the signal of a lock's route, and the end of its section."""

    signal_s: float
    left_s: float


# Scratch space, meaningless between events.


class Stretch:
    """Track that is alike, along the leg being planned."""

    end_m: float
    limit_mps: float
    permille: float  # gradient and curve
    curve_permille: float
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
    curve_n: float
    curve_n_per_m: float
    tunnel_kg_per_m: float


class Motion:
    time_s: float
    position_m: float
    speed_mps: float
    capped_m: float  # distance run at the driver's own cap
    segment: int
    band: int
    stalled: bool


class Style:
    """How a leg is driven."""

    cap_mps: float = inf
    lift_m: float = inf  # the cap holds up to here
    coast_m: float = inf  # no effort from here
    rolls: bool  # downhill the train runs above the cap rather than brakes
    metered: bool  # a trial adds up `traction_j`
    traction_j: float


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

    work_j: float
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
    failures: Table[Failure]
    dwells: Table[Dwell]
    changes: Table[Change]
    needs: Table[Need]
    bookings: Table[Booking]

    # From here on, each run has its own.
    run: Run
    trains: Table[Train]
    moves: Table[Move]
    calls: Table[Call]
    ties: Table[Tie]
    locks: Table[Lock]
    marks: Table[Mark]
    sections: Table[Section]
    traffic: Table[Count]  # bookings of each section, each way
    watches: Table[Watch]
    gates: Table[Gate]
    phases: Table[Phase]
    waits: Table[Wait]
    heap: Table[Slot]
    samples: Table[Sample]
    sampled: Table[Count]  # by run
    works: Table[Work]
    passages: Table[Passage]

    scratch: Scratch
    stretches: Table[Stretch]
    zones: Table[Zone]
    segments: Table[Segment]
    start: Motion
    motion: Motion
    style: Style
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
