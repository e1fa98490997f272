"""Records that a run changes."""

from math import inf, nan

from railsim.engine.tables import NONE, Rough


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
    granted_s: float = -inf  # the time of the latest
    finished: int
    stands_until_s: float = -inf  # the end of the last known long stand or closure
    obstructed_s: float = -inf  # the same, of those that are not in the timetable
    has_wrong_lines: bool
    has_intervals: bool
    has_stand_causes: bool  # links or incidents by which a stand grows while its train runs to it
    in_bunches: bool  # a direction keeps a single track for as long as it has trains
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
    review_s: float = inf  # of the connections that it waits for
    wake_s: float = inf
    heap_slot: int = NONE

    # Its plan: a list of phases, of which those before `free_s` and the present are final.
    first_phase: int = NONE
    last_phase: int = NONE
    present_phase: int = NONE
    release_phase: int = NONE
    dwell_phase: int = NONE
    passage_phase: int = NONE  # in which it passed the signal of its last released route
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
    diverted_by: int = NONE  # from its usual route to the one just granted
    disturbed: bool  # it has lost time, and not made it up at a stop
    asked_s: float = inf
    cause: int
    other: int = NONE
    incident: int = NONE
    wait: int = NONE
    unhindered_s: float  # when it could have reached its next stop
    checked_s: float  # when, where and how fast it began to brake
    checked_m: float
    checked_mps: float
    first_watch: int = NONE
    in_gate: bool
    behind: int = NONE  # the next train at its gate
    kept_back: bool  # by going on it would obstruct
    yields_s: float = inf  # since when
    yields_to: int = NONE  # the train that it would shut out
    was_kept_back: bool
    hope_grants: int  # the number of grants when `hoped_s` was last put off by an obstacle
    hoped_s: float = -inf  # the latest time at which that one had a prospect of moving

    # Its next long stand.
    has_long_stop: bool
    stand_s: float = -inf  # until when
    stand_m: float = inf  # where its head will be, unless that depends on other trains
    stand_known_s: float
    noted_s: float = nan  # the `tip_s` for which these hold

    # For the deadlock test.
    is_booked: bool
    misbooked: bool  # over a route that it should no longer take
    pull_until: int  # while it is rebooked, it is out of turn short of this step
    vain_options: int  # as bits: those of its next step for which a search has failed
    vain_grant: int  # and the number of grants by then
    settled: int  # steps taken, counting those only tried
    in_crowd: bool
    found_by: int
    mover: int = NONE
    culprit: bool
    reach: int  # the steps that a search may let it take
    leaves_at: int  # after so many it is in nobody's way

    # For a trial of the dispatcher's.
    in_trial: bool
    goal: int  # the steps that it should have taken by the horizon
    score: int
    counted_on_s: float = -inf  # when another train's trial last needed it
    horizon_s: float  # of that trial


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
    performance: float = 1.0  # the share of each limit and of its acceleration that it uses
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
    epoch: int  # in which its section's `untried` has gone past it


class Section:
    holder: int = NONE
    holds: int  # a train that reverses or loops may lock it twice
    lock: int
    rester: int = NONE  # who will stand on it once all have run to their end of authority
    rest_way: int
    grant: int = NONE  # the latest over it
    closed: int  # by so many closures
    closure: int = NONE  # the latest of them
    opens_s: float = -inf  # when the incidents among them are over
    blocked: bool  # by the dispatcher, until further notice
    stander: int = NONE  # who stands on or beside it for longest
    stand_s: float = -inf
    first_in_line: int = NONE
    last_in_line: int = NONE
    untried: int  # during one `epoch`, the first in line whose move has not been tried
    epoch: int
    first_watch: int = NONE


class Transit:
    """For intervals: the last trains whose routes ended on one section, going one way."""

    entered_s: float = -inf  # past the signal of that route
    cleared_s: float = -inf
    entered_by: int = NONE
    cleared_by: int = NONE


class Mark:
    """What a run has found out about an option."""

    running_s: float  # roughly; 0 until a forecast needs it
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
