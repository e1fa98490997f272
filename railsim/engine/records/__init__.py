"""Everything that a run knows, as records. All of it is in `World`, so a run can be copied.

A `Train` here is a working: it may run under several names, as one *run* after another.
Its *position* is that of its head, counted along its path from where its tail began. Where it
reverses or changes, the path goes on with the track under it, so the position jumps by its length.
"""

from railsim.engine.records.enums import Cause, Guard, Mode, Regime, Status, Tip
from railsim.engine.records.fixed import (
    Band,
    Booking,
    Change,
    Dwell,
    Failure,
    Need,
    Option,
    Piece,
    Platform,
    Restriction,
    Route,
    Span,
    Step,
    Stock,
)
from railsim.engine.records.scratch import (
    Cursor,
    Estimate,
    Hop,
    Motion,
    Scratch,
    Segment,
    Stretch,
    Style,
    Trial,
    Zone,
)
from railsim.engine.records.state import (
    Call,
    Count,
    Gate,
    Lock,
    Mark,
    Move,
    Passage,
    Phase,
    Run,
    Sample,
    Section,
    Slot,
    Tie,
    Train,
    Transit,
    Wait,
    Watch,
    Work,
)
from railsim.engine.tables import Table

__all__ = [
    "Band",
    "Booking",
    "Call",
    "Cause",
    "Change",
    "Count",
    "Cursor",
    "Dwell",
    "Estimate",
    "Failure",
    "Gate",
    "Guard",
    "Hop",
    "Lock",
    "Mark",
    "Mode",
    "Motion",
    "Move",
    "Need",
    "Option",
    "Passage",
    "Phase",
    "Piece",
    "Platform",
    "Regime",
    "Restriction",
    "Route",
    "Run",
    "Sample",
    "Scratch",
    "Section",
    "Segment",
    "Slot",
    "Span",
    "Status",
    "Step",
    "Stock",
    "Stretch",
    "Style",
    "Tie",
    "Tip",
    "Train",
    "Transit",
    "Trial",
    "Wait",
    "Watch",
    "Work",
    "World",
    "Zone",
]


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
    transits: Table[Transit]  # likewise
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
    estimates: Table[Estimate]
    trial: Trial
    members: Table[Count]
