"""Which repeats a connection pairs, as the table of a run shows them."""

import pytest

from tests.builders import line, network, run, train

LINE = network(line({"A": 0, "B": 10, "C": 20}, tracks=2), tracks=4)


def paired(feeder, onward, transfer_s=300):
    link = {"from": "F", "to": "C", "station": "B", "transfer_s": transfer_s}
    rows = run(LINE, feeder, onward, connections=[link]).connections
    return [f"{one[2:]}-{other[2:]}" for one, other in zip(rows["from"], rows["to"], strict=True)]


def feeder(every_min, until, *calls):
    return train("F", *(calls or ("A 6:15", "B 6:25")), every_min=every_min, until=until)


def onward(leaves, every_min, until):
    return train("C", f"B {leaves}", "C", every_min=every_min, until=until)


@pytest.mark.parametrize("leaves", ["6:30", "6:27", "6:25", "6:24", "6:20"])
def test_a_train_that_is_just_missed_is_the_one_that_was_meant(leaves):
    assert paired(feeder(120, "10:15"), onward(leaves, 120, "10:30")) == ["1-1", "2-2", "3-3"]


def test_a_train_that_is_long_gone_is_not():
    assert paired(feeder(120, "10:15"), onward("6:10", 120, "10:30")) == ["1-2", "2-3"]


def test_a_short_connection_keeps_odd_and_even_hours_apart():
    assert paired(feeder(120, "8:15"), onward("5:27", 60, "9:27")) == ["1-2", "2-4"]
    assert paired(feeder(60, "8:15"), onward("6:27", 120, "8:27")) == ["1-1", "2-2", "3-2"]


def test_passengers_take_the_next_train_of_a_frequent_service():
    assert paired(feeder(60, "7:15"), onward("6:27", 10, "8:00")) == ["1-2", "2-8"]


def test_a_train_does_not_wait_for_a_frequent_feeder_when_the_one_before_feeds_it():
    every_ten = feeder(10, "6:15", "A 6:05", "B 6:15")
    assert paired(every_ten, onward("6:27", 60, "7:27")) == ["1-1", "2-2"]


@pytest.mark.parametrize(
    ("first", "every_min", "pairs"),
    [("6:30", 60, ["1-1", "2-2"]), ("4:30", 60, ["1-3", "2-4"]), ("6:00", 30, ["1-2", "2-4"])],
)
def test_an_arrival_without_a_time_pairs_by_when_it_can_be_there(first, every_min, pairs):
    untimed = feeder(60, "7:15", "A 6:15", "B")
    assert paired(untimed, onward(first, every_min, "8:30"), 120) == pairs


def test_an_arrival_without_a_time_is_not_put_at_the_end_of_a_long_stop():
    through = feeder(60, "7:15", "A 6:15", "B 6:50", "C")
    assert paired(through, onward("6:30", 60, "8:30")) == ["1-1", "2-2"]
