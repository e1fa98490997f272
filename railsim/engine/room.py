"""The tables that a run fills, and its scratch space.

Kernels allocate nothing, so a size is either a bound or is checked between events and grown here.
Rows cost memory only once they are written.
"""

import numpy as np

from railsim.engine import records
from railsim.engine.arrays import Arrays
from railsim.engine.events import PHASE_RESERVE, WAIT_RESERVE
from railsim.engine.network_tables import PathRows
from railsim.engine.tables import Rows, blank, starts

# Tables that grow, with the fields of `Run` that count their rows and their room.
GROWING = {"phases": "phase_room", "waits": "wait_room", "watches": "watch_room"}


def scratch_for_driving(pieces: int, restrictions: int) -> dict[str, Rows]:
    zones = pieces * restrictions
    return {
        "stretches": blank(records.Stretch, pieces + 1),
        "zones": blank(records.Zone, zones + 1),
        "segments": blank(records.Segment, 2 * (pieces + zones) + 2),
    }


def make_room(
    tables: dict[str, Rows], paths: list[PathRows], kind_of: Rows, sections: int
) -> dict[str, Rows]:
    trains, moves = tables["trains"], len(tables["moves"])
    locks = np.array([path.locks for path in paths], np.int64)[kind_of]
    trains["first_lock"] = starts(locks)
    most = {
        name: max((getattr(path, name) for path in paths), default=0)
        for name in ("steps", "options", "spans", "pieces")
    }
    room = {
        "run": blank(records.Run, 1),
        "locks": blank(records.Lock, int(locks.sum())),
        "sections": blank(records.Section, sections),
        "traffic": blank(records.Count, 2 * sections),
        "transits": blank(records.Transit, 2 * sections),
        "marks": blank(records.Mark, len(tables["options"])),
        "gates": blank(records.Gate, len(paths)),
        "heap": blank(records.Slot, len(trains)),
        "phases": blank(records.Phase, PHASE_RESERVE + 8 * moves + 1),
        "waits": blank(records.Wait, WAIT_RESERVE + len(trains)),
        "watches": blank(records.Watch, 8 * most["spans"]),
        "trail": blank(records.Count, most["steps"] + 1),
        "cursors": blank(records.Count, most["steps"] + 1),
        "dead_ends": blank(records.Count, most["options"]),
        "crowd": blank(records.Count, len(trains)),
        "pending": blank(records.Count, 3 * len(trains) + 1),
        "culprits": blank(records.Count, len(trains)),
        "estimates": blank(records.Estimate, moves),
        "members": blank(records.Count, len(trains)),
        "tried": blank(records.Count, moves),
        "hops": blank(records.Hop, moves + 1),
        **scratch_for_driving(most["pieces"], len(tables["restrictions"])),
    }
    run = room["run"]
    for name in ("trains", "restrictions", "failures", "dwells", "changes"):
        run[name] = len(tables[name])
    run["path_steps"] = len(tables["steps"])
    run["has_wrong_lines"] = tables["routes"]["wrong_line"].any()
    run["has_intervals"] = any(tables["routes"][n].any() for n in ("following_s", "crossing_s"))
    run["has_stand_causes"] = any(len(tables[n]) for n in ("failures", "dwells", "ties", "needs"))
    run["watch_reserve"] = most["spans"]
    for name, field in GROWING.items():
        run[field] = len(room[name])
    return room


def grow(arrays: Arrays) -> None:
    run = arrays.run
    reserves = {"phases": PHASE_RESERVE, "waits": WAIT_RESERVE, "watches": run.watch_reserve}
    for name, field in GROWING.items():
        used = int(run[name])
        if used + reserves[name] > run[field]:
            larger = np.zeros(2 * used + reserves[name] + 1, arrays[name].dtype)
            larger[:used] = arrays[name][:used]
            arrays.tables[name], run[field] = larger, len(larger)


def own_tables(arrays: Arrays) -> list[str]:
    """The tables that a run changes."""
    names = list(arrays.tables)
    return names[names.index("run") :]


def copy_of(arrays: Arrays) -> Arrays:
    """A run that can go on by itself. What no run changes is shared."""
    tables = dict(arrays.tables)
    for name in own_tables(arrays):
        tables[name] = np.zeros(len(arrays[name]), arrays[name].dtype)
        used = int(arrays.run[name]) if name in GROWING else len(arrays[name])
        tables[name][:used] = arrays[name][:used]
    return Arrays(tables)
