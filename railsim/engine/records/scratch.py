"""Scratch space, meaningless between events."""

from math import inf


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
    epoch: int  # a new one begins whenever the queues change or a tried move is taken back
    blocker: int  # the first train that the deadlock test found in the way
    opposed: bool
    performance: float  # the driver's, in the envelope


class Estimate:
    """The last forecast for a move."""

    reached_s: float  # when the train is at its signal, or at the stop before
    due_s: float  # and when it goes on


class Trial:
    """The dispatcher's look at how far trains can get while the long stands and closures last."""

    on: bool
    horizon_s: float  # what stands or is closed until then does not give way
    slack_s: float  # a move that is due this shortly before the horizon need not be made
    next_horizon_s: float  # the latest end of a long stand that did give way
    members: int
    asker: int  # the train whose request it is about
    asker_pushed: bool  # it had to make way for another after its move
    root: int  # the train that the search is for
    target: int  # and the steps that it is to take
    strict: bool  # each train that the search moves must reach its goal too
    afterwards: bool  # the obstacles are gone
    lifts_holds: bool
    met_hold: bool
    non_stop: bool  # a hop passes refuges by
    heeds_connections: bool
    obstacle: int  # the first train that was found unable to go on
    closed: int  # the first closed section that the asker met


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
    helped: int  # the train that this hop made way for
    first_train: int
    first_option: int
