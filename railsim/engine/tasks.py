"""The one way into the kernels."""

from enum import IntEnum

from railsim.engine.agenda import wake
from railsim.engine.deadlock import rebook
from railsim.engine.events import advance, heed_closures, open_day, reconsider_departure
from railsim.engine.jit import kernel
from railsim.engine.measure import (
    measure_calls,
    measure_distances,
    measure_locks,
    measure_minimum_times,
    measure_work,
)
from railsim.engine.records import Status, Train, World
from railsim.engine.sampling import sample, sample_now
from railsim.engine.stands import note_hold
from railsim.engine.tables import NONE


class Task(IntEnum):
    OPEN_DAY = 0
    ADVANCE = 1
    HEED_CLOSURES = 2
    HEED_INTERVENTION = 3
    # For each train:
    MEASURE = 4
    MINIMUM_TIMES = 5
    PASSAGES = 6
    SAMPLE = 7
    SAMPLE_NOW = 8
    TIME_CALLS = 9


@kernel
def perform(w: World, task: int) -> int:
    if task == Task.ADVANCE:
        return advance(w)
    if task == Task.OPEN_DAY:
        open_day(w)
    elif task == Task.HEED_CLOSURES:
        heed_closures(w)
    elif task == Task.HEED_INTERVENTION:
        return _heed_intervention(w, w.trains[w.run.asked_train], w.run.asked_step)
    else:
        for index in range(w.run.trains):
            _read_off(w, w.trains[index], task)
    return Status.DONE


@kernel
def _heed_intervention(w: World, train: Train, step: int) -> int:
    """A train has been held, released, freed of a tie, or bound to a track at this step."""
    if step != NONE and train.is_booked and not rebook(w, train):
        return Status.REFUSED
    reconsider_departure(w, train)
    note_hold(w, train)
    wake(w, train)
    for index in range(w.run.trains):
        if w.trains[index].kept_back:
            wake(w, w.trains[index])
    return Status.DONE


@kernel
def _read_off(w: World, train: Train, task: int) -> None:
    if task == Task.MINIMUM_TIMES:
        measure_minimum_times(w, train)
        measure_distances(w, train)
    elif task == Task.MEASURE:
        measure_distances(w, train)
        measure_calls(w, train)
        measure_locks(w, train, False)
        measure_work(w, train)
    elif task == Task.TIME_CALLS:
        measure_calls(w, train)
    elif task == Task.PASSAGES:
        measure_locks(w, train, True)
    elif task == Task.SAMPLE and train.first_phase != NONE:
        sample(w, train)
    elif train.first_phase != NONE:
        measure_distances(w, train)
        sample_now(w, train)
