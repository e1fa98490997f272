"""The one way into the kernels."""

from enum import IntEnum

from railsim.engine.events import advance, open_day
from railsim.engine.jit import kernel
from railsim.engine.measure import (
    measure_calls,
    measure_entries,
    measure_minimum_times,
    measure_work,
)
from railsim.engine.records import Status, World
from railsim.engine.sampling import sample
from railsim.engine.tables import NONE


class Task(IntEnum):
    OPEN_DAY = 0
    ADVANCE = 1
    MEASURE = 2
    SAMPLE = 3
    MINIMUM_TIMES = 4


@kernel
def perform(w: World, task: int) -> int:
    if task == Task.ADVANCE:
        return advance(w)
    if task == Task.OPEN_DAY:
        open_day(w)
        return Status.DONE
    for index in range(w.run.trains):
        train = w.trains[index]
        if task == Task.MINIMUM_TIMES:
            measure_minimum_times(w, train)
            measure_calls(w, train)
        elif task == Task.MEASURE:
            measure_calls(w, train)
            measure_entries(w, train)
            measure_work(w, train)
        elif train.sampled and train.first_phase != NONE:
            sample(w, train)
    return Status.DONE
